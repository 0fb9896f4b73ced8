"""Reserve prices, and why operators pay more or less for reserve than it costs society."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.config.products import CONTAINMENT
from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, labelled, pick, wide
from reserveflow.figures.words import DIRECTIONS, amount, decimals, scale
from reserveflow.market.results.schedule import read_schedule
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report import evidence
from reserveflow.studies.procurement.report.prices import SCARCE

PAID, COST = "Operators pay for reserve", "Cost of reserve to society"
IN_SCARCITY = "of which in scarcity hours"


def _paid_in_scarcity(run: Run, case: str) -> float:
    """Each area's price times the reserve that it got, while some zone is at the shedding price."""
    if case not in run.networks:
        return np.nan
    table, limit = run["reserve_prices"], SCARCE * run.config["penalties"]["load_shedding"]
    scarce, paid = (run.prices(case) >= limit).any(axis="columns").to_numpy(), 0.0
    if not scarce.any():
        return paid
    for key, service in read_schedule(run.networks[case], "output").services.items():
        schedule = read_schedule(run.networks[case], f"requirement_{key}", f"shortfall_{key}")
        got = schedule[f"requirement_{key}"] - schedule[f"shortfall_{key}"]
        rows = table[(table.iloc[:, [0, 2, 3]] == [case, *service]).all(axis="columns")]
        price = rows.iloc[:, 4:][got.columns].to_numpy()
        paid += schedule.step * (price * got.to_numpy())[scarce].sum()
    return paid


def reconciliation(run: Run) -> pd.DataFrame:
    """A column per case with reserves, if the run has a case without to measure its cost from."""
    welfare = run["welfare"].groupby("case", sort=False).sum(numeric_only=True)
    costs, found = run["costs"].set_index("case")["frr_procurement"].dropna(), {}
    for case in costs.index.intersection(run["reserves"]["case"]):
        paid, rent = -welfare["tso"][case], welfare["reserve_part_of_rent"][case]
        found[case] = {
            PAID: paid,
            IN_SCARCITY: _paid_in_scarcity(run, case),
            "Less congestion rent on exchanged reserve": -rent,
            "Less what providers are paid beyond the cost": costs[case] + rent - paid,
            COST: costs[case],
        }
    table = pd.DataFrame(found)
    return table if table.empty or table.loc[IN_SCARCITY].any() else table.drop(IN_SCARCITY)


def _reconciled(run: Run) -> Iterator[Block]:
    table = reconciliation(run)
    if table.empty:
        return
    case = (
        run.config["reference_case"] if run.config["reference_case"] in table else table.columns[0]
    )
    yield Text(
        f"In case {case}, operators pay {amount(table[case][PAID])} for reserve {run.period}, "
        f"while holding it costs society {amount(table[case][COST])}. The cost is the extra fuel, "
        "water and starts and any offers, against a market without reserve. The payment is the "
        "price of the last MW, for every MW. Their difference only changes hands."
    )
    divisor, unit = scale(table, "EUR", least=10)
    note = "Energy prices pass a part of the providers' margin on to others."
    shown = decimals(evidence.resolution_of(run), divisor)
    title = f"From payments to cost, in {unit} {run.period}"
    yield Table(title, labelled(table / divisor, "Case"), "welfare", note, shown)


def _prices(run: Run) -> Chart:
    rows, colour = run["reserves"], style.colours("case", run.cases)
    rows = rows[rows["requirement"] > 0] if rows["requirement"].any() else rows
    restoring = rows["product"] != CONTAINMENT
    rows = rows[restoring] if restoring.any() else rows
    services = rows.groupby(["product", "direction"], sort=False)
    figure, axes = style.panels(len(services), columns=1, height=2.2)
    for ax, ((product, direction), own) in zip(axes, services, strict=True):
        style.bars(ax, wide(own, "area", "case", "mean_price"), colour)
        ax.set(title=f"{DIRECTIONS[direction]} {style.short(product)}", ylabel="EUR/MW/h")
    style.legend(figure, {case: colour[case] for case in rows["case"]})
    note = "Scarcity hours can dominate a mean; the table below has the medians too."
    if not restoring.all():
        note += " FCR only competes for plant here, so its prices are no result."
    return Chart("reserve_prices", "Mean reserve prices", figure, "reserves", note)


def blocks(run: Run) -> Iterator[Block]:
    if run["reserves"].empty:
        return
    yield from _reconciled(run)
    yield _prices(run)
    areas = pick(
        run["reserves"].query("requirement > 0 or procured > 0"),
        **{"case": "Case", "area": "Area", "product": "Product", "direction": "Direction"},
        requirement="Required (MW)",
        procured="Held (MW)",
        hours_short="Hours short",
        mean_price="Mean price (EUR/MW/h)",
        median_price="Median price (EUR/MW/h)",
    )
    yield Table("Reserve and its price in each area", areas, "reserves", decimals=1, folded=True)

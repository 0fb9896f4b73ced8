"""The balancing study, with the figures of Jaehnert and Doorman (2010)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, pick, wide
from reserveflow.figures.words import amount, listed, percent, period, scale
from reserveflow.studies.balancing import benefits_report
from reserveflow.studies.balancing.labels import open_borders, procurement_rules
from reserveflow.studies.balancing.penalties import TOLERATED, penalty_share
from reserveflow.studies.common.chapter import Chapter
from reserveflow.studies.common.run import Run
from reserveflow.system.period import QUARTERS, WEEK

_QUARTER = "15min"
MOST_WEEKS = 4
"""In a figure of quarter-hours. More would be a block of ink; the tables hold all."""


def _period(run: Run) -> str:
    first = run["balancing"].iloc[0]
    return period(first["hours"], sample=first["sample"])


def headline(run: Run) -> list[str]:
    changes = []
    for hydrology, rows in run["balancing"].groupby("hydrology", sort=False):
        ends = [rows.iloc[0], rows.iloc[-1]] if len(rows) > 1 else [rows.iloc[0]]
        costs = listed(f"{amount(row['balancing_cost'])} in case {row['case']}" for row in ends)
        changes.append(f"{costs} ({hydrology} inflow)")
    cases = dict.fromkeys(run["balancing"]["case"].iloc[[0, -1]])
    borders = (f"{open_borders(run, case)} in case {case}" for case in cases)
    return [
        f"Activating reserve {_period(run)} costs {'; '.join(changes)}.",
        f"Balancing energy is exchanged {', and '.join(borders)}.",
    ]


def _cautions(run: Run) -> Iterator[Text]:
    table = run["balancing"]
    if table["sample"].any():
        yield Text(
            f"All totals here are {_period(run)}, not for the whole period. Set "
            "balancing.sample_weeks and period.sample_weeks to null to cover all of it.",
            "caution",
        )
    if (share := penalty_share(table, "procurement")) > TOLERATED:
        yield Text(
            f"Do not quote the procurement cost as a forecast: up to {percent(share)} of it is "
            "penalties. Reserve is procured after the day-ahead market, so an area whose units "
            "all run at full output, and which cannot import more, frees it only by rationing "
            "load. See balancing.joint_countries and balancing.redispatch_within.",
            "caution",
        )
    if (share := penalty_share(table, "balancing")) > TOLERATED:
        yield Text(
            f"Up to {percent(share)} of the balancing cost is the penalty for rationing, in "
            "quarter-hours when no reserve can reach a shortage. That part depends on the "
            "rationing price and on a few large imbalances, so compare cases without it too.",
            "caution",
        )


def _cases(run: Run) -> Table:
    rows = [
        {
            "Case": name,
            "Balancing energy is exchanged": open_borders(run, name),
            "Requirement held at home (%)": 100 * case["area_share"],
            "In each region (%)": 100 * case["region_share"],
        }
        for name, case in run.config["balancing"]["cases"].items()
        if case is not None
    ]
    return Table("The cases", pd.DataFrame(rows), note=procurement_rules(run), decimals=0)


def _scaled(table: pd.DataFrame, **groups: dict[str, str]) -> pd.DataFrame:
    """Columns of balancing.csv under their headings, each group in one multiple of its unit."""
    table = table.copy()
    headings: dict[str, str] = {}
    for base, columns in groups.items():
        divisor, unit = scale(table[list(columns)], base, least=10)
        table[list(columns)] = table[list(columns)] / divisor
        headings |= {key: f"{name} ({unit})" for key, name in columns.items()}
    return pick(table, hydrology="Inflow", case="Case", **headings)


def _summary(run: Run) -> Table:
    table = run["balancing"].assign(activated=lambda t: t["up"] + t["down"])
    money = {
        "procurement_cost": "Procurement cost",
        "procurement_penalty": "of which penalties",
        "balancing_cost": "Balancing cost",
        "balancing_penalty": "of which penalties",
    }
    note = ""
    if "cost_without_imbalance" in table:
        money["cost_without_imbalance"] = "with no imbalance"
        note = (
            "Even with no imbalance, activation gains by undoing part of the procurement's "
            "redispatch and by saving losses. The balancing cost includes that gain."
        )
    energy = {
        "redispatch": "Redispatch",
        "activated": "Activated",
        "gross_exchange": "Gross exchange",
    }
    title = f"Procurement and activation {_period(run)}"
    return Table(
        title,
        _scaled(table, EUR=money, MWh=energy),
        "balancing",
        note,
        decimals=1,
        like="the paper's Table V",
    )


def _shut_down(run: Run) -> Table:
    table = run["balancing"].assign(
        net=lambda t: t["procurement_cost"] - t["procurement_fuel_saved"]
    )
    energy = {"procurement_shut_down": "Shut down in procurement"}
    money = {
        "procurement_fuel_saved": "Fuel saved in procurement",
        "net": "Procurement cost less that fuel",
        "balancing_fuel_saved": "Fuel saved in activation",
    }
    note = (
        "Shut-down lowers units that give no reserve. As in the paper, the costs above give no "
        "credit for the fuel that this saves. It is valued here at marginal cost, with the "
        "costliest units of a zone shut down first."
    )
    title = f"Fuel that shut-down saves {_period(run)}"
    return Table(title, _scaled(table, MWh=energy, EUR=money), "balancing", note, decimals=1)


def _first(table: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The rows of the first hydrology in a few evenly spread weeks, and words that say so."""
    first = table.iloc[0]
    scope = f"Case {first['case']}, {first['hydrology']} inflow"
    rows = table[table["hydrology"] == first["hydrology"]]
    week = pd.factorize(rows["time"], sort=True)[0] // (WEEK * QUARTERS)
    if (weeks := round(rows["time"].nunique() / (WEEK * QUARTERS))) > MOST_WEEKS:
        shown = (np.arange(MOST_WEEKS) + 0.5) * weeks // MOST_WEEKS
        return rows[np.isin(week, shown)], f"{scope}, {MOST_WEEKS} of {weeks} weeks"
    return rows, scope


def _series(run: Run) -> Chart:
    rows, scope = _first(run["balancing_series"])
    areas = rows.groupby("area", sort=False)
    figure, axes = style.panels(3 * len(areas), columns=3, height=2.3)
    for place, (area, own) in enumerate(areas):
        price, used, spinning = axes[3 * place : 3 * place + 3]
        name = style.short(area, 16)
        style.steps(price, own["balancing_price"], "#e08a1e", linewidth=0.5)
        style.steps(price, own["day_ahead_price"], style.INK, linewidth=0.8)
        prices = own[["balancing_price", "day_ahead_price"]].stack()
        usual = 3 * prices.quantile(0.95)
        cut = prices.max() > usual > 0
        if cut:
            price.set_ylim(min(0, prices.min()) - 0.03 * usual, usual)
        price.set(title=f"{name}: prices{' (axis cut)' if cut else ''}", ylabel="EUR/MWh")
        for ax, prefix, what in ((used, "", "activated"), (spinning, "spinning_", "spinning")):
            style.steps(ax, own[f"{prefix}up"], style.BLUE, linewidth=0.5)
            style.steps(ax, -own[f"{prefix}down"], style.RED, linewidth=0.5)
            ax.set(title=f"{name}: {what} reserve", ylabel="MW")
        for ax in (price, used, spinning):
            style.time_axis(ax, own["time"], step=_QUARTER, most=4)
    names = {"Day-ahead price": style.INK, "Balancing price": "#e08a1e"}
    style.legend(figure, names | {"Upward": style.BLUE, "Downward": style.RED})
    title = "Prices and reserve every quarter of an hour"
    return Chart(
        "balancing_areas",
        title,
        figure,
        "balancing_series",
        scope=scope,
        like="the paper's Figures 10 and 11",
    )


def _duration(run: Run) -> Chart:
    table = run["balancing_duration"]
    hydrologies = table.groupby("hydrology", sort=False)
    colour = style.colours("balancing case", run["balancing"]["case"])
    width = dict(zip(reversed(colour), np.linspace(0.8, 4, max(2, len(colour))), strict=False))
    figure, axes = style.panels(2 * len(hydrologies), height=2.3)
    for place, (hydrology, rows) in enumerate(hydrologies):
        flow, change = axes[2 * place : 2 * place + 2]
        for case, own in rows.groupby("case", sort=False):
            paint = {"color": colour[str(case)], "linewidth": width[case]}
            flow.plot(100 * own["share"], own["real_time"], **paint)
            change.plot(100 * own["share"], own["change"], **paint)
        flow.plot(100 * own["share"], own["day_ahead"], "--", color=style.INK, linewidth=1)
        for ax, what in ((flow, "net export"), (change, "change from day-ahead")):
            ax.set(
                title=f"{style.short(hydrology)}: {what}", xlabel="Share of time (%)", ylabel="MW"
            )
    lines = {f"Case {case}": style.line(value) for case, value in colour.items()}
    style.legend(figure, lines | {"Day-ahead": style.line(style.INK, "--")})
    title = "Duration of the exchange in real time"
    scope = f"Region {table['region'].iloc[0]}, {_period(run)}"
    note = (
        "Each curve is sorted on its own. Lines differ in width so that cases that agree all show."
    )
    return Chart(
        "balancing_duration",
        title,
        figure,
        "balancing_duration",
        note,
        scope,
        like="the paper's Figure 12",
    )


def _exchange(run: Run) -> Chart:
    rows, scope = _first(run["balancing_exchange"])
    change = wide(rows, "time", "case", "change").iloc[:, 0]
    figure, (ax,) = style.panels(height=2.2)
    colour = style.colours("balancing case", run["balancing"]["case"])
    style.steps(ax, change, colour[rows["case"].iloc[0]], linewidth=0.6)
    style.time_axis(ax, change.index, step=_QUARTER, most=12)
    ax.set_ylabel("Balancing export (MW)")
    title = "Balancing energy that the region exports"
    scope += f", region {rows['region'].iloc[0]}"
    return Chart(
        "balancing_exchange",
        title,
        figure,
        "balancing_exchange",
        scope=scope,
        like="the paper's Figure 13",
    )


def _schedules(run: Run) -> Table:
    table = run["balancing_schedules"]
    calls = table["times_called"]
    table = pick(
        table.assign(share=100 * table["times_delivered"] / calls.where(calls > 0)),
        case="Schedule",
        times_called="Calls on reserve abroad",
        share="Delivered in full (%)",
        uncovered_up="Uncovered up (MWh)",
        uncovered_down="Uncovered down (MWh)",
    )
    note = (
        "The same imbalances meet the reserve that the procurement study holds. A call is a "
        "quarter of an hour in which an area's imbalance exceeds the reserve on its own units."
    )
    title = f"Is reserve bought abroad delivered? Totals {_period(run)}"
    return Table(title, table, "balancing_schedules", note)


def blocks(run: Run) -> Iterator[Block]:
    yield Text(
        "After Jaehnert and Doorman (2010), reserve is procured by redispatch after the day-ahead "
        "market, and activated every quarter of an hour."
    )
    yield Text(" ".join(headline(run)))
    yield from _cautions(run)
    yield _cases(run)
    yield _summary(run)
    if run["balancing"].filter(like="_fuel_saved").to_numpy().any():
        yield _shut_down(run)
    if len(run["balancing_series"]):
        yield _series(run)
    if len(run["balancing_exchange"]) and run["balancing"]["gross_exchange"].any():
        yield _duration(run)
        yield _exchange(run)
    if len(run["balancing_schedules"]):
        yield _schedules(run)


CHAPTER = Chapter(
    headline=headline,
    opening=benefits_report.opening,
    sections={
        "Does the reserve cover the imbalances?": benefits_report.blocks,
        "What does joint activation of reserve save?": blocks,
    },
    paper=lambda run: "Jaehnert and Doorman (2010)",
    caveat=lambda run: (
        "The paper covers whole years of its 2008 system, which is not public, so only relative "
        "changes compare. Rows from other sources name them."
    ),
)

"""The answer: what integration saves, where the saving comes from, and who gains."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, labelled, pick
from reserveflow.figures.words import amount, count, decimals, listed, percent, readable, scale
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report import borders, evidence
from reserveflow.studies.procurement.report.evidence import NOTHING
from reserveflow.studies.procurement.report.prices import SCARCE

PARTIES = {
    "consumers": "Consumers",
    "producers": "Producers",
    "congestion_rent": "Congestion rent",
    "tso": "TSOs",
    "penalty": "FRR penalty",
    "extra_cost": "Your own costs",
}
DRIFT = 0.05
"""Share of their capacity by which the reservoirs may end away from the guide without a warning."""


def headline(run: Run) -> list[str]:
    """Sentences on each case's saving, or on its cost if there is nothing to compare."""
    savings, costs = run["savings"], run["costs"]
    if savings.empty:
        totals = listed(
            f"{amount(row.total)} in case {readable(row.case)}" for row in costs.itertuples()
        )
        sentences = [
            f"The system costs {totals} {run.period}.",
            "No saving is measured: that takes a reference_case and another case with reserves.",
        ]
    else:
        focus_first = savings.sort_values("case", key=lambda case: case != run.focus, kind="stable")
        sentences = [s for row in focus_first.itertuples() for s in _saving(run, row)]
    if cut := int(costs["windows_cut_short"].sum()):
        sentences.append(
            f"The time limit cut {count(cut, 'window')} short, so a rerun may give other numbers."
        )
    return sentences


def _saving(run: Run, row: Any) -> Iterator[str]:
    """The case in focus is set against the reference by name, and gets its range."""
    subject, size = (
        borders.change(run, row.case, row.reference),
        amount(abs(row.saving), to=evidence.resolution_of(run)),
    )
    leads = row.case == run.focus
    if abs(row.saving) < max(NOTHING, evidence.resolution_of(run) / 2):
        text = f"{subject} makes no difference to the cost {run.period}"
    else:
        text = (
            f"{subject} {f'saves {size}' if row.saving > 0 else f'costs {size} more'} {run.period}"
        )
    if leads:
        text += f", against {borders.reference_name(run)}"
    text += "."
    if row.saving_high - row.saving_low >= NOTHING:
        text += (
            f" The solver's bounds put the saving between {amount(row.saving_low)} and "
            f"{amount(row.saving_high)}"
        )
        text += ", so its sign is not proven." if row.saving_low < 0 < row.saving_high else "."
    yield text
    bare = row.saving_without_offers
    if leads and abs(row.saving - bare) >= NOTHING:
        yield (
            "If the providers' offers are margins and not costs, the saving is "
            f"{amount(bare, to=evidence.resolution_of(run))}."
        )
    if leads and evidence.is_shipped(run.config):
        yield from evidence.spread(row.saving, evidence.resolution_of(run))


def _savings(run: Run) -> Table:
    rows = run["savings"]
    money = {"saving": "Saving", "saving_without_offers": "If offers are margins"}
    divisor, unit = scale(rows[list(money)], "EUR")
    shown = pick(
        rows.assign(
            change=[borders.change(run, r.case, r.reference) for r in rows.itertuples()],
            **{
                column: rows[column].round(-round(math.log10(evidence.resolution_of(run))))
                / divisor
                for column in money
            },
        ),
        **{"case": "Case", "change": "Change"} | money,
    )
    title = f"Savings against {borders.reference_name(run)}, in {unit} {run.period}"
    note = "The rest of this page calls each case by the name in the first column."
    return Table(
        title, shown, "savings", note, decimals=decimals(evidence.resolution_of(run), divisor)
    )


def _origin(row: Any, to: float) -> str:
    parts = pd.Series(
        {
            "the cost of holding reserve": row["frr_procurement"],
            "the cost of load shedding": row["load_shedding"],
            "the penalty for reserve not provided": row["unprovided_frr"],
        }
    )
    rest = "the day-ahead cost" if parts.notna().all() else "the cost of running the units"
    parts[rest] = row["saving"] - parts.sum()
    parts = parts[parts.abs() >= max(NOTHING, to / 2)].sort_values(key=abs, ascending=False)
    if parts.empty:
        return "No part of the cost changes."
    changes = (
        f"{name} {'falls' if value > 0 else 'rises'} by {amount(abs(value), to=to)}"
        for name, value in parts.items()
    )
    return f"From {row['reference']} to {row['case']}, {listed(changes)}."


def gains(run: Run) -> pd.DataFrame:
    """Each country's and party's welfare in the focus case, less that in the reference case."""
    welfare = run["welfare"].set_index(["case", "country"]).filter(list(PARTIES))
    if "extra_cost" in welfare and not welfare["extra_cost"].any():
        welfare = welfare.drop(columns="extra_cost")
    reference = run["savings"]["reference"].iloc[0]
    own, base = (welfare.xs(case) for case in (run.focus, reference))
    return (own - base).rename(columns=PARTIES)


def _who_gains(change: pd.DataFrame, to: float) -> list[str]:
    def named(values: pd.Series) -> str:
        return listed(f"{name} ({amount(v, signed=True, to=to)})" for name, v in values.items())

    net, parties = change.sum(axis="columns").sort_values(key=abs, ascending=False), change.sum()
    least = max(NOTHING, to / 2)
    groups = {
        "Better off": net[net >= least],
        "Worse off": net[net <= -least],
        "By party": parties[parties.abs() >= least],
    }
    found = [f"{title}: {named(values)}." for title, values in groups.items() if len(values)]
    return found or ["No country or party gains or loses."]


def _scarcity(run: Run, reference: str) -> str:
    """How much of the consumers' change arises in the hours when some zone is short."""
    price = run.config["penalties"]["load_shedding"]
    base, own = run.prices(reference), run.prices(run.focus)
    scarce = np.maximum(base, own).max(axis="columns") >= SCARCE * price
    text = "Read the split with care: it follows from marginal prices, and a few hours at the "
    text += f"shedding price ({price:,.0f} EUR/MWh) can drive the transfers. "
    if not scarce.any() or run.system is None:
        return text + f"This run has {count(int(scarce.sum()), 'such hour')}."
    bill = ((own - base) * run.system.load.loc[own.index].to_numpy()).sum(axis="columns")
    bill, hours = bill / run.system.per_hour, math.ceil(scarce.sum() / run.system.per_hour)
    return text + (
        f"Here some zone is at or near it in {count(hours, 'hour')}. Taken on the "
        "full load, the prices of those hours change the consumers' bill by "
        f"{amount(bill[scarce].sum(), signed=True)}, and those of all others by "
        f"{amount(bill[~scarce].sum(), signed=True)}."
    )


def _setting(run: Run, reference: str) -> Iterator[str]:
    """What the two cases leave behind in the reservoirs."""
    levels = run["reservoirs"]
    last = levels[levels["time"] == levels["time"].max()].groupby("case")["level"].sum()
    if len(last) and abs(more := last[run.focus] - last[reference]) >= 1:
        yield (
            f"Case {run.focus} ends with {amount(abs(more), 'MWh')} "
            f"{'more' if more > 0 else 'less'} in the reservoirs; the costs count all water used "
            "at its reference value."
        )


def _drift(run: Run) -> Iterator[Text]:
    """A warning if the market used clearly more or less water than its reference value implies."""
    levels = run.of_focus("reservoirs")
    last = levels.loc[levels["time"] == levels["time"].max(), ["level", "guide_level", "capacity"]]
    level, guide, capacity = last.sum()
    if abs(level - guide) > DRIFT * capacity > 0:
        side, value = ("below", "low") if level < guide else ("above", "high")
        yield Text(
            f"In case {run.focus} the reservoirs end {percent(abs(level - guide) / capacity)} of "
            f"their capacity {side} the guide curve, so the reference water value is probably too "
            f"{value}. The saving depends on that value: see the config's section water.",
            "caution",
        )


def _gains_chart(change: pd.DataFrame, scope: str) -> Chart:
    divisor, unit = scale(change, "EUR", least=10)
    colour = style.colours("party", change.columns)
    shown = change.loc[:, change.abs().max() >= NOTHING] / divisor
    figure, (parts, net) = style.panels(2)
    style.stacked(parts, shown, colour, room=50)
    style.bars(net, shown.sum(axis="columns").to_frame("net"), {"net": style.INK}, room=50)
    parts.set(title="By party", ylabel=f"Gain ({unit})")
    net.set(title="All parties together", ylabel=f"Gain ({unit})")
    style.legend(figure, {name: colour[name] for name in shown})
    note = "The panels have their own scales. The countries' gains add up to the saving. "
    note += "A TSO gains when it pays less for reserve."
    return Chart("welfare", "Who gains", figure, "welfare", note, scope)


def blocks(run: Run) -> Iterator[Block]:
    """What follows the headline."""
    if run["savings"].empty:
        return
    row, change = run.of_focus("savings").iloc[0], gains(run)
    if len(run["savings"]) > 1:
        yield _savings(run)
    yield Text(
        " ".join([_origin(row, evidence.resolution_of(run)), *_setting(run, row["reference"])])
    )
    yield from map(Text, _who_gains(change, evidence.resolution_of(run)))
    yield Text(_scarcity(run, row["reference"]), "caution")
    yield from _drift(run)
    if (change.abs() >= NOTHING).any(axis=None):
        scope = f"Case {run.focus} less {row['reference']}, {run.period}"
        yield _gains_chart(change, scope)
        divisor, unit = scale(change, "EUR", least=10)
        table = pd.concat([change, change.sum().to_frame("All").T]) / divisor
        table = labelled(table.assign(Sum=table.sum(axis="columns")), "Country")
        shown = decimals(evidence.resolution_of(run), divisor)
        yield Table(f"Gains in {unit}. {scope}", table, "welfare", decimals=shown, folded=True)

"""The answer: what integration saves, where the saving comes from, and who gains."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reserveflow.report import style
from reserveflow.report.blocks import Block, Chart, Table, Text, labelled
from reserveflow.report.run import Run
from reserveflow.report.words import amount, count, listed, percent, scale

PARTIES = {
    "consumers": "Consumers",
    "producers": "Producers",
    "congestion_rent": "Congestion rent",
    "tso": "TSO reserve payments",
    "penalty": "FRR penalty",
}
NOTHING = 0.5
"""EUR below which a difference is the solver's rounding."""
SCARCE = 0.9
"""Share of the shedding price from which an hour counts as priced at it."""


def headline(run: Run) -> list[str]:
    """Sentences on each case's saving, or on its cost if there is nothing to compare."""
    savings, costs = run["savings"], run["costs"]
    if savings.empty:
        totals = listed(f"{amount(row.total)} in case {row.case}" for row in costs.itertuples())
        sentences = [
            f"The system costs {totals} {run.period}.",
            "No saving is measured: that takes a `reference_case` and another case with reserves.",
        ]
    else:
        sentences = [_saving(row, run.period) for row in savings.itertuples()]
    if cut := int(costs["windows_cut_short"].sum()):
        sentences.append(
            f"The time limit cut {count(cut, 'window')} short, so a rerun may give other numbers."
        )
    return sentences


def _saving(row: Any, period: str) -> str:
    size = amount(abs(row.saving))
    share = f", {percent(abs(row.share_of_total))} of that case's total cost"
    share = share if pd.notna(row.share_of_total) else ""
    if abs(row.saving) < NOTHING:
        text = f"Case {row.case} costs the same as {row.reference} {period}."
    elif row.saving > 0:
        text = f"Case {row.case} saves {size} {period} against {row.reference}{share}."
    else:
        text = f"Case {row.case} costs {size} more {period} than {row.reference}{share}."
    if row.saving_high - row.saving_low >= NOTHING:
        text += (
            f" The solver's bounds put the saving between {amount(row.saving_low)} and "
            f"{amount(row.saving_high)}"
        )
        text += ", so its sign is not proven." if row.saving_low < 0 < row.saving_high else "."
    return text


def _origin(row: Any) -> str:
    parts = pd.Series(
        {
            "the cost of holding reserve": row["frr_procurement"],
            "the cost of load shedding": row["load_shedding"],
            "the penalty for reserve not provided": row["unprovided_frr"],
        }
    )
    rest = "the day-ahead cost" if parts.notna().all() else "the cost of running the units"
    parts[rest] = row["saving"] - parts.sum()
    parts = parts[parts.abs() >= NOTHING].sort_values(key=abs, ascending=False)
    if parts.empty:
        return "No part of the cost changes."
    changes = (
        f"{name} {'falls' if value > 0 else 'rises'} by {amount(abs(value))}"
        for name, value in parts.items()
    )
    return f"From {row['reference']} to {row['case']}, {listed(changes)}."


def gains(run: Run) -> pd.DataFrame:
    """Each country's and party's welfare in the focus case, less that in the reference case."""
    welfare = run["welfare"].set_index(["case", "country"])[list(PARTIES)]
    reference = run["savings"]["reference"].iloc[0]
    own, base = (welfare.xs(case) for case in (run.focus, reference))
    return (own - base).rename(columns=PARTIES)


def _who_gains(change: pd.DataFrame) -> str:
    def named(values: pd.Series) -> str:
        return listed(f"{name} ({amount(value, signed=True)})" for name, value in values.items())

    net, parties = change.sum(axis="columns").sort_values(key=abs, ascending=False), change.sum()
    groups = {
        "Better off": net[net >= NOTHING],
        "Worse off": net[net <= -NOTHING],
        "By party": parties[parties.abs() >= NOTHING],
    }
    found = [f"{title}: {named(values)}." for title, values in groups.items() if len(values)]
    return " ".join(found) or "No country or party gains or loses."


def _scarcity(run: Run, cases: list[str]) -> str:
    prices, price = run["energy_prices"], run.config["penalties"]["load_shedding"]
    scarce = prices.iloc[:, 2:].max(axis="columns") >= SCARCE * price
    hours = {case: int(scarce[prices["case"] == case].sum()) for case in cases}
    if not any(hours.values()):
        return (
            "Transfers between countries and parties follow from marginal prices, and are less "
            "certain than the total. A few hours at the shedding price would drive them; this "
            "run has none."
        )
    found = listed(f"{count(n, 'hour')} of {case}" for case, n in hours.items())
    return (
        f"Read the split with care. A few hours at the shedding price of {price:,.0f} EUR/MWh "
        "drive the transfers between countries and parties, and move their sum much less. "
        f"Some zone is within {percent(round(1 - SCARCE, 2))} of that price in {found}."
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
    note = "The panels have their own scales. The countries' gains add up to the saving."
    return Chart("welfare", "Who gains", figure, "welfare", note, scope)


def blocks(run: Run) -> Iterator[Block]:
    """What follows the headline."""
    if run["savings"].empty:
        return
    row, change = run.of_focus("savings").iloc[0], gains(run)
    yield Text(_origin(row))
    yield Text(_who_gains(change))
    yield Text(_scarcity(run, [row["reference"], run.focus]), "caution")
    if (change.abs() >= NOTHING).any(axis=None):
        scope = f"{run.focus} less {row['reference']}, {run.period}"
        yield _gains_chart(change, scope)
        divisor, unit = scale(change, "EUR", least=10)
        table = pd.concat([change, change.sum().to_frame("All").T]) / divisor
        table = labelled(table.assign(Sum=table.sum(axis="columns")), "Country")
        yield Table(f"Gains in {unit}: {scope}", table, "welfare", decimals=1, folded=True)

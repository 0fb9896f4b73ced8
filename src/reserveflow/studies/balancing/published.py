"""The paper's relative changes between cases, beside ours."""

from collections.abc import Iterator
from math import nan

import pandas as pd

from reserveflow.studies.balancing.penalties import penalty_share
from reserveflow.studies.common.comparison import Finding, comparison_table
from reserveflow.workflow.paths import DATA

_STEPS = {
    ("I", "II"): ("balancing_cost", "balancing_cost_less_penalties", "activation"),
    ("II", "III"): ("balancing_cost", "balancing_cost_less_penalties", "activation"),
    ("III", "IV"): ("procurement_cost", "procurement_cost_less_penalties", "redispatch"),
    ("IV", "V"): (
        "procurement_cost",
        "procurement_cost_less_penalties",
        "redispatch",
        "balancing_cost",
    ),
}
_EXCHANGE_CASE = "III"
_RATIONING = 10.0
"""The paper's price of rationing, in M EUR per GWh."""


def _figures(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_index(["hydrology", "case"]).assign(
        activation=lambda t: t["up"] + t["down"],
        procurement_cost_less_penalties=lambda t: t["procurement_cost"] - t["procurement_penalty"],
        balancing_cost_less_penalties=lambda t: t["balancing_cost"] - t["balancing_penalty"],
    )


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole > 1e-6 else nan


def _changes(cases: pd.DataFrame) -> dict[str, float]:
    """In %, for the steps whose cases are there."""
    found = {}
    for (first, second), metrics in _STEPS.items():
        for metric in metrics if {first, second} <= set(cases.index) else ():
            before, after = cases.loc[[first, second], metric]
            name = f"change in {metric.replace('_', ' ')} from {first} to {second}"
            found[name] = _percent(after - before, before)
    if _EXCHANGE_CASE in cases.index:
        exchange, activation = cases.loc[_EXCHANGE_CASE, ["gross_exchange", "activation"]]
        found[f"gross exchange over activation in {_EXCHANGE_CASE}"] = _percent(
            exchange, activation
        )
    return found


def _findings(balancing: pd.DataFrame) -> Iterator[Finding]:
    table = pd.read_csv(DATA / "balancing" / "published.csv")
    for stage in ("procurement", "balancing"):
        table[f"{stage}_penalty"] = _RATIONING * table[f"{stage}_rationing"]
    paper = _figures(table)
    published = {name: _changes(paper.loc[name]) for name in table["hydrology"].unique()}
    ours = _figures(balancing)
    for hydrology in balancing["hydrology"].unique():
        cases = ours.loc[hydrology]
        first = cases.iloc[0]
        basis = f"Ours: {'a sample of ' if first['sample'] else ''}{first['hours']} hours"
        penalties = 100 * penalty_share(cases, "procurement")
        for metric, value in _changes(cases).items():
            notes = [f"{basis} of the configured system; the paper: a year of the 2008 system."]
            if "procurement cost from" in metric and penalties > 0:
                notes.append(f"Rationing and shortfall are up to {penalties:.1f} % of our cost.")
            if hydrology not in published:
                quoted = (
                    f"{changes[metric]:.1f} % ({name})" for name, changes in published.items()
                )
                notes.append(f"The paper has {' and '.join(quoted)}.")
            if pd.isna(value):
                notes.append("Ours is undefined, since it would be relative to zero or less.")
            theirs = published.get(hydrology, {}).get(metric, nan)
            yield Finding(f"{hydrology}: {metric}", "%", theirs, value, " ".join(notes))


def compare(balancing: pd.DataFrame) -> pd.DataFrame:
    """The study's rows of comparison.csv, from the table balancing.csv."""
    return comparison_table("balancing", _findings(balancing))

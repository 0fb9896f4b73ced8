"""Result tables: means over the runs, each with the half-width of its 95 % confidence interval."""

from collections.abc import Callable

import pandas as pd

from reserveflow.studies.agents.audit import TOLERANCE
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.ladders import LADDER
from reserveflow.studies.agents.measures import Measures, Outcomes, Samples
from reserveflow.studies.common.confidence import half_width
from reserveflow.studies.common.verdict import verdicts

HEADLINE = ["imbalance_cost", "activated", "import_share"]
VARIED = [
    *HEADLINE,
    *("cost_change", "congested_share", "activation_cost", "uncovered", "intentional_imbalance"),
]


def _summarise(
    measures: Measures, measure: Callable[[str], tuple[pd.DataFrame, Samples]]
) -> pd.DataFrame:
    """A row per variant, arrangement and item."""
    variants = pd.DataFrame(measures.batch.variants).rename_axis("variant").reset_index()
    parts = []
    for arrangement in measures.outcomes:
        items, measured = measure(arrangement)
        part = variants.assign(arrangement=arrangement).merge(items, how="cross")
        for name, samples in measured.items():
            part[name] = samples.mean(axis=1).ravel()
            part[f"{name}_ci"] = half_width(samples, axis=1).ravel()
        parts.append(part)
    return pd.concat(parts).sort_values("variant", kind="stable").reset_index(drop=True)


def _base(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["variant"] == 0].loc[:, "arrangement":]


def _with_ci(names: list[str]) -> list[str]:
    return [column for name in names for column in (name, f"{name}_ci")]


def area_tables(measures: Measures) -> tuple[pd.DataFrame, pd.DataFrame]:
    """agents.csv and agents_sensitivity.csv."""
    table = _summarise(measures, measures.areas)
    first = ["arrangement", "area", *HEADLINE]
    base = _base(table)
    return (
        base[[*first, *base.columns.drop(first)]],
        table[["parameter", "factor", "changed_area", "arrangement", "area", *_with_ci(VARIED)]],
    )


def exchange_table(measures: Measures) -> pd.DataFrame:
    """agents_exchange.csv: balancing energy by area and direction."""
    return _base(_summarise(measures, measures.exchange))


def border_table(measures: Measures) -> pd.DataFrame:
    """agents_borders.csv: each border in each direction of physical flow."""
    return _base(_summarise(measures, measures.borders))


def ladder_table(batch: Batch) -> pd.DataFrame:
    """agents_ladders.csv: the bids as used, in merit order."""
    ladders = batch.market.ladders
    return ladders.assign(
        cumulative_volume=ladders.groupby(LADDER)["volume"].cumsum(),
        day_ahead_price=ladders["area"].map(batch.market.areas["day_ahead_price"]),
    )


def audit_table(outcomes: Outcomes) -> pd.DataFrame:
    """The study's rows of audit.csv, over every round of every run and variant."""
    return verdicts(
        (f"agents/{arrangement}", check, worst, TOLERANCE, "MW")
        for arrangement, outcome in outcomes.items()
        for check, worst in outcome.worst.items()
    )

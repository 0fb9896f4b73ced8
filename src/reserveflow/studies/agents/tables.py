"""Result tables: means over the runs, each with the half-width of its 95 % confidence interval."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from reserveflow.studies.agents.audit import TOLERANCE
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.ladders import LADDER
from reserveflow.studies.agents.market import REFERENCE, SIGNS
from reserveflow.studies.agents.simulate import Outcome
from reserveflow.studies.common.confidence import half_width
from reserveflow.studies.common.verdict import verdicts

Outcomes = Mapping[str, Outcome]
Samples = dict[str, np.ndarray]
"""Measures as [variant, run, item]."""

HEADLINE = ["imbalance_cost", "activated", "import_share"]


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """Samples whose mean is R = mean(top) / mean(bottom), and whose spread is R's.

        sample = R + (top - R bottom) / mean(bottom)

    That is the delta method for paired runs. NaN unless mean(bottom) is positive.
    """
    scale = bottom.mean(axis=1, keepdims=True)
    scale = np.where(scale > 0, scale, np.nan)
    mean = top.mean(axis=1, keepdims=True) / scale
    return mean + (top - mean * bottom) / scale


def _by_variant(batch: Batch, outcome: Outcome) -> Samples:
    shape = len(batch.variants), batch.settings.runs
    return {name: sums.reshape(*shape, *sums.shape[1:]) for name, sums in outcome.sums.items()}


def _summarise(
    batch: Batch, outcomes: Outcomes, items: pd.DataFrame, measure: Callable[[Samples], Samples]
) -> pd.DataFrame:
    """A row per variant, arrangement and item."""
    variants = pd.DataFrame(batch.variants).rename_axis("variant").reset_index()
    parts = []
    for arrangement, outcome in outcomes.items():
        part = variants.assign(arrangement=arrangement).merge(items, how="cross")
        for name, samples in measure(_by_variant(batch, outcome)).items():
            part[name] = samples.mean(axis=1).ravel()
            part[f"{name}_ci"] = half_width(samples, axis=1).ravel()
        parts.append(part)
    return pd.concat(parts).sort_values("variant", kind="stable").reset_index(drop=True)


def _base(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["variant"] == 0].loc[:, "arrangement":]


def _with_ci(names: list[str]) -> list[str]:
    return [column for name in names for column in (name, f"{name}_ci")]


def area_tables(batch: Batch, outcomes: Outcomes) -> tuple[pd.DataFrame, pd.DataFrame]:
    """agents.csv and agents_sensitivity.csv."""
    reference, rounds = _by_variant(batch, outcomes[REFERENCE]), batch.settings.rounds
    abroad = 1 - np.eye(len(batch.areas))

    def measure(sums: Samples) -> Samples:
        delivered = sums["up"] + sums["down"]
        activated = delivered.sum(axis=2)
        imported = (abroad * delivered).sum(axis=2)
        return {
            "imbalance_cost": sums["imbalance_cost"],
            "activated": activated,
            "import_share": np.nan_to_num(ratio(imported, activated)),
            "cost_change": ratio(sums["imbalance_cost"], reference["imbalance_cost"]) - 1,
            "activated_change": ratio(activated, (reference["up"] + reference["down"]).sum(2)) - 1,
            "penalty_long": sums["penalty_long"] / rounds,
            "penalty_short": sums["penalty_short"] / rounds,
            "shortage_share": sums["short"] / rounds,
            "two_sided_share": sums["two_sided"] / rounds,
            "congested_share": sums["import_congested"] / rounds,
            "activation_cost": sums["activation_cost"],
            "uncovered": sums["uncovered"],
        }

    table = _summarise(batch, outcomes, pd.DataFrame({"area": batch.areas}), measure)
    first = ["arrangement", "area", *HEADLINE]
    base = _base(table)
    varied = [*HEADLINE, "cost_change", "congested_share", "activation_cost", "uncovered"]
    return (
        base[[*first, *base.columns.drop(first)]],
        table[["parameter", "factor", "changed_area", "arrangement", "area", *_with_ci(varied)]],
    )


def exchange_table(batch: Batch, outcomes: Outcomes) -> pd.DataFrame:
    """agents_exchange.csv: balancing energy by area and direction."""
    abroad = 1 - np.eye(len(batch.areas))

    def measure(sums: Samples) -> Samples:
        delivered = np.stack([sums[direction] for direction in SIGNS], axis=-1)
        exchanged = abroad[:, :, None] * delivered
        energy = {
            "activated": delivered.sum(axis=2),
            "imported": exchanged.sum(axis=2),
            "exported": exchanged.sum(axis=3),
        }
        return {name: mwh.reshape(*mwh.shape[:2], -1) for name, mwh in energy.items()}

    items = pd.MultiIndex.from_product([batch.areas, SIGNS], names=LADDER).to_frame(index=False)
    return _base(_summarise(batch, outcomes, items, measure))


def border_table(batch: Batch, outcomes: Outcomes) -> pd.DataFrame:
    """agents_borders.csv: each border in each direction of physical flow."""
    start, end = batch.ends

    def measure(sums: Samples) -> Samples:
        return {
            "congested_share": sums["congested"][:, :, start, end] / batch.settings.rounds,
            "netted": sums["netted"][:, :, start, end],
            "balancing_energy": sums["up"][:, :, start, end] + sums["down"][:, :, end, start],
        }

    items = pd.DataFrame({"from_area": batch.areas[start], "to_area": batch.areas[end]})
    return _base(_summarise(batch, outcomes, items, measure))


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

"""The paper's findings, from data/agents/published.csv, beside ours and their spread over seeds."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from reserveflow.studies.agents.market import REFERENCE
from reserveflow.studies.agents.measures import Measures, ratio_by_run
from reserveflow.studies.agents.variants import Variant
from reserveflow.studies.common.comparison import Finding, comparison_table
from reserveflow.studies.common.confidence import half_width
from reserveflow.workflow.paths import DATA

KEYS = ["measure", "arrangement", "subject"]
OWN_INPUTS = ("areas_file", "borders_file", "ladders_file", "flows_file", "bid_lists", "case")
PUBLISHED = DATA / "agents" / "published.csv"
PER_UNIT = {"%": 100, "EUR/MWh": 1}
SENTENCES = {
    "reproduced": "Reproduced.",
    "not reproduced": "Not reproduced.",
    "undecided": "Undecided: these runs cannot tell.",
    "not comparable": "Not comparable: this run has its own inputs.",
}


def _subjects(measures: Measures, arrangement: str) -> Iterator[tuple[str, str, np.ndarray]]:
    """Each measure and subject that a finding can name, with its samples as [variant, run]."""
    areas, of_areas = measures.areas(arrangement)
    borders, of_borders = measures.borders(arrangement)
    sides, energy = measures.exchange(arrangement)
    of_sides = {"import_share": measures.divide(energy["imported"], energy["activated"])}
    for items, word, samples in (
        (areas, "", of_areas),
        (borders, " to ", of_borders),
        (sides, " ", of_sides),
    ):
        for place, item in enumerate(items.itertuples(index=False)):
            for measure, values in samples.items():
                yield measure, word.join(item), values[:, :, place]
    yield "cost_change", "all areas", measures.total_change(arrangement)
    if arrangement == REFERENCE:
        cost = of_areas["imbalance_cost"]
        for (a, one), (b, other) in permutations(enumerate(areas["area"]), 2):
            change = measures.divide(cost[:, :, a], cost[:, :, b]) - 1
            yield "cost_change", f"{one} against {other}", change


def _under(variant: Variant) -> str:
    if variant == Variant():
        return ""
    changed = f"{variant.changed_area} {variant.parameter}".strip()
    return f" with {changed} x {variant.factor:g}"


def _runs(measures: Measures) -> dict[tuple[str, str, str], np.ndarray]:
    """The samples by measure, arrangement and subject."""
    endings = [_under(variant) for variant in measures.batch.variants]
    return {
        (measure, arrangement, subject + ending): runs
        for arrangement in measures.outcomes
        for measure, subject, samples in _subjects(measures, arrangement)
        for ending, runs in zip(endings, samples, strict=True)
    }


def verdict(ours: float, ci: float, *, low: float, high: float) -> str:
    """Whether our whole interval lies inside the paper's band, or outside. Empty without a band."""
    if np.isnan(low) and np.isnan(high):
        return ""
    if ours + ci < low or ours - ci > high:
        return "not reproduced"
    in_doubt = np.isnan(ci) or ours - ci < low or ours + ci > high
    return "undecided" if in_doubt else "reproduced"


def findings_table(measures: Measures) -> pd.DataFrame:
    """agents_findings.csv. Findings on areas or sensitivities that the run lacks are left out."""
    paired, single = _runs(measures), _runs(replace(measures, divide=ratio_by_run))
    published = pd.read_csv(PUBLISHED)
    keys = list(published[KEYS].itertuples(index=False, name=None))
    missing = np.full(measures.batch.settings.runs, np.nan)
    per_unit = published[["unit"]].map(PER_UNIT.get).to_numpy(float)
    samples, runs = (
        per_unit * np.array([found.get(key, missing) for key in keys]) for found in (paired, single)
    )
    table = published.assign(
        ours=samples.mean(axis=1),
        ours_ci=half_width(samples, axis=1),
        lowest_run=runs.min(axis=1),
        highest_run=runs.max(axis=1),
    ).dropna(subset="ours")
    table["verdict"] = [
        verdict(row.ours, row.ours_ci, low=row.low, high=row.high) for row in table.itertuples()
    ]
    if any(getattr(measures.batch.settings, key) for key in OWN_INPUTS):
        table["verdict"] = "not comparable"
    words = ["claim", "source"]
    return table[[*table.columns.drop(words), *words]].reset_index(drop=True)


def _note(row: pd.Series) -> str:
    note = f"Paper: {row['claim']}."
    if pd.notna(row["ours_ci"]):
        low, high = row["ours"] - row["ours_ci"], row["ours"] + row["ours_ci"]
        note += f" Our 95 % interval: {low:.1f} to {high:.1f}."
        if pd.notna(row["lowest_run"]):
            note += f" Single runs: {row['lowest_run']:.1f} to {row['highest_run']:.1f}."
    return f"{note} {SENTENCES[row['verdict']]}" if row["verdict"] else note


def compare(findings: pd.DataFrame) -> pd.DataFrame:
    """The study's rows of comparison.csv."""
    rows = [
        Finding(", ".join(row[KEYS]), row["unit"], row["published"], row["ours"], _note(row))
        for _, row in findings.iterrows()
    ]
    return comparison_table("agents", rows)

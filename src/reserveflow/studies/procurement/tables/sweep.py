"""Tables across the scenarios of a sweep."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import networkx as nx
import pandas as pd

from reserveflow.figures.words import HOURS_OF_A_YEAR
from reserveflow.studies.common.welfare import total_welfare

_SAVINGS = ["case", "reference", "saving", "saving_low", "saving_high", "procurement_saving"]
_SAVINGS += ["saving_without_offers"]
_ADDED = ["extra_cost", "markup", "offer_cost", "saving_without_offers"]
"""Columns that come last here, so that the released ones keep their places."""
_EFFECTS = ["case", "assumption", "lowest", "highest", "swing"]


class Point(NamedTuple):
    """A scenario: its grid values, and the name and keys of its named overrides."""

    label: str
    values: dict[str, Any]
    name: str = ""
    keys: Sequence[str] = ()


def scenario_rows(
    label: str, values: dict[str, Any], costs: pd.DataFrame, savings: pd.DataFrame
) -> pd.DataFrame:
    """A row per case: the scenario, its grid values, its costs and its saving."""
    savings = savings.rename(columns={"frr_procurement": "procurement_saving"})[_SAVINGS]
    rows = costs.merge(savings, on="case", how="left")
    rows = rows[[*rows.columns.difference(_ADDED, sort=False), *_ADDED]]
    grid = {key: v if isinstance(v, int | float) else str(v) for key, v in values.items()}
    columns = dict.fromkeys(["scenario", *grid, *rows.columns])  # `commitment` may be in both
    return rows.assign(scenario=label, **grid)[list(columns)]


def scenario_gains(label: str, welfare: pd.DataFrame, savings: pd.DataFrame) -> pd.DataFrame:
    """Each country's welfare in each case with a saving, less that in the reference case."""
    total = total_welfare(welfare).reset_index(name="welfare")
    base = total.rename(columns={"case": "reference", "welfare": "before"})
    rows = savings[["case", "reference"]].astype("str").merge(total).merge(base)
    rows = rows.assign(scenario=label, gain=rows["welfare"] - rows["before"])
    return rows[["scenario", "case", "country", "gain"]]


def lengths(sweep: pd.DataFrame) -> pd.Series:
    """Each row's hours, with a leap year counted as a year like any other."""
    return sweep["hours"].replace(HOURS_OF_A_YEAR[1], HOURS_OF_A_YEAR[0])


def summary(sweep: pd.DataFrame) -> pd.DataFrame:
    """The saving over the scenarios. Those of another length are not averaged with the rest."""
    rows = sweep.assign(hours=lengths(sweep)).dropna(subset="saving")
    saving = rows.set_index("scenario").groupby(["case", "hours"], sort=False)
    table = saving["saving"].agg(
        scenarios="count",
        mean="mean",
        std="std",
        lowest="min",
        highest="max",
        lowest_in="idxmin",
        highest_in="idxmax",
    )
    return table.assign(mean_without_offers=saving["saving_without_offers"].mean()).reset_index()


def _comparable(points: list[Point]) -> Iterator[tuple[str, list[list[str]]]]:
    """Each assumption, and the sets of scenarios that differ in nothing else.

    A key of the grid is one assumption. So are the keys of named scenarios that overlap, and a
    scenario that sets no key is the base of them all.
    """

    def sets(members: list[Point], varied: str | None) -> list[list[str]]:
        found: dict[str, list[str]] = {}
        for point in members:
            rest = {key: value for key, value in point.values.items() if key != varied}
            found.setdefault(repr((rest, varied and point.name)), []).append(point.label)
        return [labels for labels in found.values() if len(labels) > 1]

    for key in points[0].values:
        yield key, sets(points, key)
    overlap = nx.Graph((point.keys[0], key) for point in points for key in point.keys)
    for keys in nx.connected_components(overlap):
        members = [point for point in points if keys.issuperset(point.keys)]
        yield ", ".join(sorted(keys)), sets(members, None)


def effects(sweep: pd.DataFrame, points: list[Point]) -> pd.DataFrame:
    """The least and most that each case saves as one assumption varies, as means over the rest."""
    rows = []
    for case, own in sweep.dropna(subset="saving").groupby("case", sort=False):
        for assumption, sets in _comparable(points):
            parts = [own[own["scenario"].isin(labels)] for labels in sets]
            parts = [part for part in parts if len(part) > 1 and lengths(part).nunique() == 1]
            if parts:
                low, high = pd.DataFrame(p["saving"].agg(["min", "max"]) for p in parts).mean()
                rows.append((case, assumption, low, high, high - low))
    table = pd.DataFrame(rows, columns=_EFFECTS)
    return table.sort_values("swing", ascending=False, kind="stable", ignore_index=True)

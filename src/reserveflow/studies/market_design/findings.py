"""The paper's findings beside ours.

The paper prints its results as two figures without values, so most of its findings are words.
"""

from math import nan

import pandas as pd

from reserveflow.studies.common.comparison import Finding, comparison_table
from reserveflow.studies.market_design.repeatable import CENT

SIMILAR_UP_TO = 0.45
DETERMINISTIC = ("co_optimised", "sequential")
_RANKING_HOLDS = "Paper: positive, as it expects the ranking to hold on other systems."
_ON_OTHER_SYSTEMS = {
    "stochastic": _RANKING_HOLDS,
    "co_optimised": _RANKING_HOLDS,
    "co_optimised_by_area": "Paper: proposes this design as future work.",
}


def _by_design(table: pd.DataFrame, key: str, column: str) -> pd.DataFrame:
    return table.pivot(index=key, columns="design", values=column)


def _ranking(sweep: pd.DataFrame) -> list[Finding]:
    cost = _by_design(sweep, "penetration", "expected_cost")
    cheapest = cost["stochastic"] <= cost.min(axis="columns") + CENT
    windy = sweep[(sweep["penetration"] > 0) & (sweep["design"] != "stochastic")]
    clear = (windy["fresh_extra_cost_low"] > 0).groupby(windy["penetration"]).all()
    return [
        Finding(
            "Penetrations at which the stochastic design is cheapest, in sample",
            "%",
            100.0,
            100 * cheapest.mean(),
            "Paper: over the whole range. In sample this follows from the models.",
        ),
        Finding(
            "Penetrations above zero at which it is clearly cheapest on fresh scenarios",
            "%",
            nan,
            100 * clear.mean(),
            "Paper: in sample only. Clearly: every 95 % interval of extra cost lies above 0.",
        ),
    ]


def _similar_up_to(gap: pd.Series, threshold: float) -> float:
    return 100 * gap.index[(gap.abs() <= threshold).cummin()].max()


def _deterministic(sweep: pd.DataFrame) -> list[Finding]:
    cost = _by_design(sweep, "penetration", "expected_cost")
    gap = 100 * (cost["sequential"] - cost["co_optimised"]) / cost["co_optimised"].abs()
    low = gap.index <= SIMILAR_UP_TO
    short = sweep.loc[(sweep["design"] == "sequential") & (sweep["shortfall"] > 1e-6)]
    return [
        Finding(
            "Penetration up to which the two deterministic designs cost about the same",
            "%",
            100 * SIMILAR_UP_TO,
            _similar_up_to(gap, 2),
            "The paper gives no threshold. Ours is for a gap of at most 2 %; for 5 % it is "
            f"{_similar_up_to(gap, 5):g}. The next two rows need no threshold.",
        ),
        Finding(
            "Largest extra cost of sequential over co-optimised, up to 45 % wind",
            "%",
            nan,
            gap[low].max(),
            "Paper: the two are similar.",
        ),
        Finding(
            "Largest extra cost of sequential over co-optimised, above 45 % wind",
            "%",
            nan,
            gap[~low].max(),
            "Paper: co-optimisation is significantly cheaper. Ours leaves out shortfall_cost.",
        ),
        *(
            Finding(
                f"Change in the cost of {design} over the last step of penetration",
                "%",
                nan,
                100 * cost[design].pct_change().iloc[-1],
                "Paper: positive, as more wind raises the cost at large penetrations.",
            )
            for design in DETERMINISTIC
        ),
        Finding(
            "Lowest penetration at which the sequential reserve market falls short",
            "%",
            nan,
            100 * short["penetration"].min(),
            "Paper: no shortfall; its model is infeasible there on our inputs. Empty if never.",
        ),
    ]


def _allocation(surface: pd.DataFrame) -> list[Finding]:
    cost = surface.pivot(index="capacity", columns="reserved_share", values="expected_cost")
    line = surface[surface["least_cost"]].set_index("capacity")
    best, share = line["expected_cost"], line["reserved_share"]
    small, large = cost.index[[0, -1]]
    least, most = cost.columns[[0, -1]]
    return [
        Finding(
            f"Change in cost from {small:g} to {large:g} MW of capacity, at the best X",
            "%",
            nan,
            100 * (best[large] / best[small] - 1),
            "Paper (direction A): negative, as more capacity pools more resources.",
        ),
        Finding(
            f"Largest saving from raising X above {100 * least:g} %",
            "%",
            nan,
            100 * (1 - best / cost[least]).max(),
            "Paper (direction B): positive, as less down reserve is bought out of merit order.",
        ),
        Finding(
            f"Extra cost of X = {100 * most:g} % over the best X, at {large:g} MW",
            "%",
            nan,
            100 * (cost.loc[large, most] / best[large] - 1),
            "Paper (direction C): positive, as cheap reserve capacity is poor at balancing.",
        ),
        Finding(
            "Capacities whose best X lies strictly inside the range tried",
            "%",
            nan,
            100 * share.between(least, most, inclusive="neither").mean(),
            "Paper: an optimal X generally exists, and varies. Ours runs from "
            f"{100 * share.min():g} to {100 * share.max():g} %.",
        ),
        *(
            Finding(
                f"Best X at {capacity:g} MW of capacity",
                "%",
                nan,
                100 * value,
                "Paper: the line L of Figure 2. Its place depends on the load, which the paper "
                "does not give.",
            )
            for capacity, value in share.items()
        ),
    ]


def _own_system(summary: pd.DataFrame) -> list[Finding]:
    return [
        Finding(
            f"Saving of {row.design} over sequential on the run's own system, on fresh scenarios",
            "EUR/h",
            nan,
            row.fresh_saving,
            f"{_ON_OTHER_SYSTEMS[row.design]} 95 % interval over {row.hours:.0f} hours: "
            f"{row.fresh_saving_low:,.0f} to {row.fresh_saving_high:,.0f}.",
        )
        for row in summary.itertuples()
        if row.design in _ON_OTHER_SYSTEMS
    ]


def comparison(
    *, sweep: pd.DataFrame, surface: pd.DataFrame, summary: pd.DataFrame, own_case: bool
) -> pd.DataFrame:
    """The study's rows of comparison.csv. `own_case`: the user chose the sweeps' system."""
    findings = [*_ranking(sweep), *_deterministic(sweep), *_allocation(surface)]
    if own_case:
        caveat = " Ours is for market_design.sweep.system, not the paper's case."
        findings = [finding._replace(note=finding.note + caveat) for finding in findings]
    return comparison_table("market_design", [*findings, *_own_system(summary)])

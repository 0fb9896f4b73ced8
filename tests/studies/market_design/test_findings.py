"""The study's rows of comparison.csv, from tables small enough to read by eye."""

from math import nan

import pandas as pd
from pytest import approx

from reserveflow.studies.market_design.findings import comparison

PENETRATIONS = [0, 0.2, 0.45, 0.5, 0.6]


def design(name, cost, low, shortfall=0):
    columns = {"expected_cost": cost, "fresh_extra_cost_low": low, "shortfall": shortfall}
    table = pd.DataFrame({"penetration": PENETRATIONS, "design": name, **columns})
    return table.assign(fresh_extra_cost=9, fresh_extra_cost_high=20)


# Sequential is dearer than co-optimised by 0, 1.5, 4, 1 and 25 %.
SWEEP = pd.concat(
    [
        design("stochastic", [1000, 790, 490, 401, 300], 0),
        design("co_optimised", [1000, 800, 500, 400, 440], [0, 1, -1, 1, 1], [0, 5, 0, 0, 0]),
        design("sequential", [1000, 812, 520, 404, 550], [0, 1, 1, 1, 1], [0, 0, 0, 5, 9]),
        design("co_optimised_by_area", [1000, 805, 510, 402, 450], [0, 1, 1, 1, 1]),
    ],
    ignore_index=True,
)
SURFACE = pd.DataFrame(
    {
        "capacity": [50] * 3 + [100] * 3 + [200] * 3 + [400] * 3,
        "reserved_share": [0.1, 0.4, 0.8] * 4,
        "expected_cost": [210, 205, 200, 200, 180, 190, 170, 175, 180, 160, 170, 184],
        "least_cost": [bool(mark) for mark in (0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 0, 0)],
    }
)
SUMMARY = pd.DataFrame(
    {
        "design": [*SWEEP["design"].unique(), "sequential_best_shares"],
        "hours": 16,
        "fresh_saving": [3000, -700, 0, 140, 60],
        "fresh_saving_low": [2000, -900, 0, 100, -20],
        "fresh_saving_high": [4000, -500, 0, 180, 140],
    }
)
OWN = "over sequential on the run's own system, on fresh scenarios"
BY_HAND = {
    "Penetrations at which the stochastic design is cheapest, in sample": 80,
    "Penetrations above zero at which it is clearly cheapest on fresh scenarios": 75,
    "Penetration up to which the two deterministic designs cost about the same": 20,
    "Largest extra cost of sequential over co-optimised, up to 45 % wind": 4,
    "Largest extra cost of sequential over co-optimised, above 45 % wind": 25,
    "Change in the cost of co_optimised over the last step of penetration": 10,
    "Change in the cost of sequential over the last step of penetration": 100 * 146 / 404,
    "Lowest penetration at which the sequential reserve market falls short": 50,
    "Change in cost from 50 to 400 MW of capacity, at the best X": -20,
    "Largest saving from raising X above 10 %": 10,
    "Extra cost of X = 80 % over the best X, at 400 MW": 15,
    "Capacities whose best X lies strictly inside the range tried": 25,
    "Best X at 50 MW of capacity": 80,
    "Best X at 100 MW of capacity": 40,
    "Best X at 200 MW of capacity": 10,
    "Best X at 400 MW of capacity": 10,
    f"Saving of stochastic {OWN}": 3000,
    f"Saving of co_optimised {OWN}": -700,
    f"Saving of co_optimised_by_area {OWN}": 140,
}


def findings(sweep=SWEEP, *, own_case=False):
    return comparison(sweep=sweep, surface=SURFACE, summary=SUMMARY, own_case=own_case)


def test_every_finding():
    table = findings()
    assert dict(zip(table["metric"], table["ours"], strict=True)) == approx(BY_HAND)
    assert list(table["published"]) == approx([100, nan, 45] + 16 * [nan], nan_ok=True)
    assert list(table["unit"]) == 16 * ["%"] + 3 * ["EUR/h"]
    assert set(table["study"]) == {"market_design"}


def test_the_figures_in_the_notes():
    notes = list(findings()["note"])
    assert "for 5 % it is 50." in notes[2]
    assert "from 10 to 80 %" in notes[11]
    assert notes[16].endswith("over 16 hours: 2,000 to 4,000.")
    assert notes[18].endswith("future work. 95 % interval over 16 hours: 100 to 180.")


def test_a_sequential_market_that_is_much_cheaper_is_not_similar():
    sweep = SWEEP.copy()
    sweep.loc[
        (sweep["design"] == "sequential") & (sweep["penetration"] == 0.2), "expected_cost"
    ] = 700
    assert findings(sweep)["ours"][2] == 0


def test_only_the_sweeps_of_an_own_system_carry_a_caveat():
    assert not findings()["note"].str.contains("not the paper's case").any()
    marked = findings(own_case=True)["note"].str.contains("not the paper's case")
    assert list(marked) == 16 * [True] + 3 * [False]

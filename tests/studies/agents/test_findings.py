from math import nan

import pytest

from reserveflow.studies.agents.findings import verdict


@pytest.mark.parametrize(
    ("ours", "ci", "low", "high", "expected"),
    [
        (-60, 5, -80, -50, "reproduced"),
        (-53, 5, -80, -50, "undecided"),
        (-47, 5, -80, -50, "undecided"),
        (-77, 5, -80, -50, "undecided"),
        (-83, 5, -80, -50, "undecided"),
        (-44, 5, -80, -50, "not reproduced"),
        (-86, 5, -80, -50, "not reproduced"),
        (9, 5, 0, nan, "reproduced"),
        (9, 5, nan, 0, "not reproduced"),
        (-60, nan, -80, -50, "undecided"),
        (9, 5, nan, nan, ""),
    ],
)
def test_a_verdict_needs_the_whole_interval_on_one_side(ours, ci, low, high, expected):
    assert verdict(ours, ci, low=low, high=high) == expected


def test_own_inputs_get_no_verdict(by_hand):
    results = by_hand(flows_file="mine.csv")
    assert set(results["agents_findings"]["verdict"]) == {"not comparable"}
    assert results["comparison"]["note"].str.endswith("this run has its own inputs.").all()

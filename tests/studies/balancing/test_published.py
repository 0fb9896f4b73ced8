"""The comparison with the paper, worked by hand."""

import pandas as pd
import pytest
from pytest import approx

from reserveflow.studies.balancing.published import compare

OURS = pd.DataFrame(
    {
        "case": ["I", "II", "III", "IV", "V"],
        "procurement_cost": [200, 200, 200, 160, 120],
        "procurement_penalty": [20, 20, 20, 25, 12],
        "redispatch": [50, 50, 50, 45, 27],
        "balancing_cost": [100, 70, 28, 25, 26],
        "balancing_penalty": [20, 10, 1, 0, 0],
        "up": [60, 50, 30, 31, 32],
        "down": [40, 15, 22, 23, 24],
        "gross_exchange": [0, 0, 13, 14, 15],
        "hours": 672,
        "sample": True,
    }
)
CHANGES = {  # ours, and from Table V for the wet year and the dry year
    "change in balancing cost from I to II": (-30, -46.87, -45.14),
    "change in balancing cost less penalties from I to II": (-25, -46.77, -44.44),
    "change in activation from I to II": (-35, -31.62, -32.00),
    "change in balancing cost from II to III": (-60, -37.27, -35.07),
    "change in balancing cost less penalties from II to III": (-55, -37.27, -34.87),
    "change in activation from II to III": (-20, -19.66, -16.21),
    "change in procurement cost from III to IV": (-20, -23.07, -74.59),
    "change in procurement cost less penalties from III to IV": (-25, -18.30, -16.35),
    "change in redispatch from III to IV": (-10, -5.80, -3.74),
    "change in procurement cost from IV to V": (-25, -29.56, -20.47),
    "change in procurement cost less penalties from IV to V": (-20, -29.62, -28.87),
    "change in redispatch from IV to V": (-40, -29.85, -28.27),
    "change in balancing cost from IV to V": (4, 1.67, 0.65),
    "gross exchange over activation in III": (25, 33.69, 29.19),
}


@pytest.mark.parametrize(("hydrology", "place"), [("wet", 1), ("dry", 2)])
def test_every_change(hydrology, place):
    rows = compare(OURS.assign(hydrology=hydrology))
    assert list(rows["metric"]) == [f"{hydrology}: {metric}" for metric in CHANGES]
    assert list(rows["ours"]) == approx([values[0] for values in CHANGES.values()])
    assert list(rows["published"]) == approx([v[place] for v in CHANGES.values()], abs=0.01)
    assert rows["note"].str.startswith("Ours: a sample of 672 hours").all()
    assert rows["note"].str.contains("up to 15.6 % of our cost").sum() == 2


def test_other_hydrologies_and_cases_compare_as_far_as_they_can():
    rows = compare(OURS[3:].assign(hydrology="1996", redispatch=0)).set_index("metric")
    assert len(rows) == 4
    assert rows["published"].isna().all()
    row = rows.loc["1996: change in redispatch from IV to V"]
    assert pd.isna(row["ours"])
    assert "The paper has -29.8 % (wet) and -28.3 % (dry). Ours is undefined" in row["note"]

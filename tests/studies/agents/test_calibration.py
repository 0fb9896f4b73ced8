import pandas as pd
from pytest import approx

from reserveflow.studies.agents.calibration import DAY_AHEAD_2019, fit_ladder, fit_swing
from reserveflow.studies.agents.inputs import load_market


def test_the_swing_of_a_ramp_is_recovered():
    # A swing of 60 MW around surpluses of -20, 0 and 70.
    measured = pd.DataFrame({"aFRR_up_MW": [80 / 3, 15, 0], "aFRR_down_MW": [20 / 3, 15, 70]})
    assert fit_swing(measured) == 60


def test_a_straight_ladder_is_recovered_from_its_mean_prices():
    # The bid at x MW asks 50 + x / 10, so 100, 200 and 400 MW cost 55, 60 and 70 on average.
    measured = pd.DataFrame(
        [(0, 0, 0, 0), (100, 53, 0, 0), (100, 57, 0, 0), (200, 60, 0, 0), (300, 60, 100, 100)],
        columns=["aFRR_up_MW", "aFRR_up_price", "mFRR_up_MW", "mFRR_up_price"],
    )
    assert fit_ladder(measured, "up", volume=1000, bids=5, shift=2) == approx((62, 142))


def test_large_activations_weigh_more():
    # With weights of 1, 2 and 3, the mean price is 87 1/3 at 233 1/3 MW and rises by 0.076
    # a MW. One bid of 100 MW asks the mean price of 100 MW.
    measured = pd.DataFrame({"aFRR_up_MW": [100, 200, 300], "aFRR_up_price": [70, 92, 90]})
    measured = measured.assign(mFRR_up_MW=0, mFRR_up_price=0)
    assert fit_ladder(measured, "up", volume=100, bids=1, shift=0) == approx((77.2, 77.2))


def test_the_german_defaults_are_the_fit_to_2019(configure, samples):
    measured = pd.read_csv(samples / "15m_historic_data_ACE_AEP_FRR.csv")
    market = load_market(configure())
    germany = market.areas.loc["DE"]
    assert germany["swing"] * germany["portfolio"] == approx(fit_swing(measured), abs=0.1)
    shift = germany["day_ahead_price"] - DAY_AHEAD_2019
    for direction, bids in market.ladders.query("area == 'DE'").groupby("direction"):
        size = {"volume": bids["volume"].sum(), "bids": len(bids)}
        fitted = fit_ladder(measured, direction, shift=shift, **size)
        assert tuple(bids["price"].iloc[[0, -1]]) == approx(fitted, abs=0.05)

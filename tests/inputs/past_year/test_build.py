"""From observed tables to a system, on an invented year."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.errors import InputError
from reserveflow.inputs.common.calibrated import hydro_steps
from reserveflow.inputs.past_year.borders import FROM_FLOWS, corridor_tables, weekly_limits
from reserveflow.inputs.past_year.hydro import derived_inflow, hydro_tables
from reserveflow.inputs.past_year.neighbours import neighbour_tables
from reserveflow.inputs.past_year.thermal import hourly_costs
from reserveflow.system.validate import validate_system
from tests.inputs.past_year.invented import DAY, HOURS, PAST_INFLOW, built, calibration, invented

RECORD = invented()
RECENT = {"ntc_de_nl": None, "ntc_dk1_de": None, "neighbour_response": 0.25, "premium_bid": -30}
RECENT |= {"markup": 40, "markup_margin": 0.5, "zonal_hydro": True, "lake_premium": 0.3}


@pytest.fixture(scope="module")
def system():
    return built(**RECENT)


def test_the_system_is_valid_and_says_that_its_limits_follow_from_flows(system):
    validate_system(system)
    assert {"NO2-DE", "NO2-GB", "DK1-NL", "DK1-GB"} <= set(system.corridors.index)
    assert system.storage.loc["DE battery", ["p_max", "capacity"]].tolist() == [200, 300]
    note = system.provenance.set_index("input").at[FROM_FLOWS, "note"]
    assert note.startswith(f"{2 * len(system.corridors) - 1} limits, by week")


def test_the_hours_in_which_plant_ran_and_power_flowed_do_not_reach_the_system():
    """Day and night change places, in all that answers to the price."""
    random = np.random.default_rng(0)
    flows = RECORD.flows * random.uniform(0.5, 1, RECORD.flows.shape)
    other_half = np.arange(len(HOURS)).reshape(-1, 24)[:, np.roll(range(24), 12)].ravel()

    def swapped(table, columns):
        return table.assign(**table[columns].iloc[other_half].set_axis(HOURS))

    dispatched = [name for name in RECORD.generation if name.endswith((" hydro", " gas"))]
    changed = invented(
        flows=swapped(flows, flows.columns.drop("DE-FR")),
        generation=swapped(RECORD.generation, dispatched),
    )
    assert not changed.generation.equals(RECORD.generation)
    first, second = built(invented(flows=flows), **RECENT), built(changed, **RECENT)
    for name, table in vars(first).items():
        if isinstance(table, pd.DataFrame):
            pd.testing.assert_frame_equal(table, getattr(second, name), obj=name)


def test_a_limit_is_a_quantile_of_the_weeks_flow_that_way():
    flow = pd.Series(0.0, pd.date_range("2024-01-01", periods=2 * 168, freq="h"))
    flow.iloc[:5], flow.iloc[200] = [100, 200, 300, -40, -60], 700
    limits = pd.DataFrame(weekly_limits(flow, 0.5))
    assert limits.drop_duplicates().to_numpy().tolist() == [[200, 50], [700, 0]]
    assert limits.drop_duplicates().index[1] == pd.Timestamp("2024-01-08")


def test_the_corridors_out_of_the_hydro_zones_have_their_own_quantile():
    flows = RECORD.flows.mul(1 + HOURS.hour % 2, axis="index")
    own = calibration(flow_quantile=1, export_quantile=0)
    limits = corridor_tables(invented(flows=flows), own)["corridors"]["ntc_forward"]
    assert limits[["SE2-SE3", "NL-GB", "SE4-DK2", "NO2-GB"]].tolist() == [1000, 1000, 500, 500]


def test_a_recorded_limit_comes_before_a_calibrated_one_and_that_before_the_flows():
    record = invented(ntc=pd.DataFrame({"DE-NL forward": 1234.0}, HOURS))
    limits = corridor_tables(record, calibration(ntc_de_nl=1, ntc_dk1_de=900))["corridors"]
    own = limits.loc[["DE-NL", "DK1-DE", "NO2-DE"], ["ntc_forward", "ntc_backward"]]
    assert own.to_numpy().tolist() == [[1234, 300], [900, 300], [500, 300]]
    with pytest.raises(InputError, match="no limit for SE1-SE2 backward"):
        corridor_tables(invented(flows=RECORD.flows.drop(columns="SE1-SE2")), calibration())


def test_inflow_is_the_weeks_output_and_the_rise_of_the_reservoir():
    levels = RECORD.levels.copy()
    levels.loc["2022-03-07":, "NO2"] += 168 * 250
    inflow = derived_inflow(invented(levels=levels))["NO2"]
    assert inflow["2022-02-28":"2022-03-06"].to_numpy() == approx(1050)
    assert inflow.sum() == approx(800 * 8760 + 168 * 250)


def test_zones_with_more_storage_for_their_inflow_can_store_more_of_it():
    def tables(**changes):
        return hydro_tables(RECORD, PAST_INFLOW, calibration(storable_share=0.8, **changes))

    assert set(tables()["reservoirs"]["storable_share"]) == {0.8}
    zonal = tables(zonal_hydro=True, normal_inflow=1)
    regulation = zonal["reservoirs"]["capacity"] / zonal["past_inflow"].mean()
    mean = zonal["reservoirs"]["capacity"].sum() / zonal["past_inflow"].mean().sum()
    expected = 1 - 0.2 ** (regulation / mean)
    assert zonal["reservoirs"]["storable_share"].tolist() == approx(expected.tolist(), abs=1e-3)
    june = zonal["past_inflow"].loc[2000, 24]
    assert june["NO5 hydro"] > 1.5 * zonal["past_inflow"].loc[2000, 6]["NO5 hydro"]  # snow


def test_a_fuel_costs_its_quote_its_delivery_and_its_carbon():
    own = calibration(coal_delivery=2, british_gas_delivery=1.3)
    coal = hourly_costs(RECORD, "DE", "hard coal", own, efficiency=1).running
    assert coal.to_numpy() == approx(10 + 2 + 10 * 0.3384)
    british = hourly_costs(RECORD, "GB", "gas", own, efficiency=1).running
    assert british.to_numpy() == approx(20 * 1.108 + 1.3 + 30 * 0.2052)


def test_wind_bids_by_class_of_subsidy_at_no_cost(system):
    wind = system.units[system.units["carrier"] == "wind"]
    assert wind["p_max"].to_dict() == approx(
        {"DE wind merchant": 120, "DE wind premium": 450, "DE wind feed-in": 30}
    )
    assert wind[["marginal_cost", "markup"]].T.to_numpy().tolist() == [[0, 0, 0], [-1, -30, -150]]
    assert built().units.at["DE wind", "marginal_cost"] == -10


def test_the_mark_up_rises_as_less_of_the_zones_plant_is_idle(system):
    """Oil is the dearest Dutch plant, and five classes of gas come before it."""
    dutch = system.units.query("zone == 'NL' and carrier in ['gas', 'oil']")
    size = system.capacity[dutch.index]
    idle = (size[::-1].cumsum() - size / 2)[dutch.index] / size.sum()
    expected = 40 * (1 - idle / 0.5).clip(lower=0) ** 2
    assert dutch["markup"].tolist() == approx(expected.tolist(), abs=0.01)
    assert dutch["markup"].iloc[0] == 0 < dutch["markup"].iloc[-2]
    assert not built().units["markup"].any()


def test_neighbours_respond_within_the_weeks_range_and_are_cheap_when_it_is_windy():
    """Germany exports 500 MW by day and imports 300 by night. A quarter of that range is 200."""
    own = calibration(neighbour_response=0.25, neighbour_price=1, neighbour_swing=0.5)
    table, trade, prices = neighbour_tables(RECORD, own)
    assert table[["import_max", "export_max"]].sum().tolist() == [200, 200]
    assert trade.sum(axis="columns").groupby(DAY).mean().to_dict() == {1: -300, -1: 100}
    gas = hourly_costs(RECORD, "DE", "gas", own, efficiency=0.55).running.iloc[0]
    by_time = prices.mean(axis="columns").groupby(DAY).mean()
    assert by_time.to_dict() == approx({1: 1.5 * gas, -1: 0.5 * gas}, abs=0.02)

    table, trade, prices = neighbour_tables(RECORD, calibration())
    assert (list(table.index), prices.empty) == (["DE-FR"], True)
    assert trade["DE-FR"].tolist() == (-RECORD.flows["DE-FR"]).tolist()


def test_a_hydro_curve_has_its_spread_and_its_premium_around_zero():
    own = calibration(lake_premium=0.2, river_premium=0.5)
    steps = hydro_steps(pd.Series({"lake": "NO", "river": "SE"}), own)
    for name, spread, premium in (("lake", own.lake_spread, 0.2), ("river", own.river_spread, 0.5)):
        curve = steps[steps["unit"] == name]
        share, factor = curve["share"], np.log1p(curve["premium"])
        assert share @ curve[["cost", "premium"]].to_numpy() == approx(0, abs=1e-4)
        # The steps cut off the tails.
        assert (share @ curve["cost"] ** 2) ** 0.5 == approx(spread, rel=0.07)
        assert (share @ (factor - share @ factor) ** 2) ** 0.5 == approx(premium, rel=0.07)
        assert curve["efficiency"].iloc[[0, -1]].tolist() == approx([1, own.peak_efficiency])

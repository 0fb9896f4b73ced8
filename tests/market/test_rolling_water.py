"""Water values without foresight."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.market.water.futures import Futures, bearing
from reserveflow.market.water.outlook import stage_lengths
from reserveflow.system.tables import complete
from tests.small import audited, hours, solve, system, unit, water_for

ROLLING = {"method": "rolling", "blocks_per_week": 2, "local_reserve": 0, "longest_run": 1}
WEEKS = pd.RangeIndex(1, 53)


def past(*years):
    return pd.concat({2000 + n: pd.DataFrame({"hydro": mw}, WEEKS) for n, mw in enumerate(years)})


def valley(days=7, years=(75,), level=0.5, costs=(20, 40, 80), inflow=75.0):
    """A load of 200 MW, and three plants of 50 MW. At 75 MW of inflow, the third is marginal."""
    times = hours(24 * days)
    units = {"hydro": unit("A", 300, 0)}
    units |= {f"plant {n}": unit("A", 50, cost) for n, cost in enumerate(costs)}
    return system(
        units,
        {"A": [200] * len(times)},
        reservoirs=pd.DataFrame({"capacity": 1e6, "initial_level": level * 1e6}, ["hydro"]),
        inflow=pd.DataFrame({"hydro": inflow}, times),
        past_inflow=past(*years),
    )


def first_value(grid, **water):
    return water_for(grid, **ROLLING | water).table["water_value"].iloc[0]


@pytest.mark.parametrize(
    ("years", "level", "value"),
    [
        ((75,), 0.5, 80),
        ((125,), 0.5, 40),
        ((75,), 0.9, 40),  # 400 GWh above normal is 46 MW over the year
        ((75, 125, 175), 0.5, (80 + 40 + 20) / 3),  # the mean year alone would give 40
    ],
)
def test_water_is_worth_the_plant_that_it_displaces_in_each_future(years, level, value):
    # The pull towards the normal level moves a value by at most 0.02 a week.
    assert first_value(valley(years=years, level=level)) == approx(value, abs=52 * 0.02)


def test_the_risk_of_spill_lowers_the_value_of_water_in_a_full_reservoir():
    """At 90 %, half of the inflow is lost, so a stored MWh makes a part of the next one spill."""
    full, low = (valley(level=level) for level in (0.9, 0.5))
    assert first_value(full, spill_above=0.8) < first_value(full) - 1
    assert first_value(low, spill_above=0.8) == approx(first_value(low))


def test_water_is_cheaper_behind_a_congested_corridor():
    """The north can send 100 MW of its inflow of 150, and displaces a cheap plant with the rest."""
    times = hours(168)
    units = {"hydro": unit("N", 400, 0), "peat": unit("N", 100, 10), "gas": unit("S", 400, 80)}
    tables = {
        "reservoirs": pd.DataFrame({"capacity": 1e6, "initial_level": 5e5}, ["hydro"]),
        "inflow": pd.DataFrame({"hydro": 150.0}, times),
        "past_inflow": past(150),
    }
    load = {"N": [100] * 168, "S": [300] * 168}
    values = [first_value(system(units, load, ntc=ntc, **tables)) for ntc in (100, 300)]
    assert values == approx([10, 80], abs=52 * 0.02)


def test_a_premium_lets_the_value_fall_by_degrees_as_inflow_rises():
    """Without one it stays at 80. The dear half of the turbines bids 1.25 times the value."""
    steps = pd.DataFrame({"unit": "hydro", "share": [0.3, 0.7], "premium": [0, 0.25]})
    values = [
        first_value(replace(grid, hydro_steps=complete("hydro_steps", steps)))
        for grid in (valley(years=(75,)), valley(years=(95,)))
    ]
    assert values == approx([80, 80 / 1.25], abs=2)


def test_values_follow_the_days_fuel_prices():
    grid = valley(days=8)
    day = np.arange(len(grid.times)) // 24
    dearer = pd.DataFrame({"plant 2": np.where(day < 3, 80.0, 100.0)}, grid.times)
    values = water_for(replace(grid, marginal_cost=dearer), **ROLLING, slope=0).table["water_value"]
    assert values[[2, 3, 7]].tolist() == approx([80, 100, 100], abs=1.5)


def test_the_regression_finds_what_recent_inflow_announces():
    """Each year is wet or dry throughout."""
    slopes = bearing(np.array([10.0, -10.0]).repeat(52).reshape(2, 52, 1))
    assert slopes[10, [0, 15, 24]].tolist() == approx([1, 1, 0.4])

    grid = valley(days=70, years=(65, 85), inflow=95.0)
    futures = Futures(grid, load_config({"water": {"inflow_signal": 0.5}}).water)
    assert futures.ahead(0, 60)[:, 55, 0].tolist() == [75, 75]
    assert futures.ahead(8 * 168, 2)[:, 0, 0].tolist() == approx([65 + 30 / 2, 85 + 10 / 2])


def test_the_snow_tells_a_share_of_the_coming_flood_as_it_falls():
    """Every week brings 20 MW more than any past year. The series begins in the second week."""
    grid = valley(days=52 * 7, inflow=95.0)
    futures = Futures(grid, load_config({"water": {"snow_signal": 0.5}}).water)
    in_january, in_june, in_december = (
        futures.ahead(week * 168, 52)[0, :, 0] - 75 for week in (2, 22, 48)
    )
    assert in_january == approx([0] * 12 + [0.5 * 20 * (1 - 12 / 24)] * 16 + [0] * 24)
    assert in_june == approx([0.5 * 20] * 8 + [0] * 44)
    assert in_december == approx(0)  # that flood lies beyond the series


def test_the_stages_cover_the_horizon():
    assert stage_lengths(52) == [1, 1, 2, *[4] * 12]
    assert [sum(stage_lengths(weeks)) for weeks in (2, 3, 53, 104)] == [2, 3, 53, 104]


def test_future_inflow_and_fuel_prices_change_no_earlier_price():
    random, days, known = np.random.default_rng(3), 17, 10 * 24
    grid = valley(days, years=[random.uniform(40, 160, 52) for _ in range(5)])
    times = grid.times
    grid = replace(
        grid,
        load=grid.load * random.uniform(0.6, 1.3, (len(times), 1)),
        marginal_cost=pd.DataFrame({"plant 1": random.uniform(30, 60, len(times))}, times),
    )
    later = np.where(np.arange(len(times)) < known, 1.0, 3.0)[:, None]
    base = solve(grid, water=ROLLING)["price"]
    for table in ("inflow", "marginal_cost"):
        other = replace(grid, **{table: getattr(grid, table) * later})
        price = solve(other, water=ROLLING)["price"]
        assert price[:known].equals(base[:known]), table
        assert (price - base)[known:].abs().mean(axis=None) > 0.1, table
    wetter = replace(grid, inflow=grid.inflow * later)
    assert not solve(wetter)["price"][:known].equals(solve(grid)["price"][:known])  # foresight


def test_a_later_period_starts_where_the_coarse_market_left_the_reservoirs(tmp_path):
    grid = valley(days=9, inflow=500.0)
    schedule = audited(tmp_path, grid, water=ROLLING, period={"start": "2030-01-15"})
    guide = water_for(grid, **ROLLING).guide_at(schedule.times).iloc[0, 0]
    assert guide > 0.5e6 + 8 * 24 * 300 - 1
    first = schedule["level"].iloc[0, 0] + schedule["release"].iloc[0, 0] - 500
    assert first == approx(guide)


def test_rolling_values_need_past_years():
    grid = replace(valley(), past_inflow=past(75)[:0])
    with pytest.raises(InputError, match=r"past_inflow\.csv"):
        water_for(grid, **ROLLING)


def test_foresight_obeys_the_optional_inputs():
    """At 75 MW of inflow water is worth 80. Each input takes the third plant's place or price."""
    grid = valley()
    one = pd.DataFrame(1.0, grid.times, ["x"])
    abroad = grid.neighbours.reindex(["x"]).assign(
        zone="A", import_max=0.0, export_max=0.0, price=0.0
    )
    steps = pd.DataFrame([{"unit": "hydro", "share": 1.0, "efficiency": 0.9, "cost": 5.0}])
    for changes, value in [
        ({"marginal_cost": 70 * one.set_axis(["plant 2"], axis=1)}, 70),
        ({"must_run": one.set_axis(["plant 2"], axis=1)}, 40),
        ({"neighbours": abroad, "trade": 50 * one}, 40),
        ({"neighbours": abroad.assign(import_max=50.0, price=55.0)}, 55),
        ({"hydro_steps": complete("hydro_steps", steps)}, (80 - 5) * 0.9),
    ]:
        assert first_value(replace(grid, **changes), method="foresight") == approx(value, abs=0.05)


@pytest.mark.parametrize("method", ["rolling", "foresight"])
def test_a_longer_interval_values_water_less_often_and_keeps_its_balance(method):
    """Water is worth 80. Hydro runs 25 MW above or below its inflow, for a step of 96 hours."""
    grid = valley(days=58)
    weekly, monthly = (
        water_for(grid, **ROLLING | {"method": method, "interval": weeks}).table for weeks in (1, 4)
    )
    step = pd.Timedelta(days=4 if method == "rolling" else 28)
    assert monthly["time"].diff().iloc[1] == step
    assert monthly["water_value"].to_numpy() == approx(80, abs=1)
    assert monthly["guide_level"].iloc[-1] == approx(weekly["guide_level"].iloc[-1], abs=25 * 96)

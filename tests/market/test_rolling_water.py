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
    steps = grid.hydro_steps.reindex([0]).assign(unit="hydro", share=1.0, efficiency=0.9, cost=5.0)
    for changes, value in [
        ({"marginal_cost": 70 * one.set_axis(["plant 2"], axis=1)}, 70),
        ({"must_run": one.set_axis(["plant 2"], axis=1)}, 40),
        ({"neighbours": abroad, "trade": 50 * one}, 40),
        ({"neighbours": abroad.assign(import_max=50.0, price=55.0)}, 55),
        ({"hydro_steps": steps}, (80 - 5) * 0.9),
    ]:
        assert first_value(replace(grid, **changes), method="foresight") == approx(value, abs=0.05)

"""What reserve asks of a reservoir, worked by hand. Water is worth 40 EUR/MWh."""

import pandas as pd
import pytest
from pytest import approx

from reserveflow.errors import InputError
from tests.small import audited, failed_checks, hours, in_steps, solve, system, total, unit

ALONG = {"operation": {"reserve_along_curves": True}}
STEPS = pd.DataFrame({"unit": "lake", "share": [0.5, 0.5], "cost": [-10, 10]})


def valley(needs, *, price, level=1e5, inflow=0.0, storable=1.0, lake=(), length=1, **tables):
    """200 MW of turbines, of which a fifth may be reserve, beside plant that sets the `price`."""
    units = {"lake": unit("A", 200, 0, 0.2, carrier="hydro") | dict(lake)}
    units["other"] = unit("A", 1000, price)
    reservoir = {"capacity": 1e6, "initial_level": level, "storable_share": storable}
    return system(
        units,
        {"A": [500] * length},
        [("A", *need) for need in needs],
        reservoirs=pd.DataFrame(reservoir | {"water_value": 40}, ["lake"]),
        inflow=pd.DataFrame({"lake": inflow}, hours(length)),
        **tables,
    )


def first(day, *names):
    return [day[name].iloc[0, 0] for name in names]


@pytest.mark.parametrize("backend", ["arrays", "pypsa"])
@pytest.mark.parametrize(
    ("level", "backing", "held"), [(0, 1, 0), (12, 1, 12), (12, 4, 3), (0, 0, 30)]
)
def test_upward_reserve_has_water_behind_it(tmp_path, backend, level, backing, held):
    grid = valley([(30, 0)], price=10, level=level)
    changes = {"operation": {"storage_backing": backing}, "solver": {"backend": backend}}
    assert first(audited(tmp_path, grid, **changes), "reserve_up") == approx([held])
    longer = failed_checks(tmp_path, grid, operation={"storage_backing": backing + 1})
    assert longer == ({"water_behind_reserve"} if held else set())


@pytest.mark.parametrize("minutes", [60, 15])
def test_a_reservoir_keeps_back_the_water_for_its_reserve(tmp_path, minutes):
    """It starts with plenty, and sells all but 30 MWh. One more would have earned 100 - 40."""
    grid = in_steps(valley([(30, 0)], price=100, level=400, length=3), minutes)
    day = audited(tmp_path, grid, period={"minutes": minutes})
    assert day["level"].iloc[-1, 0] == approx(30)
    assert day["price_up"]["A"].sum() * minutes / 60 == approx(60)


def test_a_river_holds_what_it_spills(tmp_path):
    day = audited(tmp_path, valley([(30, 0)], price=25, level=0, inflow=50, storable=0))
    assert first(day, "output", "reserve_up", "price_up") == approx([20, 30, 25])


SPINS = {"p_min": 80}


@pytest.mark.parametrize(
    ("need", "output", "prices"), [((10, 0), 20, [2 * 15, 0]), ((0, 10), 30, [0, 3 * 15])]
)
def test_turbines_spin_and_draw_water_below_the_water_value(tmp_path, need, output, prices):
    """10 MW take 50 MW online, whose minimum is 20. Each MWh then loses 40 - 25."""
    grid = valley([need], price=25, lake=SPINS)
    day = audited(tmp_path, grid)
    assert first(day, "output", "release", "price_up", "price_down") == approx(
        [output] * 2 + prices
    )
    assert total(day) == approx(500 * 25 + output * 15)


def test_upward_mfrr_comes_from_turbines_at_standstill(tmp_path):
    rules = {"frr": {"providers": {"hydro": {"up": {"share": 0.2, "standstill": True}}}}}
    day = audited(tmp_path, valley([(10, 0)], price=25, lake=SPINS), products=rules)
    assert first(day, "output", "reserve_up") == approx([0, 10])


def test_fcr_takes_its_part_of_the_same_turbines(tmp_path):
    grid = valley([(25, 0, "fcr"), (25, 0, "afrr")], price=25)
    products = {"frr": None, "fcr": {}, "afrr": {"penalty": 100}}
    day = audited(tmp_path, grid, products=products)
    assert first(day, "reserve_fcr_up", "reserve_afrr_up") == approx([25, 15])


@pytest.mark.parametrize(
    ("need", "output", "prices"),
    [
        ((15, 0), 100, [0, 0]),  # the dear stations stand still, and give 20 MW for nothing
        ((30, 0), 90, [44 - 30, 0]),  # the cheap ones must keep 10 MW back
        ((0, 15), 100, [0, 0]),
        ((0, 30), 110, [0, 50 - 44]),  # the dear ones must make 10 MW
    ],
)
def test_each_step_of_a_curve_holds_its_share_alone(tmp_path, need, output, prices):
    """Half of the stations have water at 30, and half at 50. The price is 44."""
    grid = valley([need], price=44, hydro_steps=STEPS)
    assert first(audited(tmp_path, grid), "output", "price_up", "price_down") == approx([100, 0, 0])
    if output != 100:
        caught = "reserve_along_curves" if need[1] else "total_cost"
        assert caught in failed_checks(tmp_path, grid, **ALONG)
    day = audited(tmp_path, grid, **ALONG)
    assert first(day, "output", "price_up", "price_down") == approx([output, *prices])


def test_along_a_curve_the_dear_stations_spin_for_what_the_cheap_ones_cannot_hold(tmp_path):
    """The cheap half sheds 20 MW. For 10 more, 50 MW of the dear half run at 20 + 10."""
    day = audited(tmp_path, valley([(0, 30)], price=44, hydro_steps=STEPS, lake=SPINS), **ALONG)
    assert first(day, "output", "price_down") == approx([130, 3 * (50 - 44)])


def test_bands_that_exceed_the_turbines_are_refused():
    with pytest.raises(InputError, match="minimum load of 'lake' and its shares"):
        solve(valley([(1, 1)], price=44, hydro_steps=STEPS, lake={"p_min": 130}), **ALONG)

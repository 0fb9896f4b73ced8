"""The model that is built once against plain PyPSA, and what holds for any window."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reserveflow.config.changes import Outage
from reserveflow.config.load import load_config
from reserveflow.market.model.extra_functionality import add_market, window_network
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.system.outages import apply_outages
from tests.small import cleared, in_steps, real_system, rich_system, settings, water_for

EVERYTHING = {"operation": {"min_times": True, "ramps": True, "look_ahead": 4}}
RULES = {
    "period": {"minutes": 30},
    "products": {"frr": {"block_hours": 4}},
    "market": {"delivery": "grid", "control_blocks": {"south": {"areas": ["PA", "PB"]}}},
}


def ruled_system(days):
    """In half-hours, with a line out on the second day and a domain that changes every hour."""
    grid, random = rich_system(days), np.random.default_rng(3)
    rows = pd.MultiIndex.from_product([grid.times, ["x", "y"]], names=["time", "element"])
    domain = pd.DataFrame(random.uniform(-0.4, 0.4, (len(rows), 3)), rows, ["P1", "P2", "P3"])
    outage = Outage(corridor="H1-H3", start="2030-01-08T03:00", end="2030-01-08T09:00")
    return in_steps(apply_outages(replace(grid, domain=domain.assign(ram=60.0)), {"x": outage}), 30)


@pytest.mark.parametrize(
    ("make", "overrides"),
    [
        (rich_system, {}),
        (rich_system, EVERYTHING),
        (real_system, {"operation": {"losses": True}}),
        (ruled_system, RULES),
    ],
    ids=["default", "dynamics", "optional inputs", "market rules"],
)
def test_equals_plain_pypsa_on_consecutive_days(make, overrides):
    grid = make(days=3)
    horizon, past = Horizon(grid, water_for(grid), settings(**overrides), "test"), {}
    for day in range(3):
        hours = grid.times[horizon.day * day : horizon.day * (day + 1)]
        window = horizon.window(hours, past)
        n = window_network(horizon.data, window)
        outcome = n.optimize(
            extra_functionality=partial(add_market, data=horizon.data, window=window),
            include_objective_constant=False,
            log_to_console=False,
        )
        results = horizon.solve_day(hours, past)
        assert outcome == ("ok", "optimal")
        assert results["windows"][0, 1] == pytest.approx(n.objective, rel=1e-8)
        past = horizon.after(past, results)


@cache
def horizons():
    grid, config = rich_system(days=2), load_config()
    water = water_for(grid)
    found = {case: Horizon(grid, water, config.case(case), case) for case in config.case_names}
    first = found["regional"].solve_day(grid.times[:4], {})
    return grid, found, found["regional"].after({}, first)


@given(seed=st.integers(0, 10**6), load=st.floats(0.3, 2.5), reserve=st.floats(0, 3))
def test_no_frr_is_cheapest_and_regional_dearest_from_the_same_state(seed, load, reserve):
    grid, found, past = horizons()
    objectives = {}
    for case, horizon in found.items():
        random = np.random.default_rng(seed)
        window = horizon.window(grid.times[4:8], past)
        available = random.uniform(0, 1, window.p_max_available.shape) ** 0.3
        window = replace(
            window,
            load=window.load * load * random.uniform(0.7, 1.3, window.load.shape),
            p_max_available=window.p_max_available * available,
            p_min_available=window.p_min_available * available,
            requirement={key: mw * reserve for key, mw in window.requirement.items()},
        )
        objectives[case] = cleared(horizon, window)[0].solution.objective
    # A requirement also widens what a country may shed free of the tie-break.
    assert objectives["no_frr"] <= objectives["integrated"] + 0.001 * 4 * 3 * 640
    assert objectives["integrated"] <= objectives["regional"] * (1 + 1e-9) + 1e-6


def test_a_missing_number_does_not_drop_its_row():
    grid = rich_system(days=1)
    horizon = Horizon(grid, water_for(grid), settings(), "test")
    window = horizon.window(grid.times, {})
    gaps = {key: values * np.nan for key, values in window.requirement.items()}
    with pytest.raises(ValueError, match=r"a number in \S+ is missing"):
        horizon.model(replace(window, requirement=gaps))

"""Every column of the study's tables, on one system that is cleared by hand.

Areas A and B each have 100 MW of load. A has 80 MW of wind, uniformly distributed, so it expects
40 MW and needs 20 MW each way for a reliability of 50 %. The link carries 50 MW from B to A and
10 MW back.

    unit    energy    up    down reserve
    a       50        6     4
    b       20        1     2

    design        output a, b    up a, b    down a, b    balancing cost when the wind blows
                                                         10       70       0        40       80
    stochastic    40, 130        0, 20      40, 0        400      -2000    10400    -1100    -2000
    co_optimised  10, 150        0, 20      0, 20        30000    -400     40000    0        -400
    by area       10, 150        20, 0      0, 20        11000    -400     21000    0        -400
    X = 0         20, 140        20, 0      20, 0        11000    -1000
    X = 0.2       20, 140        10, 10     18, 2        10700    -940     20700    -300     -940
    X = 1         60, 100        0, 20      10, 10       10400    -700

Winds of 10 and 70 MW are the sample, and the other three are fresh.
"""

from dataclasses import replace
from math import sqrt
from statistics import mean, stdev

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.studies.market_design import wind
from reserveflow.studies.market_design.audit import audit
from reserveflow.studies.market_design.hours import designs_by_hour, make_hours, summarise
from reserveflow.studies.market_design.links import search_links
from reserveflow.studies.market_design.sweeps import make_case, penetration_sweep, surface_sweep
from reserveflow.studies.market_design.wind import Forecast

WINDS = {1: [40], 2: [10, 70], 3: [0, 40, 80]}
STUDENT = {2: 12.7062, 3: 4.30265}
"""The printed 97.5 % quantile of Student's t, by the size of the sample."""
TIMES = pd.date_range("2030-01-07", periods=2, freq="h")
DESIGNS = ["stochastic", "co_optimised", "sequential", "co_optimised_by_area"]
IN_SAMPLE = {
    "expected_cost": [3980, 18360, 8826, 8960],
    "shortfall": [0, 0, 0, 0],
    "shortfall_cost": [0, 0, 0, 0],
    "energy_cost": [4600, 3500, 3800, 3500],
    "reserve_cost": [180, 60, 146, 160],
    "balancing_cost": [-800, 14800, 4880, 5300],
    "reserve_up": [20, 20, 20, 20],
    "reserve_down": [40, 20, 20, 20],
    "day_ahead_gap": [0, 0, 0, 0],
    "load_shed": [0, 15, 5, 5],
    "wind_spilled": [0, 5, 5, 5],
}
FRESH_COSTS = np.array(
    [[15180, 3680, 2780], [43560, 3560, 3160], [24646, 3646, 3006], [24660, 3660, 3260]], float
)


def interval(name, samples):
    """Three columns, with a row for each sample."""
    middle = np.array([mean(sample) for sample in samples])
    half = np.array([STUDENT[len(s)] * stdev(s) / sqrt(len(s)) for s in samples])
    return {name: middle, f"{name}_low": middle - half, f"{name}_high": middle + half}


BY_HAND = {
    "design": DESIGNS,
    **IN_SAMPLE,
    **interval("fresh_cost", FRESH_COSTS),
    **interval("fresh_extra_cost", FRESH_COSTS - FRESH_COSTS[0]),
    "fresh_load_shed": [10 / 3, 40 / 3, 20 / 3, 20 / 3],
    "corridor_room": [0, 0, 12, 20],
}


def assert_table(table, columns):
    pd.testing.assert_frame_equal(
        table.reset_index(drop=True), pd.DataFrame(columns), check_dtype=False, atol=0.05
    )


@pytest.fixture(autouse=True)
def known_wind(monkeypatch):
    """Fixed draws, and the uniform distribution's exact quantiles in place of integrated ones."""
    monkeypatch.setattr(wind, "_portfolio_quantiles", lambda _, sites, levels: sites.sum() * levels)
    monkeypatch.setattr(Forecast, "sample", lambda _, count, rng: np.c_[WINDS[count]] / 80)


@pytest.fixture(scope="module")
def system(small_system):
    offers = {"p_max": 300, "offer_up": 100, "offer_down": 100}
    a = {"zone": "A", "marginal_cost": 50, "offer_up_price": 6, "offer_down_price": 4}
    b = {"zone": "B", "marginal_cost": 20, "offer_up_price": 1, "offer_down_price": 2}
    units = [a | offers | {"carrier": "peak"}, b | offers]
    units.append({"zone": "A", "p_max": 80, "carrier": "wind"})
    return small_system({"A": 100, "B": 100}, units, [("A", "B", "DC", 10, 50)])


@pytest.fixture(scope="module")
def settings_of(configure):
    def settings(*, scenarios=2, shares=(0, 0.2), reserved_share=0.2, **keys):
        offers = [{"carrier": "peak", "share": 0.05, "price": 0.1}]
        surface = {"corridor": "c0", "penetration": 0.4, "capacities": [50, 100], "offers": offers}
        sweep = {"penetrations": [0, 0.4], "margins": [{"area": "A", "alpha": 1, "beta": 1}]}
        sweep |= {"scenarios": scenarios, "surface": surface | {"shares": list(shares)}}
        hours = {"forecast_error": sqrt(1 / 12), "link_shares": list(shares)}
        hours |= {"scenarios": scenarios, "link_scenarios": 2}
        return configure(
            reliability=0.5,
            reserved_share=reserved_share,
            sweep=sweep | {"fresh_scenarios": 3},
            hours=hours | {"fresh_scenarios": 3},
            **keys,
        )

    return settings


@pytest.fixture(scope="module")
def hours_of(system, no_water):
    def hours(settings, second_load):
        load = pd.DataFrame([[100, 100], second_load], TIMES, ["A", "B"], dtype=float)
        two = replace(system, load=load, availability=pd.DataFrame({"u2": 0.5}, TIMES))
        return make_hours(two, TIMES, settings, wind=["wind"], water=no_water)

    return hours


@pytest.fixture
def swept(system, engine):
    def table(sweep, settings):
        # Half the wind, which the sweeps must scale back to 40 % of the load.
        smaller = replace(system, units=system.units.assign(p_max=[300.0, 300.0, 40.0]))
        return sweep(make_case(smaller, settings, wind=["wind"]), settings, engine)

    return table


def test_the_sweep_over_penetration(swept, settings_of):
    table = swept(penetration_sweep, settings_of())
    assert_table(table[4:], {"penetration": 0.4, **BY_HAND})
    # Without wind A imports 50 MW, or 40 MW if a fifth of the link is set aside.
    assert list(table["expected_cost"][:4]) == approx([5500, 5500, 5800, 5500])


def test_the_fourth_design_can_be_left_out(swept, settings_of):
    table = swept(penetration_sweep, settings_of(by_area=False))
    assert_table(table[3:], pd.DataFrame({"penetration": 0.4, **BY_HAND})[:3])
    checks = audit(sweep=table, by_hour=table.rename(columns={"penetration": "time"}))
    assert list(checks["check"]) == ["stochastic_is_cheapest"] * 2


def test_the_surface(swept, settings_of):
    # Unit a now offers 15 MW each way at 5 EUR, and the link is as wide in both directions.
    # X = 0: a holds it all and runs at 15 MW. X = 0.2: b holds 10 MW, or 20 MW on the wider link.
    assert_table(
        swept(surface_sweep, settings_of()),
        {
            "capacity": [50, 50, 100, 100],
            "reserved_share": [0, 0.2, 0, 0.2],
            "expected_cost": [11300, 8930, 11300, 8260],
            "least_cost": [False, True, False, True],
            "shortfall": [10, 0, 10, 0],
            "shortfall_cost": [5000, 0, 5000, 0],
            "energy_cost": [3650, 3800, 3650, 3200],
            "reserve_cost": [150, 130, 150, 60],
            "balancing_cost": [7500, 5000, 7500, 5000],
            "reserve_up": [15, 20, 15, 20],
            "reserve_down": [15, 20, 15, 20],
            "day_ahead_gap": [0, 0, 0, 0],
            "load_shed": [7.5, 5, 7.5, 5],
            "wind_spilled": [7.5, 5, 7.5, 5],
        },
    )


def test_the_least_cost_line_counts_the_shortfall(swept, settings_of):
    # The wind is as expected, so X = 0 is cheaper but for the 5,000 EUR of its shortfall.
    line = swept(surface_sweep, settings_of(scenarios=1, shares=[0, 1]))[:2]
    assert list(line["expected_cost"]) == approx([3800, 5060])
    assert list(line["least_cost"]) == [False, True]


def test_the_hours(hours_of, settings_of, engine):
    settings = settings_of()
    table = designs_by_hour(hours_of(settings, [100, 150]), settings, pd.Series({"c0": 0}), engine)
    assert_table(table[:4], {"time": TIMES[0], **BY_HAND})
    best = table.loc[4, ["design", "expected_cost", "corridor_room"]]
    assert list(best) == approx(["sequential_best_shares", 9000, 0])
    # In the second hour b makes 50 MW more, whatever the design.
    assert list(table["time"][5:]) == [TIMES[1]] * 5
    assert list(table["expected_cost"][5:]) == approx(list(table["expected_cost"][:5] + 1000))


def test_the_means_over_hours():
    by_hour = pd.DataFrame({"time": np.repeat([1, 2, 3], 2), "design": DESIGNS[::2] * 3})
    measures = [name for name in BY_HAND if name != "design"]
    for factor, name in enumerate(measures, start=1):
        by_hour[name] = factor * np.array([1.0, 2, 2, 4, 6, 15])
    by_hour["fresh_cost"] = [10.0, 11, 20, 24, 60, 70]
    by_hour["fresh_extra_cost"] = [0.0, 1, 0, 4, 0, 10]
    means = {name: [3 * factor, 7 * factor] for factor, name in enumerate(measures, start=1)}
    room = means.pop("corridor_room")
    assert_table(
        summarise(by_hour),
        {"design": DESIGNS[::2], "hours": 3, **means}
        | interval("fresh_cost", [[10, 20, 60], [11, 24, 70]])
        | interval("fresh_extra_cost", [[0, 0, 0], [1, 4, 10]])
        | interval("fresh_saving", [[1, 4, 10], [0, 0, 0]])
        | {"corridor_room": room},
    )


def test_the_links(hours_of, settings_of, engine):
    # With 50 MW more load in A, the second hour costs 11,200, 11,326 and 12,430 EUR.
    settings = settings_of(reserved_share=1, scenarios=1)
    assert_table(
        search_links(hours_of(settings, [150, 100]), pd.Index(["c0"]), settings, engine),
        {
            "corridor": "c0",
            "reserved_share": [0, 0.2, 1],
            "best": [False, True, False],
            "rival": [True, False, False],
            **interval("saving", [[930, 1230], [1104, 1104], [0, 0]]),
            "expected_cost": [(9000 + 11200) / 2, (8826 + 11326) / 2, (9930 + 12430) / 2],
            "shortfall": 0,
            "shortfall_cost": 0,
        },
    )


def test_a_links_saving_counts_the_shortfall(system, settings_of, no_water, engine):
    # Unit a offers 15 MW each way. At X = 0 that leaves 10 MW unmet, and costs as on the surface.
    # At X = 0.2 only 2 MW of down reserve can cross, so 3 MW are unmet: 134 EUR of reserve,
    # 3,800 of energy, and balancing at 10,700 or -790.
    units = system.units.assign(offer_up=[15.0, 100, 0], offer_down=[15.0, 100, 0])
    half = pd.DataFrame({"u2": 0.5}, system.times)
    scarce, settings = replace(system, units=units, availability=half), settings_of()
    hours = make_hours(scarce, scarce.times, settings, wind=["wind"], water=no_water)
    table = search_links(2 * hours, pd.Index(["c0"]), settings, engine)
    assert list(table["expected_cost"]) == approx([11300, 8889])
    assert list(table["shortfall"]) == approx([10, 3])
    assert list(table["shortfall_cost"]) == approx([5000, 1500])
    assert list(table["saving"]) == approx([8889 + 1500 - 11300 - 5000, 0])


@pytest.mark.parametrize(
    ("row", "column", "change", "check", "violation"),
    [
        (1, "expected_cost", 3970 - 18360, "stochastic_is_cheapest", 10 / 10_000),
        (0, "expected_cost", 20_000 - 3980, "stochastic_is_cheapest", 1 - 8826 / 20_000),
        (3, "reserve_up", -2, "area_requirements", 2),
        (3, "reserve_down", 3, "area_requirements", 3),
        (2, "shortfall", 4, "area_requirements", 4),
    ],
)
def test_the_audit_finds_a_wrong_figure(row, column, change, check, violation):
    right = pd.DataFrame({"penetration": 0.4, "time": TIMES[0], **BY_HAND})
    wrong = right.copy()
    wrong.loc[row, column] += change
    for case, tables in (("sweep", (wrong, right)), ("hours", (right, wrong))):
        failed = audit(sweep=tables[0], by_hour=tables[1]).query("not passed")
        assert failed[["case", "check"]].to_numpy().tolist() == [[f"market_design {case}", check]]
        assert failed["worst_violation"].item() == approx(violation)

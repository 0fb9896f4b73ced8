"""The value of opening a link to reserve, worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.procurement import CableValues
from reserveflow.errors import InputError
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.cables import value_cables
from reserveflow.studies.procurement.report import cables
from tests.small import hours, rich_system, settings, solve, system, unit, water_for

CLOSED = {"cap_between_regions": 0, "local_share": 0}


def two_cables(needs):
    """Reserve costs 2 in A and 12 in B, and energy the same. B needs `needs` MW on each day."""
    units = {"hydro": unit("A", 500, 30, 0.5, reserve_cost=2)}
    units["gas"] = unit("B", 500, 30, 0.5, reserve_cost=12)
    times = hours(24 * len(needs))
    links = {"from_zone": "A", "to_zone": "B", "type": "DC", "ntc_backward": 0}
    return system(
        units,
        {"A": [100] * len(times), "B": [100] * len(times)},
        corridors=pd.DataFrame(links | {"ntc_forward": [200, 20, 0]}, ["wide", "thin", "out"]),
        hourly_requirements=pd.DataFrame({"B up": np.repeat(needs, 24)}, times),
    )


def values(grid, days, market=CLOSED, **overrides):
    own = CableValues(days=days, shares=[1, 0.1, 0.3])
    reference = solve(grid, market, **overrides)
    return value_cables(grid, water_for(grid), settings(market, **overrides), reference, own)


@pytest.mark.parametrize("look_ahead", [0, 24])
def test_a_link_saves_the_gap_in_reserve_cost_on_what_it_can_carry(look_ahead):
    tables = values(two_cables([50, 50]), 9, operation={"look_ahead": look_ahead})
    per_mw = 48 * (12 - 2 - 0.001)
    table = tables["cable_values"].set_index("corridor")
    assert table["value"].tolist() == approx([50 * per_mw, 20 * per_mw, 0])
    assert table["best_share"].tolist() == [0.3, 1, 0]
    assert table["value_low"].equals(table["value"]) and (table["days"] == 2).all()
    assert tables["cable_shares"]["value"][:6].tolist() == approx(
        per_mw * np.array([20, 50, 50, 2, 6, 20])
    )


def test_sampled_days_stand_for_the_period_with_an_interval():
    tables = values(two_cables([0, 40, 0, 42]), 2)  # it takes the second and the fourth
    wide, per_mw = tables["cable_values"].iloc[0], 96 * 9.999
    assert wide["value"] == approx(41 * per_mw)
    assert wide["value_high"] - wide["value"] == approx(12.706 * 0.5**0.5 * per_mw, rel=1e-4)

    tables |= {"costs": pd.DataFrame({"case": ["x"], "hours": 96})}
    tables |= {"daily_costs": pd.DataFrame({"case": "x", "time": hours(2)})}
    tables |= {"reserves": tables["costs"], "savings": tables["costs"].assign(saving=1)}

    def shown_at(cap):
        config = {"reference_case": "x", "cases": {"x": {"cap_between_regions": cap}}}
        return next(cables.blocks(Run(tables, config, None, frozenset(), [])))

    assert shown_at(0.1).headings[1] == "Value at a cap of 10\xa0%"
    assert shown_at(0.1).rows[0][:3] == ["wide", "19.2", "39.4"]
    shown = shown_at(1)
    assert shown.headings[1] == "Value at a cap of 100\xa0%"
    assert "thousand EUR over 96 hours" in shown.title
    assert shown.rows[0] == ["wide", "39.4", "30.7", "48.0", "0.0", "30.0"]


def test_the_value_counts_from_the_cap_that_the_reference_case_has():
    table = values(two_cables([50]), 1, CLOSED | {"corridor_caps": {"wide": 0.2}})["cable_values"]
    assert table["value"].tolist() == approx([240 * 9.999, 240 * 9.999, 0])


@pytest.mark.parametrize(
    ("listed", "product", "mw"),
    [
        ([{"corridors": ["wide"], "cap": 0.2}], {}, [10, 10, 0]),
        ([{"corridors": ["out"]}], {}, [50, 20, 0]),
        ([{"corridors": ["out"]}], {"corridor_cap": 0.15}, [30, 3, 0]),
        ([], {}, [0, 0, 0]),
    ],
)
def test_a_link_joins_the_borders_on_which_a_product_is_traded(listed, product, mw):
    market = {"cap_between_regions": 0.25, "local_share": 0, "exchange": {"frr": listed}}
    table = values(two_cables([50]), 1, market, products={"frr": product})["cable_values"]
    assert table["value"].tolist() == approx(24 * 9.999 * np.array(mw))
    assert (table["share"] == 1).all()


def test_it_needs_a_link_between_regions():
    grid = two_cables([50])
    with pytest.raises(InputError, match="DC corridor between two regions"):
        values(replace(grid, zones=grid.zones.assign(region="one")), 1)


def test_a_day_recalled_from_a_schedule_is_the_day_that_was_solved():
    grid, operation = rich_system(), {"min_times": True, "ramps": True}
    schedule = solve(grid, operation=operation)
    horizon = Horizon(grid, water_for(grid), settings(operation=operation), "test")
    again = horizon.solve_day(grid.times[48:], horizon.recall(schedule, grid.times[48]))
    assert again["windows"][0, 1] == approx(schedule.windows["objective"].iloc[2])

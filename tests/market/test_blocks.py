"""Reserve blocks of several hours, and control blocks of several areas."""

from dataclasses import replace

import pandas as pd
import pytest

from reserveflow.errors import InputError
from reserveflow.studies.procurement.tables.rules import rule_costs
from tests.small import (
    audited,
    failed_checks,
    hours,
    in_steps,
    settings,
    solve,
    system,
    tables_of,
    total,
    unit,
)

TWO_HOURS = {"products": {"frr": {"block_hours": 2}}}


def two_providers():
    """The cheap unit has room for the 20 MW in every hour but the second."""
    units = {"cheap": unit("A", 100, 10, 1.0), "dear": unit("A", 100, 50, 1.0, reserve_cost=5)}
    return system(units, {"A": [50, 100, 50, 50]}, [("A", 20, 0)])


def test_a_provider_holds_the_same_reserve_through_a_block(tmp_path):
    grid = two_providers()
    hourly = audited(tmp_path, grid, {"reserve_blocks": False}, **TWO_HOURS)
    assert hourly["reserve_up"]["dear"].tolist() == pytest.approx([0, 20, 0, 0])
    assert failed_checks(tmp_path, grid, **TWO_HOURS) == {"reserve_blocks"}
    blocked = audited(tmp_path, grid, **TWO_HOURS)
    assert blocked["reserve_up"]["dear"].tolist() == pytest.approx([20, 20, 0, 0])
    assert blocked["price_up"]["A"].tolist() == pytest.approx([5, 5, 0, 0])

    cases = {"blocked": blocked, "hourly": hourly}
    costs = pd.concat([tables_of(grid, s)["costs"].assign(case=n) for n, s in cases.items()])
    table = rule_costs(costs, {name: schedule.settings for name, schedule in cases.items()})
    assert table.to_numpy().tolist() == [["blocked", "hourly", "reserve_blocks", 100, 0, 0]]


def test_a_block_is_bought_at_its_highest_requirement(tmp_path):
    needed = pd.DataFrame({"A up": [10.0, 0, 5, 30]}, hours(4))
    grid = replace(two_providers(), hourly_requirements=needed)
    schedule = audited(tmp_path, grid, **TWO_HOURS)
    assert schedule["reserve_up"].sum(axis="columns").tolist() == pytest.approx([10, 10, 30, 30])


def test_blocks_count_hours_at_any_step_and_bind_storage(tmp_path):
    battery = pd.DataFrame([{"zone": "A", "carrier": "battery", "p_max": 8, "capacity": 80}], ["b"])
    grid = system(
        {"gas": unit("A", 100, 10, 1.0, reserve_cost=5)},
        {"A": [50, 108]},
        [("A", 8, 0)],
        storage=battery,
    )
    grid = in_steps(replace(grid, storage=grid.storage.assign(reserve_cost=1.0)), 30)
    how = {"period": {"minutes": 30}, "penalties": {"unprovided_frr": 100}}
    assert audited(tmp_path, grid, **how)["storage_reserve_up"]["b"].tolist() == [8, 8, 0, 0]
    assert (
        audited(tmp_path, grid, **how, **TWO_HOURS)["storage_reserve_up"]["b"].tolist() == [0] * 4
    )


@pytest.mark.parametrize("length", [5, 1.5, 48])
def test_a_block_must_divide_the_day(length):
    with pytest.raises(InputError, match="divides 24"):
        settings(products={"frr": {"block_hours": length}})


def three_areas():
    """A chain. Reserve costs 1 in A, 4 in B and 9 in C, which need 0, 20 and 60 MW."""
    units = {
        z: unit(z, 500, 10, 0.5, reserve_cost=c) for z, c in zip("ABC", (1, 4, 9), strict=True)
    }
    ends = {"from_zone": ["A", "B"], "to_zone": ["B", "C"], "type": "DC"}
    corridors = pd.DataFrame(ends | {"ntc_forward": 1000, "ntc_backward": 1000}, ["AB", "BC"])
    needs = [("B", 20, 0), ("C", 60, 0)]
    return system(units, {"A": 100, "B": 100, "C": 300}, needs, corridors=corridors)


def test_a_control_block_keeps_half_of_its_requirement_on_its_cheapest_area(tmp_path):
    grid, free = three_areas(), {"local_share": 0}
    market = free | {"control_blocks": {"south": {"areas": ["B", "C"]}}}
    anywhere = audited(tmp_path, grid, free)
    assert failed_checks(tmp_path, grid, market) == {"control_blocks"}
    schedule = audited(tmp_path, grid, market)
    assert schedule["reserve_up"].iloc[0].tolist() == pytest.approx([40, 40, 0])
    assert total(schedule) - total(anywhere) == pytest.approx(40 * (4 - 1))
    # One more MW is half bought in A and half in B, and B's provider earns its cost.
    assert schedule["price_up"].iloc[0].tolist() == pytest.approx([1, 2.5, 2.5], abs=0.01)
    assert schedule["provider_price_up"].iloc[0, :2].tolist() == pytest.approx([1, 4], abs=0.01)
    row = tables_of(grid, schedule)["control_blocks"].iloc[0]
    assert row.tolist() == pytest.approx(["south", "frr", "up", 80, 40, 0.5, 0.5])


def test_sharing_does_not_lower_the_half_that_a_control_block_keeps(tmp_path):
    """B and C count the same 20 MW, which spares A's reserve. C still holds 30 of its 60."""
    market = {"local_share": 0, "control_blocks": {"far": {"areas": ["C"]}}}
    sharing = {"sharing": [{"areas": ["B", "C"], "limit": 20}]}
    apart, shared = (audited(tmp_path, three_areas(), m) for m in (market, market | sharing))
    assert apart["reserve_up"].iloc[0].tolist() == pytest.approx([50, 0, 30])
    assert shared["reserve_up"].iloc[0].tolist() == pytest.approx([30, 0, 30])


def test_a_blocks_own_requirement_is_shared_among_its_areas(tmp_path):
    block = {"areas": ["B", "C"], "up": 40, "down": 8, "local_share": 0.25}
    grid = three_areas()
    grid = replace(grid, load=grid.load.assign(B=300.0, C=100.0))
    schedule = audited(tmp_path, grid, {"local_share": 0, "control_blocks": {"s": block}})
    assert schedule["requirement_up"].iloc[0].tolist() == pytest.approx([0, 10, 30])
    assert schedule["requirement_down"].iloc[0].tolist() == pytest.approx([0, 6, 2])  # by load
    assert schedule["reserve_up"].iloc[0].tolist() == pytest.approx([30, 10, 0])


def test_control_blocks_name_known_areas_once():
    with pytest.raises(InputError, match="no area named 'D'"):
        solve(three_areas(), {"control_blocks": {"x": {"areas": ["D"]}}})
    with pytest.raises(InputError, match="lists the area B twice"):
        settings({"control_blocks": {"x": {"areas": ["B"]}, "y": {"areas": ["B"]}}})

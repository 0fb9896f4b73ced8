"""A period in independent parts, and what meets at their joins."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import reserveflow
from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.market.results.export import write_schedule
from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.water.values import WaterValues
from reserveflow.system.io import write_system
from reserveflow.system.period import parts
from reserveflow.system.tables import complete
from tests.calls import run
from tests.small import (
    audit,
    audited,
    hours,
    real_system,
    rich_system,
    settings,
    solve,
    system,
    tables_of,
    total,
    unit,
    water_for,
)


def period(**keys):
    return load_config({"period": keys}).period


def test_the_parts_cover_each_day_once_and_run_in_on_the_days_before():
    times = hours(24 * 11)
    found = [piece for (piece,) in parts(times, period(parts=4))]
    assert [len(piece.steps) / 24 for piece in found] == [2, 3, 3, 3]
    assert found[0].steps.append([piece.steps for piece in found[1:]]).equals(times)
    assert [len(piece.run_in) / 24 for piece in found] == [0, 2, 2, 2]
    assert found[3].run_in.equals(found[2].steps[24:])
    with pytest.raises(InputError, match=r"period\.parts.*at most 11"):
        parts(times, period(parts=12))


def test_sample_weeks_in_parts_give_the_very_same_result():
    grid = rich_system(16)
    whole, split = (solve(grid, period={"sample_weeks": 2, "parts": n}) for n in (1, 8))
    pd.testing.assert_frame_equal(whole["output"], split["output"])
    assert not split.joins


def test_joined_parts_pass_the_audit_under_every_rule_that_links_days(tmp_path):
    grid, rules = real_system(6), {"look_ahead": 6, "ramps": True, "min_times": True}
    more = {"operation": rules, "products": {"frr": {"block_hours": 4, "timezone": "Europe/Oslo"}}}
    split = audited(tmp_path, grid, period={"parts": 2, "start": "2030-01-08"}, **more)
    assert split.joins["level"].index.tolist() == [pd.Timestamp("2030-01-10")]
    split = audited(tmp_path, grid, period={"parts": 3}, **more)
    assert total(split) == pytest.approx(total(solve(grid, **more)), rel=5e-3)
    saved = read_schedule(tmp_path / "case.nc")
    assert tables_of(grid, saved)["costs"]["total"].item() == pytest.approx(total(split))


def test_a_late_part_starts_from_the_guide_level_and_not_the_initial_one():
    grid = rich_system(8)
    grid = replace(grid, reservoirs=grid.reservoirs.assign(initial_level=5000.0, water_value=30.0))
    water = WaterValues(water_for(grid).table.assign(guide_level=9000.0))
    horizon = Horizon(grid, water, settings(period={"parts": 2}), "test")
    starts = grid.times[:24], horizon.parts[1][0].run_in[:24]
    assert [horizon.window(day, {}).level_before.item() for day in starts] == [5000, 9000]


def test_stored_energy_that_vanishes_at_a_join_is_credited(tmp_path):
    """Power costs 10 on two days and 50 after. The store fills, and no later part knows of it."""
    price = np.repeat([50.0, 10, 10] + [50] * 4 + [10] * 7, 24)
    store = {"zone": "A", "carrier": "battery", "p_max": 10, "capacity": 2000, "efficiency": 0.81}
    grid = system(
        {"gas": unit("A", 500, 0)},
        {"A": [100] * len(price)},
        marginal_cost=pd.DataFrame({"gas": price}, hours(len(price))),
        storage=complete("storage", pd.DataFrame([store], ["store"])),
    )
    split = audited(tmp_path, grid, period={"parts": 2}, operation={"carry_storage": True})
    jump = split.joins["stored"].iloc[0, 0] - split["stored"].iloc[7 * 24 - 1, 0]
    assert abs(jump) > 10
    assert total(split) == pytest.approx(split["output"]["gas"] @ price + jump * 0.9 * 50)
    assert tables_of(grid, split)["welfare"].iloc[:, 1:6].sum(axis=None) == pytest.approx(
        -total(split)
    )
    forgotten = split.joins | {"stored": split.joins["stored"] - jump}
    write_schedule(replace(split, joins=forgotten), grid, tmp_path / "case.nc")
    checks = audit(tmp_path / "case.nc", grid, split.settings)
    assert set(checks.index[~checks["passed"]]) == {"storage", "total_cost"}


@pytest.mark.slow
def test_the_workflow_solves_each_part_in_a_job_of_its_own(tmp_path):
    grid = rich_system(5)
    write_system(grid, tmp_path / "system")
    config = {
        "period": {"parts": 2},
        "cases": {"no_frr": None},
        "cable_values": {"days": 5, "shares": [0.1]},
    }
    config |= {"demand_response": {"countries": ["CC"]}, "overrides": {"scale_load": 1.3}}
    run(
        tmp_path,
        config | {"system": "system", "studies": ["procurement"]},
        *(f"results/default/tables/{name}.csv" for name in ("audit", "cable_values")),
    )
    logs = tmp_path / "results/default/logs/solve_part"
    solves = {log.parent.relative_to(logs).as_posix() for log in logs.rglob("2.log")}
    assert solves == {"before_response/regional", "before_response/integrated", "regional"}
    ours, theirs = reserveflow.solve(grid, config), reserveflow.load_results(logs.parents[1])
    pd.testing.assert_frame_equal(ours.table("costs"), theirs.table("costs"))
    pd.testing.assert_frame_equal(ours.table("cable_shares"), theirs.table("cable_shares"))
    assert len(list(logs.parent.glob("sample_cables/*.log"))) == 2

from dataclasses import replace

import pytest

from tests.small import audited, example, solve, system, total, unit

MESHED_NO_FRR = 3736299.34


def test_a_rounded_ptdf_does_not_freeze_the_grid(tmp_path):
    grid = example("meshed")
    ptdf = grid.ptdf.round(3)
    ptdf.loc["H1-H2", "H2"] += 0.001  # as when each entry is rounded by itself
    schedule = audited(tmp_path, replace(grid, ptdf=ptdf), {"reserves": False})
    assert total(schedule) == pytest.approx(MESHED_NO_FRR, rel=1e-3)


def test_ignoring_the_ptdfs_can_only_be_cheaper(tmp_path):
    schedule = audited(tmp_path, example("meshed"), {"reserves": False, "flow_based": False})
    assert total(schedule) < MESHED_NO_FRR - 1000


def test_load_is_shed_where_plant_is_lacking():
    units = {"a": unit("A", 100, 10), "b": unit("B", 100, 10)}
    for load, shed in (({"A": 60, "B": 170}, [0, 30]), ({"A": 170, "B": 60}, [30, 0])):
        assert solve(system(units, load, ntc=500))["shed"].iloc[0].tolist() == pytest.approx(shed)


def test_downward_reserve_abroad_needs_room_towards_its_holder(tmp_path):
    units = {"hydro": unit("A", 500, 60, 0.5), "nuclear": unit("B", 500, 10)}
    grid = system(units, {"A": 300, "B": 100}, [("B", 0, 20)], ntc=100)
    schedule = audited(tmp_path, grid, {"local_share": 0})
    assert schedule["flow"].iloc[0, 0] == pytest.approx(-80)
    assert schedule["held_backward"].iloc[0, 0] == pytest.approx(20)

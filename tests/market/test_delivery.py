"""Room for reserve held by the PTDFs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reserveflow.errors import InputError
from tests.small import (
    audited,
    example,
    failed_checks,
    settings,
    tables_of,
    total,
    triangle,
    unit,
)

OPEN = {"local_share": 0, "cap_between_regions": 1}
GRID = OPEN | {"delivery": "grid"}
UNITS = {"A": unit("A", 1000, 10, 0.5), "B": unit("B", 1000, 50, 0.5, reserve_cost=100)}


def weak_loop(steps=1, **tables):
    """B imports until A-C is full, which takes a third of the transfer and has 100 MW."""
    load = {"A": [0] * steps, "B": [600] * steps, "C": [0] * steps}
    return triangle(UNITS, load, [("B", 60, 0)], ntc=(1000, 1000, 100), **tables)


def test_reserve_takes_room_on_the_loop_too(tmp_path):
    grid = weak_loop()
    by_corridor = audited(tmp_path, grid, OPEN)
    assert by_corridor["output"].iloc[0].tolist() == pytest.approx([300, 300])
    assert failed_checks(tmp_path, grid, GRID) == {"deliverable"}
    schedule = audited(tmp_path, grid, GRID)
    assert schedule["output"].iloc[0].tolist() == pytest.approx([240, 360])
    assert schedule["room_forward"].iloc[0].tolist() == pytest.approx([40, 0, 20])
    assert schedule["room_backward"].iloc[0].tolist() == pytest.approx([0, 20, 0])
    assert total(schedule) - total(by_corridor) == pytest.approx(60 * (50 - 10))
    assert tables_of(grid, schedule)["corridors"]["share_of_hours_full"].tolist() == [0, 0, 1]


def test_it_takes_room_on_a_domains_elements(tmp_path):
    line = {"element": "line", "ram": 100, "A": 0.25, "B": -0.25, "C": 0}
    grid = weak_loop(ptdf=pd.DataFrame(), domain=pd.DataFrame([line]))
    assert audited(tmp_path, grid, OPEN)["output"].iloc[0]["A"] == pytest.approx(200)
    assert failed_checks(tmp_path, grid, GRID) == {"domain"}
    assert audited(tmp_path, grid, GRID)["output"].iloc[0]["A"] == pytest.approx(140)


def test_an_areas_own_reserve_needs_room_to_reach_its_load(tmp_path):
    grid = weak_loop()
    grid = replace(grid, zones=grid.zones.assign(area=["B", "B", "C"], region="one"))
    assert audited(tmp_path, grid, GRID)["output"].iloc[0].tolist() == pytest.approx([240, 360])


def test_no_mix_of_activations_overloads_a_line(tmp_path):
    """Every holder and every contract is called in full or not at all, whichever is worse."""
    grid = example("meshed")
    schedule = audited(tmp_path, grid, {"delivery": "grid", "cap_within_region": 0.3})
    ptdf, zones, flow = grid.ptdf, grid.zones, schedule["flow"][grid.ptdf.index]
    share = grid.load.mean() / grid.load.mean().groupby(zones["area"]).transform("sum")
    of_area = (ptdf * share).T.groupby(zones["area"]).sum().T
    changes = []
    for direction, sign in (("up", 1), ("down", -1)):
        for name, held in schedule[f"reserve_{direction}"].items():
            zone = grid.units.at[name, "zone"]
            changes.append(sign * np.outer(held, ptdf[zone] - of_area[zones.at[zone, "area"]]))
        for way, along in (("forward", 1), ("backward", -1)):
            for name, held in schedule[f"export_{direction}_{way}"].items():
                start, end, kind = grid.corridors.loc[name, ["from_zone", "to_zone", "type"]]
                effect = of_area[zones.at[start, "area"]] - of_area[zones.at[end, "area"]]
                effect += (kind == "DC") * (ptdf[end] - ptdf[start])
                changes.append(sign * along * np.outer(held, effect))
    for way, sign in (("forward", 1), ("backward", -1)):
        worst = sign * flow + sum(np.maximum(sign * change, 0) for change in changes)
        assert (worst - grid.corridors[f"ntc_{way}"]).max(axis=None) < 1e-6
    spare = grid.corridors["ntc_forward"] - flow - schedule["room_forward"]
    assert (spare[schedule["room_forward"] > 1] < 1e-6).any(axis=None)


def test_reserve_that_clears_first_is_deliverable_too(tmp_path):
    schedule = audited(tmp_path, weak_loop(), GRID | {"clearing": "sequential"})
    assert schedule["output"].iloc[0].tolist() == pytest.approx([240, 360])


def test_delivery_by_the_grid_needs_the_ptdfs():
    with pytest.raises(InputError, match="needs the PTDFs"):
        settings(GRID | {"flow_based": False})

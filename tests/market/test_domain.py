"""Flow-based domains in the market."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from reserveflow.errors import InputError
from reserveflow.market.results.schedule import read_schedule
from reserveflow.system.tables import complete
from reserveflow.system.validate import validate_system
from tests.core_domain import HUBS, core_system, published
from tests.small import (
    audited,
    failed_checks,
    hours,
    in_steps,
    system,
    tables_of,
    total,
    triangle,
    unit,
    water_for,
)

UNITS = {"A": unit("A", 1000, 10), "B": unit("B", 1000, 50), "C": unit("C", 1000, 40)}
LINE = {"element": "line", "ram": 100, "A": 0.25, "B": -0.25, "C": 0}


def with_domain(rows, steps=1, **tables):
    load = {"A": [0] * steps, "B": [400] * steps, "C": [0] * steps}
    return triangle(UNITS, load, domain=pd.DataFrame(rows), ptdf=pd.DataFrame(), **tables)


def test_an_element_limits_net_positions_and_has_a_shadow_price(tmp_path):
    """It saves 80 EUR per MW of margin to import from A, and only 40 from C."""
    grid = with_domain([LINE, LINE | {"element": "slack", "ram": 500}])
    schedule = audited(tmp_path, grid)
    assert schedule["output"].iloc[0].tolist() == pytest.approx([200, 200, 0])
    assert schedule["price"].iloc[0].tolist() == pytest.approx([10, 50, 30], abs=0.01)
    table = tables_of(grid, read_schedule(tmp_path / "case.nc"))["elements"].set_index("element")
    assert table["hours_binding"].to_dict() == {"line": 1, "slack": 0}
    assert table["mean_shadow_price"].tolist() == pytest.approx([80, 0], abs=0.01)
    assert total(audited(tmp_path, grid, {"flow_based": False})) == pytest.approx(4000)
    assert failed_checks(tmp_path, grid) == {"domain"}


@pytest.mark.parametrize("minutes", [60, 15])
def test_elements_and_their_ptdfs_change_by_the_hour_and_the_day(tmp_path, minutes):
    times = hours(48)
    rows = [LINE | {"time": time, "ram": 1000} for time in times]
    rows[30] |= {"ram": 100, "A": 0.5, "B": -0.5}
    rows += [
        LINE | {"time": times[40], "element": "other", "ram": 50},
        LINE | {"element": "always", "ram": 150},
    ]
    grid = in_steps(with_domain(rows, 48), minutes)
    schedule = audited(tmp_path, grid, period={"minutes": minutes})
    imported = schedule["output"]["A"].resample("h").mean()
    assert imported.tolist() == pytest.approx([100 if h in (30, 40) else 300 for h in range(48)])
    table = tables_of(grid, schedule)["elements"].set_index("element")
    assert table["hours_binding"].to_dict() == {"line": 1, "other": 1, "always": 46}
    expected = {"line": 40 / 48, "other": 80 / 48, "always": 80 * 46 / 48}
    assert table["mean_shadow_price"].to_dict() == pytest.approx(expected, abs=0.01)
    rows[31]["ram"] = 10
    tighter = in_steps(with_domain(rows, 48), minutes)
    assert failed_checks(tmp_path, tighter, period={"minutes": minutes}) == {"domain"}


@pytest.mark.parametrize(("hubs", "imported"), [({}, 300), ({"in": 0.05, "out": -0.05}, 220)])
def test_a_cable_loads_an_element_by_the_ptdfs_of_its_hubs(tmp_path, hubs, imported):
    """With hubs, 100 MW on the cable take 0.5 - 0.1 of that from the margin; without, nothing."""
    grid = with_domain([LINE | hubs])
    cable = {"from_zone": "A", "to_zone": "B", "type": "DC", "ntc_forward": 100, "ntc_backward": 0}
    cable |= {"from_hub": "in", "to_hub": "out"} if hubs else {}
    corridors = pd.concat([grid.corridors, complete("corridors", pd.DataFrame([cable], ["cable"]))])
    schedule = audited(tmp_path, replace(grid, corridors=corridors))
    assert schedule["output"].iloc[0]["A"] == pytest.approx(imported)


@pytest.mark.parametrize("seed", range(2))
def test_a_market_on_the_real_core_domain_clears_as_one_in_net_positions(samples, tmp_path, seed):
    """The offers are made up. The reference has no corridors, and reads JAO's file by itself."""
    file, positions = published(samples)
    zones, load = positions.index.drop(HUBS), 20_000
    cost = pd.Series(np.random.default_rng(seed).uniform(20, 200, len(zones)), zones)
    units = {zone: unit(zone, 2 * load, cost[zone]) for zone in zones}
    core = core_system(tmp_path / "core", file, units, pd.Series(load, zones))
    schedule = audited(tmp_path, core, operation={"tie_break": 1e-6})

    elements = pd.read_csv(file)
    cable = elements["ALBE"] - elements["ALDE"]
    reference = linprog(
        [*cost, 0],
        A_ub=np.column_stack([elements[zones], cable]),
        b_ub=elements["ram"],
        A_eq=[[1] * len(zones) + [0]],
        b_eq=[0],
        bounds=[(-load, load)] * len(zones) + [(-1000, 1000)],
    )
    shadow_prices = -reference.ineqlin.marginals
    prices = reference.eqlin.marginals[0] - shadow_prices @ elements[zones]
    assert (shadow_prices > 1).sum() >= 8
    assert (schedule["output"].iloc[0] - load).tolist() == pytest.approx(
        list(reference.x[:-1]), abs=0.01
    )
    assert schedule["price"].iloc[0].tolist() == pytest.approx(prices.tolist(), abs=0.01)
    table = tables_of(core, schedule)["elements"].set_index("element")
    found = table["mean_shadow_price"].reindex(core.domain.index.get_level_values("element"))
    assert found.tolist() == pytest.approx(shadow_prices.tolist(), abs=0.01)


def test_water_values_know_the_domain():
    """Behind the element, A's water is more than it can sell; without it, it replaces C's plant."""
    lake = {"reservoirs": pd.DataFrame({"capacity": [1e4]}, ["A"])}
    grid = with_domain([LINE], 24, inflow=pd.DataFrame({"A": 300.0}, hours(24)), **lake)
    assert water_for(grid).table["water_value"].max() < 0.1
    assert water_for(replace(grid, domain=grid.domain[:0])).table[
        "water_value"
    ].min() == pytest.approx(30, abs=0.1)


def beyond_a_hub(**ptdfs):
    """A cheap zone outside the domain feeds zone A over two AC corridors that share a hub."""
    ends = {"from_zone": ["X", "X", "A"], "to_zone": ["A", "A", "B"], "to_hub": ["H", "H", ""]}
    lines = pd.DataFrame(ends, ["one", "two", "inner"])
    lines = lines.assign(type="AC", ntc_forward=[100, 500, 500], ntc_backward=500)
    domain = pd.DataFrame([{"element": "L", "ram": 60, "A": -0.1, "B": 0.0, "H": 0.2} | ptdfs])
    units = {"cheap": unit("X", 900, 10), "dear": unit("A", 900, 80)}
    grid = system(units, {"A": 500, "B": 0, "X": 0}, corridors=lines, domain=domain)
    grid.zones["grid"] = "one"
    return grid


def test_a_hub_on_an_ac_border_stands_for_the_zone_beyond_it(tmp_path):
    """Each MW loads the element by 0.2 at the hub, and by 0.1 as A's import: 60 / 0.3 fit."""
    validate_system(grid := beyond_a_hub())
    assert audited(tmp_path, grid)["output"].iloc[0].tolist() == pytest.approx([200, 300])
    with pytest.raises(InputError, match="count that flow twice"):
        validate_system(beyond_a_hub(X=0.2))

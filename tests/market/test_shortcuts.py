"""A shortcut applies only to what it recognises, and a wrong one stops the run."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

from reserveflow.errors import SolveError
from reserveflow.market.fast import energy
from reserveflow.market.fast.compact.units import OperatingPoints
from reserveflow.market.model import extra_functionality
from reserveflow.market.model.constraints import providers
from reserveflow.market.model.constraints.water import LEVEL
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.simulation.rolling import solve_case
from tests.small import (
    audited,
    hours,
    in_steps,
    rich_system,
    settings,
    solve,
    system,
    total,
    triangle,
    unit,
    water_for,
)

GAS = unit("A", 300, 70, 0.2, count=3, p_min=100, fixed_cost=500, start_cost=3000)
NAMES = pd.Index(["gas"])


@pytest.fixture
def add_part(monkeypatch):
    def add(part):
        monkeypatch.setattr(extra_functionality, "PARTS", (*extra_functionality.PARTS, part))

    return add


@pytest.mark.parametrize("commitment", ["linear", "integer"])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("retired", [{"count": 0}, {"p_max": 0, "p_min": 0}])
def test_retired_plant_changes_nothing(tmp_path, retired, order, commitment):
    units = {"gas": GAS | {"reserve_cost": 1}, "old": GAS | retired, "peak": unit("A", 1000, 200)}
    grid = system(dict(list(units.items())[::order]), {"A": [600] * 3}, [("A", 0, 40)])
    found = total(audited(tmp_path, grid, commitment=commitment))
    assert found == pytest.approx(3 * (600 * 70 + 2 * 500 + 40))


def test_storage_without_power_has_no_level_to_keep(tmp_path):
    store = pd.DataFrame([{"zone": "A", "carrier": "battery", "p_max": 0, "capacity": 80}], ["old"])
    grid = system({"gas": unit("A", 100, 10)}, {"A": [50] * 24}, storage=store)
    assert total(audited(tmp_path, grid)) == pytest.approx(24 * 500)


def test_a_reservoir_keeps_its_ramp_across_midnight_in_short_steps(tmp_path):
    units = {"lake": unit("A", 1000, 0, ramp_limit=0.2), "peak": unit("A", 1000, 200)}
    lakes = pd.DataFrame({"capacity": 1e6, "initial_level": 5e5, "water_value": 30}, ["lake"])
    inflow = pd.DataFrame({"lake": 100.0}, hours(26))
    grid = system(units, {"A": [200] * 24 + [800] * 2}, reservoirs=lakes, inflow=inflow)
    day = audited(tmp_path, in_steps(grid, 30), period={"minutes": 30}, operation={"ramps": True})
    assert day["output"]["lake"][47:].tolist() == pytest.approx([200, 300, 400, 500, 600])


def test_a_corridor_that_the_ptdfs_leave_no_flow_carries_none(tmp_path):
    ptdf = pd.DataFrame([[0, -1, -1], [0, 0, -1]], ["A-B", "B-C"], list("ABC"))
    units = {"cheap": unit("A", 1000, 10), "dear": unit("C", 1000, 50)}
    grid = triangle(units, {"A": 0, "B": 0, "C": 300}, ntc=(200, 200, 200), ptdf=ptdf)
    assert audited(tmp_path, grid)["flow"].iloc[0].tolist() == pytest.approx([200, 200, 0])


def stepped_bids(f, data):
    for service in data.services:
        names, key = service.unit_share.index, service.key
        half = 0.5 * service.unit_share * data.system.capacity[names]
        f.add_variable(f"Generator-dear_{key}", names, cost=15.0)
        lhs = f.of(f"Generator-reserve_{key}", names) - f.of(f"Generator-dear_{key}", names)
        f.add_constraint(f"Generator-bid_step_{key}", lhs, "<=", half)


def symmetric(f, data):
    names = data.services[0].unit_share.index
    lhs = f.of("Generator-reserve_up", names) - f.of("Generator-reserve_down", names)
    f.add_constraint("Generator-symmetric", lhs, "=")


def water_backs_reserve(f, data):
    names = data.system.reservoirs.index
    lhs = f.of("Generator-reserve_down", names, 1e4) - f.of(LEVEL, names)
    f.add_constraint("Generator-backed", lhs, "<=")


def least_level(f, data):
    lhs = f.of(LEVEL, data.system.reservoirs.index)
    f.add_constraint("Generator-least_level", lhs, ">=", lambda w: w.level_before - 100.0)


@pytest.mark.parametrize("part", [stepped_bids, symmetric, water_backs_reserve, least_level])
def test_an_added_constraint_costs_what_it_does_in_pypsa(add_part, part):
    grid = rich_system(days=1)
    lakes = grid.reservoirs.assign(capacity=1e6, initial_level=5e5, water_value=10.0)
    grid = replace(grid, reservoirs=lakes)

    def objective(backend):
        horizon = Horizon(grid, water_for(grid), settings(solver={"backend": backend}), "test")
        return horizon.solve_day(grid.times[8:14], {})["windows"][0, 1]

    without = objective("arrays")
    add_part(part)
    assert without + 100 < objective("arrays") == pytest.approx(objective("pypsa"), rel=1e-9)


def test_a_changed_row_is_not_taken_for_the_known_one(monkeypatch):
    """Upward reserve takes twice its MW of headroom, so 40 MW need 80, and 680 are online."""
    plain = providers.spinning
    monkeypatch.setattr(providers, "spinning", lambda *arguments: plain(*arguments) * 2.0)
    day = solve(system({"gas": GAS}, {"A": [600]}, [("A", 40, 0)]))
    assert day["online"].iloc[0, 0] == pytest.approx(680 / 300)


def test_only_the_cluster_that_a_new_row_touches_stays_as_written(add_part, iterations):
    grid = system({"gas": GAS, "coal": GAS}, {"A": [600] * 3}, [("A", 40, 40)])
    solve(grid)
    add_part(lambda f, data: f.add_constraint("cap", f.of("Generator-reserve_up", NAMES), "<=", 5))
    assert solve(grid)["reserve_up"]["gas"].max() <= 5 + 1e-9
    (before, _), (after, _) = iterations
    assert after - before == 3 * (4 - 1)


def test_a_weight_that_is_a_function_follows_the_window(add_part):
    """Gas may make 5,000 / load: 100 MW, then 50, and any amount once the weight is zero."""

    def part(f, data):
        lhs = f.of("Generator-p", NAMES, lambda w: w.load * (w.load < 150))
        f.add_constraint("Generator-new", lhs, "<=", 5000)

    add_part(part)
    units = {"gas": unit("A", 300, 10), "peak": unit("A", 300, 50)}
    days = solve(system(units, {"A": np.repeat([50, 100, 200], 24)}))
    assert days["output"]["gas"][::24].tolist() == pytest.approx([50, 50, 200])


def test_a_constraint_within_the_hour_is_solved_in_steps(add_part, caplog):
    """Gas may run in every second step only, which the hours would take for every second hour."""

    def part(f, data):
        most = 100.0 * (np.arange(f.length) % 2)[:, None]
        f.add_constraint("Generator-new", f.of("Generator-p", NAMES), "<=", most)

    add_part(part)
    caplog.set_level("INFO")
    grid = system({"gas": unit("A", 100, 10), "peak": unit("A", 100, 50)}, {"A": [80, 40]})
    day = solve(in_steps(grid, 30), period={"minutes": 30})
    assert day["output"]["gas"].tolist() == pytest.approx([0, 80, 0, 40])
    assert "its steps are solved" in caplog.text


@pytest.mark.parametrize(
    ("sign", "rhs", "fault"), [("<=", 5, "primal feasibility"), (">=", 0, "duality gap")]
)
def test_a_shortcut_that_is_wrong_fails_the_proof(monkeypatch, add_part, sign, rhs, fault):
    """The first loses a bound. The second holds all reserve that fits, though that costs."""

    def part(f, data):
        f.add_variable("Generator-paid", NAMES, cost=1.0)
        paid = f.of("Generator-paid", NAMES) - f.of("Generator-reserve_up", NAMES)
        lhs = paid if sign == ">=" else f.of("Generator-reserve_up", NAMES)
        f.add_constraint("Generator-new", lhs, sign, rhs)

    add_part(part)
    monkeypatch.setattr(OperatingPoints, "_fits", lambda self, *_: self._units.number > 0)
    grid = system({"gas": GAS}, {"A": [300]}, [("A", 10, 100)])
    with pytest.raises(SolveError, match=f"case test on 2030-01-07 fails its proof.*{fault}"):
        solve(grid)


def test_a_week_is_checked_against_pypsa_on_one_day(monkeypatch):
    grid = system({"gas": GAS}, {"A": [600] * 7 * 24}, [("A", 40, 40)])

    def differences(**changes):
        found = solve_case(grid, water_for(grid), settings(**changes), case="a", cross_check=True)
        return found.windows["pypsa_objective"].dropna()

    assert differences(period={"days": 6}).empty
    found = differences(commitment="integer", market={"clearing": "sequential"})
    assert found.to_dict() == pytest.approx({1: 0}, abs=1e-12)

    plain = energy._generators
    monkeypatch.setattr(energy, "_generators", lambda data: plain(data).eval("cost = cost + 1"))
    with pytest.raises(SolveError, match=r"disagree on .* 2030-01-08: arrays finds 1,048,000.00"):
        differences()


def test_pypsa_keeps_the_default_choice_among_equals_and_nothing_that_it_cannot_prove(monkeypatch):
    """Two free providers share by their offers, which no vertex of PyPSA's program does."""
    grid = system({"gas": GAS, "coal": GAS | {"count": 1}}, {"A": [1200]}, [("A", 0, 40)])

    def through_pypsa():
        day = solve(grid, solver={"backend": "pypsa"})
        assert total(day) == pytest.approx(1200 * 70 + 4 * 500)
        return day["reserve_down"].iloc[0].tolist()

    assert through_pypsa() == pytest.approx([30, 10])
    plain = energy.transmit

    def faulty(f, data, most):
        plain(f, data)
        f.add_constraint("Generator-wrong", f.of("Generator-p", NAMES), "<=", most)

    for most in (500, -1):  # a dearer schedule, and none at all
        monkeypatch.setattr(energy, "transmit", partial(faulty, most=most))
        assert through_pypsa() != pytest.approx([30, 10])

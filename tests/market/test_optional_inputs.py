"""Hourly NTCs and costs, must-run, CO2, neighbours, losses and hydro curves, worked by hand."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.studies.procurement.tables import corridors, costs, energy, welfare
from reserveflow.studies.procurement.tables.case import Solved
from reserveflow.system.changes import apply_overrides
from tests.small import audited, hours, solve, system, total, unit


def hourly(**columns):
    table = pd.DataFrame(columns)
    return table.set_axis(hours(len(table)))


def overridden(grid, **overrides):
    return apply_overrides(grid, load_config({"overrides": overrides}).overrides)


def two_zones(**more):
    units = {"cheap": unit("A", 500, 10, 0.2), "dear": unit("B", 500, 50, 0.2)}
    return system(units, {"A": [0, 0], "B": [200, 200]}, ntc=100, **more)


def test_an_outage_cuts_the_flow_and_the_room_for_reserve(tmp_path):
    grid = two_zones(ntc_table=hourly(**{"link forward": [150, 40]}))
    schedule = audited(tmp_path, grid)
    assert schedule["flow"]["link"].tolist() == approx([150, 40])
    assert total(schedule) == approx(190 * 10 + 210 * 50)
    row = corridors.corridors(Solved(grid, schedule)).iloc[0]
    assert row[["ntc_forward", "ntc_backward", "share_of_hours_full"]].tolist() == [95, 100, 1]

    needs = pd.DataFrame({"area": ["B"], "up": [60.0], "down": [0.0], "product": "frr"})
    grid = replace(grid, requirements=needs, units=grid.units.assign(reserve_share=[0.2, 0]))
    schedule = audited(tmp_path, grid, {"local_share": 0})
    assert schedule["held_forward"]["link"].tolist() == approx([45, 12])  # 30 % of each hour's NTC
    assert schedule["flow"]["link"].tolist() == approx([105, 28])


def test_an_override_replaces_the_hourly_series_too():
    grid = two_zones(
        ntc_table=hourly(**{"link forward": [150, 40]}), marginal_cost=hourly(dear=[70, 90])
    )
    grid = overridden(grid, corridors={"link": {"ntc_forward": 0}}, marginal_cost={"dear": 20})
    assert total(solve(grid)) == approx(400 * 20)


def test_hourly_costs_switch_the_merit_order_and_may_be_negative(tmp_path):
    units = {"coal": unit("A", 100, 30), "gas": unit("A", 100, 999)}
    grid = system(units, {"A": [80, 80, 80]}, marginal_cost=hourly(gas=[40, 20, -15]))
    schedule = audited(tmp_path, grid)
    assert schedule["price"]["A"].tolist() == approx([30, 20, -15])
    assert costs.case_costs(Solved(grid, schedule))["total"][0] == approx(80 * 35)


@pytest.mark.parametrize("backend", ["arrays", "pypsa"])
def test_a_mark_up_sets_the_price_and_is_a_transfer_and_no_cost(tmp_path, backend):
    """The peaker costs 50 and then 60, so it would run before coal, but it bids 30 more."""
    units = {"wind": unit("A", 100, 0, markup=-20), "coal": unit("A", 100, 70)}
    units["peaker"] = unit("A", 100, 50, markup=30)
    grid = system(units, {"A": [40, 150, 240]}, marginal_cost=hourly(peaker=[50, 50, 60]))
    schedule = audited(tmp_path, grid, solver={"backend": backend})
    assert schedule["price"]["A"].tolist() == approx([-20, 70, 90])
    solved = Solved(grid, schedule)
    row, cost = costs.case_costs(solved).iloc[0], 150 * 70 + 40 * 60
    assert [total(schedule), row["total"], row["markup"]] == approx([cost, cost, 40 * 30])
    bill = -40 * 20 + 150 * 70 + 240 * 90
    gains = welfare.welfare(solved).iloc[0]
    assert gains[["consumers", "producers"]].tolist() == approx([-bill, bill - cost])


def test_must_run_output_displaces_wind_and_gives_no_downward_reserve(tmp_path):
    units = {"wind": unit("A", 100, -10), "chp": unit("A", 100, 40, 1.0)}
    grid = system(units, {"A": [90, 90]}, [("A", 0, 5)], must_run=hourly(chp=[0.3, 0]))
    schedule = audited(tmp_path, grid)
    assert schedule["output"]["chp"].tolist() == approx([35, 5])
    assert schedule["price"]["A"].tolist() == approx([-10, -10])
    assert schedule["price_down"]["A"].tolist() == approx([50, 50])


def test_a_co2_price_moves_output_and_emissions(tmp_path):
    units = {"coal": unit("A", 100, 30, co2=0.9), "gas": unit("A", 100, 45, co2=0.4)}
    units["wind"] = unit("A", 10, 0)
    grid = system(units, {"A": [130, 130]}, marginal_cost=hourly(gas=[45, 80]))
    emitted = energy.emissions(Solved(grid, solve(grid)))
    assert emitted.to_dict("records") == [{"country": "A", "co2": approx(2 * (90 + 8))}]

    grid = overridden(grid, co2_price=50)  # coal costs 75, and gas 65 and then 100
    schedule = audited(tmp_path, grid)
    assert total(schedule) == approx(100 * 65 + 20 * 75 + 100 * 75 + 20 * 100)
    assert energy.emissions(Solved(grid, schedule))["co2"][0] == approx(40 + 18 + 90 + 8)


def test_without_emission_factors_co2_is_unknown_and_cannot_be_priced():
    grid = two_zones()
    assert energy.emissions(Solved(grid, solve(grid)))["co2"].isna().all()
    with pytest.raises(InputError, match="no unit has an emission factor"):
        overridden(grid, co2_price=50)


def test_neighbours_trade_at_their_price_around_their_fixed_flow(tmp_path):
    abroad = {"zone": "A", "import_max": [0, 30], "export_max": [0, 20], "price": [0, 60]}
    grid = system(
        {"gas": unit("A", 500, 50)},
        {"A": [100, 100]},
        neighbours=pd.DataFrame(abroad, ["fixed", "market"]),
        trade=hourly(fixed=[10, -25]),
        marginal_cost=hourly(market=[40, 70]),
    )
    schedule = audited(tmp_path, grid)
    assert schedule["trade"].to_numpy().tolist() == [[10, 30], [-25, -20]]
    solved, expected = Solved(grid, schedule), (60 + 145) * 50 + 30 * 40 - 20 * 70
    assert total(schedule) == costs.case_costs(solved)["total"][0] == approx(expected)
    assert energy.zones(solved)[["net_export", "neighbour_import"]].iloc[0].tolist() == [5, -5]
    gains = welfare.welfare(solved).iloc[0]
    assert gains["congestion_rent"] == approx(30 * 10 + 20 * 20 - 15 * 50)
    assert gains["consumers"] + gains["producers"] + gains["congestion_rent"] == approx(-expected)


def test_each_end_covers_half_of_a_cables_loss_when_losses_are_on(tmp_path):
    grid = two_zones()
    with pytest.raises(InputError, match="no DC corridor has a loss"):
        solve(grid, operation={"losses": True})
    grid = replace(grid, corridors=grid.corridors.assign(loss=0.04))
    assert total(solve(grid)) == approx(2 * (100 * 10 + 100 * 50))
    schedule = audited(tmp_path, grid, operation={"losses": True})
    assert total(schedule) == approx(2 * (102 * 10 + 102 * 50))
    solved = Solved(grid, schedule)
    zones = energy.zones(solved)
    assert zones["losses"].tolist() == approx([4, 4])
    assert zones["net_export"].tolist() == approx([200, -200])
    assert welfare.welfare(solved)["congestion_rent"].tolist() == approx([4000 - 40, 4000 - 200])


def hydro(load, requirements=(), inflow=0, min_flow=0, level=5000, storable=1.0, gas=200):
    """Water is worth 20, so the steps of 50, 30 and 20 MW bid 15, 25 and 44."""
    lake = {"capacity": 1e4, "initial_level": level, "water_value": 20, "min_flow": min_flow}
    steps = {"share": [0.5, 0.3, 0.2], "efficiency": [1, 0.8, 0.5], "cost": [-5, 0, 4]}
    return system(
        {"hydro": unit("A", 100, 0, 0.5), "gas": unit("A", 100, gas)},
        {"A": load},
        requirements,
        reservoirs=pd.DataFrame(lake | {"storable_share": storable}, ["hydro"]),
        hydro_steps=pd.DataFrame(steps).assign(unit="hydro"),
        inflow=hourly(hydro=[inflow] * len(load)),
    )


def test_hydro_bids_along_its_curve_and_uses_more_water_beyond_its_best_point(tmp_path):
    grid = hydro([40, 70, 90])
    schedule = audited(tmp_path, grid)
    assert schedule["price"]["A"].tolist() == approx([15, 25, 44])
    assert schedule["release"]["hydro"].tolist() == approx([40, 75, 107.5])
    assert schedule["level"]["hydro"].iloc[-1] == approx(5000 - 222.5)
    expected = 222.5 * 20 - 140 * 5 + 10 * 4
    assert (
        total(schedule) == costs.case_costs(Solved(grid, schedule))["total"][0] == approx(expected)
    )


@pytest.mark.parametrize("backend", ["arrays", "pypsa"])
def test_a_steps_premium_is_a_share_of_the_water_value(tmp_path, backend):
    grid = hydro([40, 70, 90])
    grid = replace(grid, hydro_steps=grid.hydro_steps.assign(premium=[-0.25, 0, 0.5]))
    schedule = audited(tmp_path, grid, solver={"backend": backend})
    assert schedule["price"]["A"].tolist() == approx([15 - 5, 25, 44 + 10])
    expected = 222.5 * 20 - 140 * (5 + 5) + 10 * (4 + 10)
    assert (
        total(schedule) == costs.case_costs(Solved(grid, schedule))["total"][0] == approx(expected)
    )


def test_the_steps_share_the_turbines_that_the_river_leaves(tmp_path):
    schedule = audited(tmp_path, hydro([30, 65, 75], inflow=80, storable=0.5))
    assert schedule["price"]["A"].tolist() == approx([0, 15, 25])  # 40 MW free, then 30 and 18


def test_reserve_on_hydro_costs_what_it_forgoes_on_its_curve(tmp_path):
    upward = audited(tmp_path, hydro([100], [("A", 30, 0)], gas=60))
    assert upward["price_up"]["A"].tolist() == approx([60 - 25])
    downward = audited(tmp_path, hydro([100], [("A", 0, 25)], min_flow=0.3, gas=10))
    assert downward["output"]["hydro"].tolist() == approx([55])
    assert downward["price_down"]["A"].tolist() == approx([25 - 10])


@pytest.mark.parametrize(("level", "output"), [(121, 30), (119, 0)])
def test_a_reservoir_that_could_run_dry_is_spared_its_minimum_flow(tmp_path, level, output):
    schedule = audited(tmp_path, hydro([50, 50], min_flow=0.3, level=level, gas=10))
    assert schedule["output"]["hydro"].tolist() == approx([output] * 2)


def test_load_that_is_shed_to_hold_reserve_is_reported_apart():
    grid = system({"gas": unit("A", 100, 50, 0.2)}, {"A": [70, 95, 130]}, [("A", 20, 0)])
    row = energy.shedding(grid, solve(grid), "final").iloc[0]
    assert row[["shed", "holding_reserve"]].tolist() == approx([15 + 50, 15 + 20])
    cheaper = solve(grid, penalties={"unprovided_frr": 5000})
    assert energy.shedding(grid, cheaper, "final").iloc[0, 2:].tolist() == approx([30, 0])


def test_a_ramp_limit_above_one_is_no_limit(tmp_path):
    units = {"fast": unit("A", 100, 10, ramp_limit=1.5), "dear": unit("A", 100, 99)}
    schedule = audited(tmp_path, system(units, {"A": [0, 100]}), operation={"ramps": True})
    assert total(schedule) == approx(1000)

"""Each check fails on a result that breaks what it checks."""

import ast
import json
import shutil
from dataclasses import replace

import netCDF4
import pandas as pd
import pypsa
import pytest
import xarray as xr

from reserveflow.config.load import merge
from reserveflow.errors import InputError, ReserveflowError
from reserveflow.market.results.export import write_schedule
from reserveflow.market.results.schedule import read_schedule
from reserveflow.studies.common.verdict import require_passed
from reserveflow.studies.procurement.audit.accounts import audit_accounts
from reserveflow.workflow.paths import PACKAGE
from tests.small import audit, real_system, rich_system, solve, total

GRID = rich_system(days=2)
SHARING = {"sharing": [{"areas": ["PA", "PB"], "limit": 10}]}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    schedule = solve(GRID, SHARING, operation={"min_times": True, "ramps": True})
    network = tmp_path_factory.mktemp("audit") / "case.nc"
    write_schedule(schedule, GRID, network)
    return schedule, network


def failed(network, settings, grid=GRID):
    checks = audit(network, grid, settings)
    return set(checks.index[~checks["passed"]])


def test_the_untouched_result_passes_every_check(solved):
    checks = audit(solved[1], GRID, solved[0].settings)
    assert len(checks) == 19
    assert checks["passed"].all()


@pytest.mark.parametrize(
    ("series", "item", "change", "check"),
    [
        ("generators_t_p", "H1 hydro", 1, "energy_balance"),
        ("generators_t_p", "H1 hydro", float("nan"), "energy_balance"),
        ("generators_t_p", "P2 gas", 800, "unit_limits"),
        ("generators_t_p", "P2 gas", 300, "ramps"),
        ("generators_t_online", "P2 oil", 0.5, "commitment"),
        ("generators_t_start", "P2 gas", 4, "minimum_times"),
        ("generators_t_start", "P2 gas", 1, "total_cost"),
        ("generators_t_reserve_up", "H1 hydro", 1, "requirements"),
        ("generators_t_reserve_up", "H1 hydro", 400, "reserve_limits"),
        ("generators_t_reserve_down", "P2 gas", -70, "local_share"),
        ("generators_t_level", "H2 hydro", 1, "reservoir_balance"),
        ("links_t_p0", "H1-H2", 1, "ptdf_flows"),
        ("links_t_p0", "H1-P1", 600, "ntc_with_reservations"),
        ("links_t_export_up_forward", "H1-P1", 76, "ntc_with_reservations"),
        ("links_t_shared_up_forward", "P1-P2", 11, "sharing"),
        ("storage_units_t_state_of_charge", "I1 battery", 1, "storage"),
        ("storage_units_t_reserve_up", "I1 battery", 130, "storage"),
    ],
)
def test_a_changed_number_at_midnight_is_caught(solved, tmp_path, series, item, change, check):
    with netCDF4.Dataset(shutil.copy(solved[1], tmp_path / "changed.nc"), "a") as file:
        file[series][24, list(file[f"{series}_i"][:]).index(item)] += change
    assert check in failed(tmp_path / "changed.nc", solved[0].settings)


@pytest.mark.parametrize(
    ("claim", "check"),
    [
        ({"commitment": "integer"}, "commitment"),
        ({"period": {"days": 1}}, "period"),
        ({"market": {"cap_between_regions": 0}}, "ntc_with_reservations"),
        ({"market": {"fixed_reservation": {"H1-P1": 0.9}}}, "ntc_with_reservations"),
        ({"market": {"local_share": 1}}, "local_share"),
        ({"products": {"frr": {"corridor_cap": 0}}}, "ntc_with_reservations"),
        ({"products": {"frr": {"carriers": ["hydro"]}}}, "reserve_limits"),
        ({"operation": {"storage_backing": 10}}, "storage"),
    ],
)
def test_a_result_for_other_settings_is_caught(solved, claim, check):
    assert check in failed(solved[1], merge(solved[0].settings, claim))


def test_a_result_for_another_load_fails_the_run(solved):
    checks = audit(solved[1], replace(GRID, load=GRID.load + 1), solved[0].settings)
    with pytest.raises(ReserveflowError, match=r"test, energy_balance: off by 1\b"):
        require_passed(checks.reset_index(), "case.nc")


def test_welfare_must_add_up_to_the_total(solved):
    cost = total(solved[0])
    parties = dict.fromkeys(("producers", "congestion_rent", "tso", "penalty", "extra_cost"), 0.0)
    for error, passed in ((0, [True, True]), (10, [True, False])):
        welfare = pd.DataFrame([{"case": "x", "consumers": -cost + error, **parties}])
        table = audit_accounts(
            pd.DataFrame([{"case": "x", "total": cost}]), welfare, {"x": solved[1]}
        )
        assert table["passed"].tolist() == passed


def test_the_audits_use_the_system_tables_without_their_helpers():
    """import-linter keeps the models out, but cannot see single names."""
    files = list(PACKAGE.glob("studies/*/audit/*.py"))
    assert files
    for file in files:
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.module == "reserveflow.system.tables":
                assert [name.name for name in node.names] == ["System"], file.name
            if isinstance(node, ast.Attribute):
                assert node.attr not in ("required", "committed", "full_load_cost"), file.name


@pytest.mark.filterwarnings("ignore:.*not supported as a fill value")  # inside n.statistics
def test_a_saved_network_reads_back_and_opens_in_plain_pypsa(solved, tmp_path):
    schedule, network = solved
    back = read_schedule(network)
    for name, table in schedule.series.items():
        assert back[name].to_numpy() == pytest.approx(table.to_numpy()), name
    n = pypsa.Network(network)
    hydro = schedule["output"].filter(like="hydro").to_numpy().sum()
    assert n.statistics().loc[("Generator", "hydro"), "Supply"] == pytest.approx(hydro)
    assert n.generators_t["reserve_up"].shape == schedule["reserve_up"].shape

    file = xr.load_dataset(network)
    file.attrs["meta"] = json.dumps({"reserveflow": {"format": 99}})
    file.to_netcdf(tmp_path / "newer.nc")
    with pytest.raises(InputError, match="newer reserveflow"):
        read_schedule(tmp_path / "newer.nc")


REAL = real_system(days=2)


@pytest.fixture(scope="module")
def solved_real(tmp_path_factory):
    schedule = solve(REAL, operation={"losses": True, "look_ahead": 3})
    network = tmp_path_factory.mktemp("audit") / "case.nc"
    write_schedule(schedule, REAL, network)
    return network, schedule.settings


def test_a_result_with_all_optional_inputs_passes(solved_real):
    assert failed(*solved_real, REAL) == set()


@pytest.mark.parametrize(
    ("table", "change", "check"),
    [
        ("ntc", lambda t: t * 0.9, "ntc_with_reservations"),
        ("marginal_cost", lambda t: t.assign(east=t["east"] + 5), "total_cost"),
        ("marginal_cost", lambda t: t.assign(**{"P1 gas": t["P1 gas"] + 1}), "total_cost"),
        ("must_run", lambda t: t * 3, "must_run"),
        ("trade", lambda t: t + 1, "trade"),
        ("corridors", lambda t: t.assign(loss=0.05), "losses"),
        ("corridors", lambda t: t.assign(loss=0.03), "losses"),
        ("hydro_steps", lambda t: t.assign(efficiency=t["efficiency"] * 0.99), "supply_curves"),
        ("hydro_steps", lambda t: t.assign(cost=t["cost"] + 1), "total_cost"),
        ("reservoirs", lambda t: t.assign(min_flow=0.25), "minimum_flow"),
    ],
)
def test_a_result_for_other_optional_inputs_is_caught(solved_real, table, change, check):
    other = replace(REAL, **{table: change(getattr(REAL, table))})
    assert check in failed(*solved_real, other)


@pytest.mark.parametrize(
    "check", ["primal_feasibility", "dual_feasibility", "duality_gap", "pypsa_objective"]
)
def test_the_worst_residual_of_any_window_is_a_row(solved_real, tmp_path, check):
    schedule = read_schedule(solved_real[0])
    schedule.windows.loc[1, check] = 2e-5
    write_schedule(schedule, REAL, tmp_path / "case.nc")
    checks = audit(tmp_path / "case.nc", REAL, solved_real[1])
    assert checks.loc[~checks["passed"], "worst_violation"].to_dict() == {check: 2e-5}

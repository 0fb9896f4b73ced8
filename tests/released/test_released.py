"""What each release promised still loads, exists, and gives the same totals."""

import shutil
from pathlib import Path

import pandas as pd
import pypsa
import pytest
import yaml

import reserveflow
from reserveflow.config.load import load_config, read_yaml
from reserveflow.market.results.schedule import read_schedule
from reserveflow.studies.common.run import read_run
from reserveflow.studies.procurement.audit.case import audit_case
from reserveflow.system.io import read_system
from reserveflow.workflow.output import read_result
from tests.calls import run
from tests.released import record
from tests.small import water_for

HERE = Path(__file__).parent
RELEASES = sorted(file.parent for file in HERE.glob("*/interface.yaml"))
OPTIONAL = sorted(HERE.glob("*/optional"))
CORRECTED = read_yaml(HERE / "corrected.yaml")


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def promised(release):
    return read_yaml(release / "interface.yaml")


def leaves(config, prefix=""):
    """Every value by its dotted key."""
    for key, value in config.items():
        if isinstance(value, dict) and value:
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def changed(old, config):
    now = dict(leaves(config.model_dump(mode="json")))
    return {key for key, value in leaves(old) if key not in now or now[key] != value}


def test_a_resolved_config_keeps_every_value(release):
    for file in (release / "defaults.yaml", release / "results/config.yaml"):
        assert changed(read_yaml(file), load_config(read_yaml(file))) == set()


def test_only_corrections_change_a_default(release):
    assert changed(read_yaml(release / "defaults.yaml"), load_config()) <= set(CORRECTED)


@pytest.fixture(scope="module")
def interface(tmp_path_factory):
    folder = tmp_path_factory.mktemp("interface")
    return record.rules(folder), record.commands(folder)


def test_rules_commands_and_flags_exist(promised, interface):
    rules, commands = interface
    assert "solve_case" in promised["rules"]
    assert set(promised["rules"]) <= set(rules)
    for name, flags in promised["commands"].items():
        assert set(flags) <= set(commands[name]), name


def test_python_calls_still_bind(promised):
    names = record.python_names()
    for name, parameters in promised["python"].items():
        assert list(names[name].items())[: len(parameters)] == list(parameters.items()), name
        added = list(names[name].values())[len(parameters) :]
        assert all(need == "optional" for _, need in added), name


def test_stored_system_tables_open_whole(release):
    system = read_system(release / "system")
    for file in (release / "system").glob("*.csv"):
        stored = pd.read_csv(file).select_dtypes("number")
        table = getattr(system, file.stem)[stored.columns]
        assert table.to_numpy() == pytest.approx(stored.to_numpy(), nan_ok=True), file.name


def test_stored_results_open_and_pass_the_audit(release, promised):
    results, system = release / "results", read_system(release / "system")
    stored = read_run((results / "tables").glob("*.csv"), results / "config.yaml", system=system)
    for name, table in stored.tables.items():
        assert list(table.columns) == promised["tables"][f"{name}.csv"]
    config = load_config(stored.config)
    for case, total in stored["costs"].set_index("case")["total"].items():
        file = results / f"networks/{case}.nc"
        schedule = read_schedule(file)
        assert schedule.windows["cost"].sum() == pytest.approx(total)
        opened = pypsa.Network(file).generators_t["p"].to_numpy().sum()
        assert opened == pytest.approx(
            schedule["output"].sum(axis=None) + schedule["shed"].sum(axis=None)
        )
        settings = config.case(case).model_dump(mode="json")
        water = water_for(system).table
        checks = audit_case(file, case=case, system=system, settings=settings, water=water)
        assert checks["passed"].all(), checks


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """The columns of a sweep's tables."""
    folder = tmp_path_factory.mktemp("sweep")
    shutil.copytree(RELEASES[0] / "system", folder / "system")
    run(folder, record.SWEEP | {"cases": {"no_frr": None, "integrated": None}})
    return record.columns(folder / "results/sweep/tables")


def test_a_stored_config_gives_the_same_columns_and_totals(release, promised, swept, tmp_path):
    shutil.copytree(release / "system", tmp_path / "system")
    run(tmp_path, yaml.safe_load((release / "results/config.yaml").read_text()))
    tables = tmp_path / "results/default/tables"
    written = record.columns(tables) | swept
    for name, columns in promised["tables"].items():
        assert written[name][: len(columns)] == columns, name
    for name in ("costs.csv", "savings.csv"):
        then = read_result(release / "results/tables" / name)
        now = read_result(tables / name)[then.columns]
        pd.testing.assert_frame_equal(now, then, check_dtype=False, rtol=1e-6, atol=1.0)


@pytest.mark.parametrize("folder", OPTIONAL, ids=lambda folder: folder.parent.name)
def test_stored_optional_inputs_give_the_same_columns_totals_and_prices(folder):
    then = reserveflow.load_results(folder / "results")
    now = reserveflow.solve(reserveflow.load_system(folder / "system"), then.config)
    for name in then.tables:
        columns = list(then.table(name).columns)
        assert list(now.table(name).columns)[: len(columns)] == columns, name
    for name in ("costs", "savings", "cable_values", "energy_prices", "reserve_prices"):
        stored = then.table(name)
        pd.testing.assert_frame_equal(
            now.table(name)[stored.columns], stored, check_dtype=False, rtol=1e-6, atol=1e-2
        )
    assert then.hourly("integrated", "P1").shape == now.hourly("integrated", "P1").shape

"""Runs to report on: small solved systems, with their tables written and read back."""

import pandas as pd
import pytest
import yaml

from reserveflow.config.load import load_config
from reserveflow.market.results.export import write_schedule
from reserveflow.market.simulation.rolling import solve_case
from reserveflow.studies.common.comparison import Finding, comparison_table
from reserveflow.studies.common.run import read_run
from reserveflow.studies.procurement.tables.collect import collect_tables
from reserveflow.workflow.output import write_table
from tests.small import water_for


@pytest.fixture(scope="session")
def run_of(tmp_path_factory):
    def make(tables, grid=None, *, synthetic=False, warnings=(), networks=(), **overrides):
        folder, config = tmp_path_factory.mktemp("run"), load_config(overrides)
        check = {"case": "a", "check": "balance", "worst_violation": 0.0, "passed": True}
        finding = Finding("a <i>metric</i>", "%", 37.27, 1 / 3)
        tables = tables | {
            "audit": pd.DataFrame([check]),
            "comparison": comparison_table(config.studies[0], [finding]),
        }
        for name, table in tables.items():
            write_table(table, folder / f"{name}.csv", synthetic=synthetic)
        (folder / "config.yaml").write_text(yaml.safe_dump(config.model_dump(mode="json")))
        files = folder.glob("*.csv")
        return read_run(
            files, folder / "config.yaml", system=grid, warnings=warnings, networks=networks
        )

    return make


@pytest.fixture(scope="session")
def solved_run(tmp_path_factory, run_of):
    def make(grid, *, synthetic=False, warnings=(), **overrides):
        overrides = {"studies": ["procurement"], "system": "mine"} | overrides
        folder, config = tmp_path_factory.mktemp("networks"), load_config(overrides)
        networks, water = (
            {case: folder / f"{case}.nc" for case in config.case_names},
            water_for(grid),
        )
        for case, file in networks.items():
            write_schedule(solve_case(grid, water, config.case(case), case=case), grid, file)
        tables = collect_tables(
            grid,
            water,
            networks=networks,
            before_response={},
            carriers=config.carriers,
            reference=config.reference_case,
        )
        return run_of(
            tables,
            grid,
            synthetic=synthetic,
            warnings=warnings,
            networks=networks.values(),
            **overrides,
        )

    return make

"""Real runs of the workflow, each in an empty folder."""

import re
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from reserveflow.cli import main
from reserveflow.workflow.paths import WORKFLOW
from tests.calls import assert_linear_totals, planned, run
from tests.small import EXAMPLES


def test_a_run_meets_the_expected_totals_and_reruns_only_what_changed(tmp_path):
    shutil.copytree(EXAMPLES / "scarce", tmp_path / "my system")
    config = {"system": "my system", "studies": ["procurement"]}
    output = run(tmp_path, config)
    tables = tmp_path / "results/default/tables"
    assert_linear_totals(pd.read_csv(tables / "costs.csv"), "scarce")
    audit = pd.read_csv(tables / "audit.csv")
    assert audit["passed"].all()
    assert {"energy_balance", "ptdf_flows", "welfare"} <= set(audit["check"])
    assert "results/default/report.html" in output[-1500:]

    assert "Nothing to be done" in run(tmp_path, config)
    jobs = planned(run(tmp_path, config | {"cases": {"regional": {"local_share": 0.5}}}, "-n"))
    assert {job for job in jobs if len(job) == 2} == {
        ("solve_case", "regional"),
        ("audit_case", "regional"),
    }
    assert ("prepare_system",) not in jobs

    units = tmp_path / "my system/units.csv"
    units.write_text(units.read_text().replace("H1 wind,H1,", "H1 wind,H9,"))
    output = run(tmp_path, config, fails=True)
    assert re.search(r"units\.csv.*H9", output)
    assert "Traceback" not in output


def test_a_misspelt_key_stops_the_run_with_a_short_message(tmp_path):
    output = run(tmp_path, {"peroid": {"days": 1}}, fails=True)
    assert "peroid: unknown key. Did you mean `period`?" in output
    assert len(output.splitlines()) < 8


def test_a_sweep_shares_what_its_scenarios_have_in_common(tmp_path):
    grid = {"cases.integrated.cap_between_regions": [0.3, 0]}
    config = {"system": str(EXAMPLES / "hydro-and-gas"), "sweep": {"grid": grid}}
    output = run(tmp_path, config)
    table = pd.read_csv(tmp_path / "results/default/tables/sweep.csv")
    assert_linear_totals(table[:3], "hydro-and-gas")
    assert table["saving"].dropna().tolist() == pytest.approx([24 * (45_100 - 40_800), 0], abs=1e-3)
    assert len(list(tmp_path.rglob("*.nc"))) == 4
    assert output.count("rule prepare_system:") == 1
    assert list((tmp_path / "results/default/figures").glob("sweep.*"))


def test_offline_downloads_nothing_and_labels_every_output(tmp_path):
    config = yaml.safe_load((WORKFLOW / "config/offline.yaml").read_text()) | {
        "studies": ["procurement"],
        "period": {"days": 1},
        "water": {"blocks_per_week": 1},
        "cases": {"no_frr": None},
        "demand_response": {"also_before": []},
    }
    run(tmp_path, config, PIP_NO_INDEX="1")
    results = tmp_path / "results/offline"
    assert not (tmp_path / "resources/downloads").exists()
    for table in (results / "tables").glob("*.csv"):
        assert set(pd.read_csv(table)["weather"]) == {"synthetic"}, table.name
    assert "synthetic" in (results / "report.html").read_text(encoding="utf-8")
    assert set(pd.read_csv(results / "tables/shedding.csv")["stage"]) == {
        "before_response",
        "final",
    }


def test_init_overwrites_nothing_and_check_reads_its_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["init"]) == main(["check", "example-system"]) == 0
    assert "is valid: 7 zones" in capsys.readouterr().out
    Path("config.yaml").write_text("mine")
    Path("example-system/load.csv").unlink()
    assert main(["init"]) == main(["check", "example-system"]) == 1
    assert Path("config.yaml").read_text() == "mine"
    assert "load.csv" in capsys.readouterr().err

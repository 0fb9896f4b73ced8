"""Real runs of the workflow, each in an empty folder."""

import os
import re
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pandas as pd
import pytest
import yaml

from reserveflow.cli import main
from reserveflow.paths import WORKFLOW
from tests.small import EXAMPLES

COMMAND = [sys.executable, "-c", "import sys, reserveflow.cli as c; sys.exit(c.main())"]


def call(folder, command, *, fails=False, **environment):
    done = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    assert (done.returncode != 0) == fails, done.stdout[-4000:]
    return done.stdout


def run(folder, config, *options, command=COMMAND, **keywords):
    (folder / "my.yaml").write_text(yaml.safe_dump(config))
    return call(folder, [*command, "run", "--configfile", "my.yaml", "-j2", *options], **keywords)


def planned(output):
    """Each job of a dry run, with its wildcard `case` if it has one."""
    jobs = re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)+)", output, re.MULTILINE)
    return {(rule, *re.findall(r"case=(\w+)", details)[:1]) for rule, details in jobs}


def assert_linear_totals(costs, name):
    expected = pd.read_csv(EXAMPLES / name / "expected.csv").query("commitment == 'linear'")
    assert costs["case"].tolist() == expected["case"].tolist()
    assert costs["total"].tolist() == pytest.approx(expected["total"].tolist(), rel=1e-5)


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


def test_the_wheel_runs_all_studies_outside_the_checkout(tmp_path):
    """The new environment borrows the dependencies, so the test needs no download."""
    pip = [sys.executable, "-m", "pip", "--quiet"]
    call(
        tmp_path, [*pip, "wheel", "--no-deps", "--no-index", "--no-build-isolation", str(WORKFLOW)]
    )
    venv.create(tmp_path / "env")
    python, work = tmp_path / "env/bin/python", tmp_path / "work"
    call(
        tmp_path,
        [*pip, "--python", python, "install", "--no-deps", "--no-index", *tmp_path.glob("*.whl")],
    )
    packages = next((tmp_path / "env").glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(site.getsitepackages()[0])
    command = [tmp_path / "env/bin/reserveflow"]
    assert str(packages) in call(
        tmp_path, [python, "-c", "import reserveflow; print(reserveflow)"], PYTHONPATH=""
    )

    call(tmp_path, [*command, "init", work], PYTHONPATH="")
    config = yaml.safe_load((work / "config.yaml").read_text()) | {
        "studies": ["procurement", "balancing", "market_design", "agents"],
        "agents": {"rounds": 50, "runs": 2, "sensitivities": None},
        "market_design": {
            "sweep": {
                "penetrations": [0, 0.3],
                "fresh_scenarios": 50,
                "surface": {"capacities": [100, 200], "shares": [0, 0.5]},
            },
            "hours": {"count": 2, "fresh_scenarios": 20},
        },
    }
    run(work, config, command=command, PYTHONPATH="")
    tables = work / "results/example/tables"
    assert_linear_totals(pd.read_csv(tables / "costs.csv"), "meshed")
    assert set(pd.read_csv(tables / "comparison.csv")["study"]) == set(config["studies"])
    run(work, config, "--report", "workflow.html", command=command, PYTHONPATH="")
    assert (work / "workflow.html").stat().st_size > (
        work / "results/example/config.yaml"
    ).stat().st_size


def test_init_overwrites_nothing_and_check_reads_its_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["init"]) == main(["check", "example-system"]) == 0
    assert "is valid: 7 zones" in capsys.readouterr().out
    Path("config.yaml").write_text("mine")
    Path("example-system/load.csv").unlink()
    assert main(["init"]) == main(["check", "example-system"]) == 1
    assert Path("config.yaml").read_text() == "mine"
    assert "load.csv" in capsys.readouterr().err

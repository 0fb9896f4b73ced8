"""Real runs of the workflow, each in an empty folder."""

import os
import re
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from reserveflow.cli import main
from reserveflow.workflow.folder import EARLIER_CONFIG, NOTICE
from reserveflow.workflow.paths import WORKFLOW
from tests.calls import assert_linear_totals, call, planned, run
from tests.small import EXAMPLES


def read(file):
    return file.read_text(encoding="utf-8")


def replace_with_older(file, text):
    file.write_text(text)
    os.utime(file, (1e9, 1e9))


def test_a_run_meets_the_expected_totals_and_reruns_only_what_changed(tmp_path):
    shutil.copytree(EXAMPLES / "scarce", tmp_path / "my system")
    config = {"system": "my system", "studies": ["procurement"]}
    config |= {"europe": {"co2_price": 100}, "operation": {"ramps": True}}
    output = run(tmp_path, config)
    results = tmp_path / "results/default"
    report = read(results / "report.html")
    for warning in ("`europe.co2_price` has no effect", "`operation.ramps` has no effect"):
        assert warning in output
        assert warning in report
    assert not (results / NOTICE).exists()
    tables = tmp_path / "results/default/tables"
    assert_linear_totals(pd.read_csv(tables / "costs.csv"), "scarce")
    audit = pd.read_csv(tables / "audit.csv")
    assert audit["passed"].all()
    assert {"energy_balance", "ptdf_flows", "welfare"} <= set(audit["check"])
    assert "results/default/report.html" in output[-1500:]

    shutil.copy(results / "networks/regional.nc", results / "networks/dropped.nc")
    for name in ("mine.csv", "balancing_areas.csv"):
        (tables / name).touch()
    assert "Nothing to be done" in run(tmp_path, config)
    moved = {file.name for file in results.glob("earlier/*/*/*")}
    assert moved == {"dropped.nc", "balancing_areas.csv"}

    jobs = planned(run(tmp_path, config | {"cases": {"regional": {"local_share": 0.5}}}, "-n"))
    assert {job for job in jobs if len(job) == 2} == {
        ("solve_case", "regional"),
        ("audit_case", "regional"),
    }
    assert ("prepare_system",) not in jobs

    units = tmp_path / "my system/units.csv"
    replace_with_older(units, units.read_text().replace("H1 wind,H1,", "H1 wind,H9,"))
    output = run(tmp_path, config | {"reference_case": "integrated"}, "--keep-going", fails=True)
    assert re.search(r"units\.csv.*H9", output)
    assert "Traceback" not in output
    notice, _, error = output.rpartition("\nError: ")
    assert NOTICE in notice.splitlines()[-1]
    assert re.search(r"units\.csv.*H9", error.splitlines()[-1])
    assert re.search(r"failed(?s:.*)\n    results/default/config.yaml\n$", read(results / NOTICE))
    assert yaml.safe_load(read(results / EARLIER_CONFIG))["reference_case"] == "regional"
    assert "This report may be out of date" in read(results / "report.html")


def test_snakemake_itself_refuses_a_key_given_twice(tmp_path):
    (tmp_path / "my.yaml").write_text("europe: {co2_price: 1}\neurope: {demand: 1000}\n")
    command = [sys.executable, "-m", "snakemake", "-s", WORKFLOW / "Snakefile", "-n"]
    output = call(tmp_path, [*command, "--configfile", "my.yaml"], fails=True)
    assert "`europe` (line 2)" in output
    assert len(output.splitlines()) < 8


def test_a_missing_file_stops_the_call_with_its_key(tmp_path):
    config = {"system": "gone", "studies": ["agents"], "agents": {"flows_file": "flows.csv"}}
    output = run(tmp_path, config, "-n", fails=True)
    assert "`agents.flows_file`: there is no file flows.csv" in output


def test_scenarios_that_read_a_file_differently_have_their_own_series(tmp_path):
    (tmp_path / "load.csv").touch()
    grid = {"reading.timezone": ["UTC", "Europe/Oslo"], "europe.co2_price": [50, 100]}
    config = {"load": {"files": [{"path": "load.csv"}]}, "sweep": {"grid": grid}}
    output = run(tmp_path, config | {"reading": {"files": {"laod.csv": {}, "lo*": {}}}}, "-n")
    assert output.count("rule build_series:") == 2
    assert re.findall("Warning: (.*) has no effect", output) == ["`reading.files.laod.csv`"]


def test_a_misspelt_key_stops_the_run_with_a_short_message(tmp_path):
    output = run(tmp_path, {"peroid": {"days": 1}}, fails=True)
    assert "peroid: unknown key. Did you mean `period`?" in output
    assert len(output.splitlines()) < 8


def test_short_steps_ask_a_cluster_for_more_memory_and_time(tmp_path):
    config = {"system": str(EXAMPLES / "scarce"), "studies": ["procurement"]}
    output = run(tmp_path, config | {"sweep": {"grid": {"period.minutes": [60, 15]}}}, "-n")
    solves = re.findall(r"rule solve_case:\n(?:    .*\n)*?    resources: (.*)", output)
    asked = {tuple(re.search(rf"{k}=(\d+)", s)[1] for k in ("mem_mb", "runtime")) for s in solves}
    assert asked == {("1500", "30"), ("6000", "120")}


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

    results = tmp_path / "results/default"
    dropped = results / "sweep/cap_between_regions_0"
    costs = read(dropped / "tables/costs.csv")
    grid["cases.integrated.cap_between_regions"].pop()
    assert NOTICE in run(tmp_path, config, "results/default/config.yaml")
    assert "ran only a part" in read(dropped / NOTICE)
    assert NOTICE not in run(tmp_path, config)
    assert not list(results.rglob(NOTICE))
    assert not list(dropped.rglob("*.csv")) + list(dropped.rglob("*.nc"))
    assert [read(file) for file in results.glob("earlier/**/costs.csv")] == [costs]

    shutil.rmtree(tmp_path / ".snakemake")
    assert "Nothing to be done" in run(tmp_path, config | {"commitment": "integer"})
    assert "--forceall" in read(results / NOTICE)


@pytest.mark.slow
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
        assert (pd.read_csv(table)["weather"] == "synthetic").all(), table.name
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


def test_a_job_that_starts_at_the_moment_of_ctrl_c_runs_again(tmp_path):
    """Snakemake starts a job before it notes that the output is incomplete."""
    config = {"system": str(EXAMPLES / "scarce"), "studies": ["procurement"]}
    (tmp_path / "my.yaml").write_text(yaml.safe_dump(config))
    stopped = (
        "from snakemake import cli, jobs\n"
        "def stop(*_, **__):\n"
        "    jobs.Job.register = register\n"
        "    raise KeyboardInterrupt\n"
        "register, jobs.Job.register = jobs.Job.register, stop\n"
        "cli.main()"
    )
    target = "results/default/config.yaml"
    options = ["-s", WORKFLOW / "Snakefile", target, "--configfile", "my.yaml", "-j1"]
    call(tmp_path, [sys.executable, "-c", stopped, *options], fails=True)
    assert (tmp_path / target).exists()
    assert ("save_config",) in planned(run(tmp_path, config, target, "-n"))


def test_scenarios_of_reserve_alone_share_the_water_values_and_the_case_without_reserve(tmp_path):
    scenarios = {
        "base": {},
        "rule": {"market": {"local_share": 0.5}},
        "offers": {"products": {"frr": {"providers": {"gas": {"up": {"share": 0.1, "price": 5}}}}}},
        "volume": {"overrides": {"scale_requirements": 2}},
        "load": {"overrides": {"scale_load": 1.1}},
    }
    config = {"system": str(EXAMPLES / "hydro-and-gas"), "sweep": {"scenarios": scenarios}}

    free, held = (run(tmp_path, config | {"water": {"local_reserve": s}}, "-n") for s in (0, 0.5))

    def own(pattern, output):
        return set(re.findall(rf"output: \w+/default/?(?:sweep/)?(\w*)/{pattern}", output))

    assert own("water_values", free) == own("networks/no_frr", free) == {"", "load"}
    assert own("water_values", held) == {"", "volume", "load"}


def test_a_local_run_plans_its_jobs_only_when_one_has_ended(tmp_path):
    config = {"system": str(EXAMPLES / "hydro-and-gas"), "cases": {"regional": None}}
    config["reference_case"] = None
    networks = [f"results/default/networks/{case}.nc" for case in ("no_frr", "integrated")]
    (tmp_path / "my.yaml").write_text(yaml.safe_dump(config))
    options = ["-s", WORKFLOW / "Snakefile", "--configfile", "my.yaml", "-j1", "--verbose"]
    output = call(tmp_path, [sys.executable, "-m", "snakemake", *networks, *options])
    assert output.count("Resources before job selection") == output.count("Finished jobid") == 4

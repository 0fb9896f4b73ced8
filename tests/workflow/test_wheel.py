"""The wheel, in an environment that uv makes from the wheel's own list of dependencies."""

import os
import sys

import pandas as pd
import pytest
import yaml

from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER
from reserveflow.workflow.paths import WORKFLOW
from tests.calls import SMALL_STUDIES, assert_linear_totals, call, run

pytestmark = pytest.mark.skipif(
    not os.environ.get("RESERVEFLOW_ONLINE"),
    reason="needs the package index: set RESERVEFLOW_ONLINE=1",
)
ALONE = {"PYTHONPATH": "", "RESERVEFLOW_MIRROR": ""}


def install(folder):
    """The pins only choose versions: a dependency that the wheel does not name stays out."""
    uv = [sys.executable, "-m", "uv", "--quiet", "--native-tls"]
    call(WORKFLOW, [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder])
    call(folder, [*uv, "venv", "--python", sys.executable, "env"])
    pins = ["--constraint", WORKFLOW / "envs/requirements.txt"]
    call(folder, [*uv, "pip", "install", "--python", "env", *pins, *folder.glob("*.whl")])
    found = call(folder, ["env/bin/python", "-c", "import reserveflow as r; print(r)"], **ALONE)
    assert str(folder / "env") in found
    return [folder / "env/bin/reserveflow"]


def test_the_wheel_fetches_its_weather_and_runs_all_studies(tmp_path):
    (folder := tmp_path / "with a space").mkdir()
    command, work = install(folder), folder / "work"
    call(tmp_path, [*command, "init", work], **ALONE)
    weather = f"resources/downloads/{MEASURED_WEATHER}"
    config = yaml.safe_load((work / "config.yaml").read_text()) | SMALL_STUDIES
    run(work, config, weather, "all", command=command, **ALONE)
    assert (work / weather).stat().st_size > 1e6
    results = work / "results/example"
    assert_linear_totals(pd.read_csv(results / "tables/costs.csv"), "meshed")
    assert set(pd.read_csv(results / "tables/comparison.csv")["study"]) == set(config["studies"])
    run(work, config, "--report", "workflow.html", command=command, **ALONE)
    assert "costs.csv" in (work / "workflow.html").read_text(encoding="utf-8")

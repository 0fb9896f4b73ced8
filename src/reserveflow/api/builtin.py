"""A built-in system with its settings, for a notebook. The workflow's own rules build it."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from reserveflow.api.solving import Settings, as_overrides
from reserveflow.config.load import extended, load_config, merge
from reserveflow.config.schema import Config
from reserveflow.errors import InputError
from reserveflow.system.io import read_prepared
from reserveflow.system.tables import System
from reserveflow.workflow.paths import WORKFLOW

_FOR_SOLVING = (
    *("period", "commitment", "solver", "carriers", "market", "cases", "reference_case"),
    *("products", "penalties", "operation", "water", "demand_response", "cable_values"),
)
"""The sections that `solve` still needs. All others have shaped the system already."""


def _built(config: Config) -> Path:
    """Under a name of its own, so that it replaces no file of a run."""
    name = f"notebook-{config.name}"
    settings = config.model_dump(mode="json", exclude={"solver", "sweep", "appraisal"})
    system = f"resources/{name}/system"
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "config.json")
        file.write_text(json.dumps(settings | {"name": name}), encoding="utf-8")
        command = [sys.executable, "-m", "snakemake", "--snakefile", WORKFLOW / "Snakefile"]
        done = subprocess.run(
            [*map(str, command), "--configfile", str(file), "--cores", "all", system],
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
    if done.returncode:
        raise InputError(done.stderr.rpartition("Error: ")[2].strip())
    return Path(system)


def _for_solving(given: dict[str, Any], config: Config) -> dict[str, Any]:
    """Only what was given, so that a later change to `market` still reaches every case."""
    settings = {key: given[key] for key in _FOR_SOLVING if key in given}
    settled: dict[str, Any] = {"demand_response": {"countries": config.responding_countries}}
    if config.period.start:
        settled["period"] = {"start": config.period.start}
    markets = {"": config.market, **config.cases}
    for case, market in markets.items():
        if market and any(e.start for own in market.exchange.values() for e in own or ()):
            dated = market.model_dump(include={"exchange"}, exclude_unset=True)
            settled = merge(settled, {"cases": {case: dated}} if case else {"market": dated})
    return merge(settings, settled)


def load_builtin(name: str = "default", config: Settings = None) -> tuple[System, dict[str, Any]]:
    """The system of a shipped config, such as `tyndp2024`, and the settings to `solve` it with.

    `config` holds changes to that config, as a mapping or a YAML file. The first call downloads
    and builds what it needs under ./resources, and later calls find it there.
    """
    shipped = {} if name == "default" else {"extends": name, "name": name}
    given = extended(merge(shipped, as_overrides(config)))
    given = merge(given, {"studies": ["procurement"]})
    checked = load_config(given)
    return read_prepared(_built(checked)), _for_solving(given, checked)

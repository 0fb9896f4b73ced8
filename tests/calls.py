"""Calling the workflow as a user does."""

import os
import re
import subprocess
import sys

import pandas as pd
import pytest
import yaml

from reserveflow.workflow import preload
from tests.small import EXAMPLES

COMMAND = [sys.executable, "-c", "import sys, reserveflow.cli as c; sys.exit(c.main())"]


def call(folder, command, *, fails=False, **environment):
    """Calls share one preloaded process, unless their environment is a special one."""
    if not environment and (address := preload.prepare()):
        environment = {preload.ADDRESS: address}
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


SMALL_STUDIES = {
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

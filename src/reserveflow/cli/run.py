"""`reserveflow run`: the workflow, started from any folder."""

import os
import sys
from pathlib import Path

from reserveflow.workflow.paths import WORKFLOW

STARTER = Path("config.yaml")


def run_workflow(options: list[str]) -> None:
    """Run the workflow in this folder. All options go to Snakemake."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    if STARTER.is_file() and not any(option.startswith("--configfile") for option in options):
        print(f"Using {STARTER} in this folder.", file=sys.stderr, flush=True)
        command += ["--configfile", str(STARTER)]
    # Last, so that a target among the options is not read as a second config file.
    os.execv(sys.executable, [*command, "--cores", "8", *options])

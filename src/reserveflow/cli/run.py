"""`reserveflow run`: the workflow, started from any folder."""

import os
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from reserveflow.workflow.paths import WORKFLOW

STARTER = Path("config.yaml")


def _with_shipped_profiles(options: list[str]) -> Iterator[str]:
    """Lead `--profile profiles/<name>` to the package's own, unless this folder has that path."""
    for before, option in pairwise(["", *options]):
        flag, equals, value = option.partition("=") if option[:1] == "-" else (before, "", option)
        shipped = WORKFLOW / value
        is_ours = shipped.parent == WORKFLOW / "profiles" and shipped.is_dir()
        if flag in ("--profile", "--workflow-profile") and is_ours and not Path(value).exists():
            yield f"{flag}={shipped}" if equals else str(shipped)
        else:
            yield option


def run_workflow(options: list[str]) -> None:
    """Run the workflow in this folder. All options go to Snakemake."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    if STARTER.is_file() and not any(option.startswith("--configfile") for option in options):
        print(f"Using {STARTER} in this folder.", file=sys.stderr, flush=True)
        command += ["--configfile", str(STARTER)]
    # Last, so that a target among the options is not read as a second config file.
    os.execv(sys.executable, [*command, "--cores", "8", *_with_shipped_profiles(options)])

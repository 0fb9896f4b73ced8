"""`reserveflow run`: the workflow, started from any folder."""

import argparse
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from reserveflow.errors import InputError
from reserveflow.workflow.paths import WORKFLOW

STARTER = Path("config.yaml")
HELP = """usage: reserveflow run [CONFIG.yaml ...] [options]

Run the workflow in this folder. Without a config file, it uses ./config.yaml
if there is one. Results go to results/<name>/. Only what is out of date runs.

options:
  -j N             run at most N jobs at once (default: 8)
  -n               list what would run, and run nothing
  -R RULE          run RULE again, and all that follows from it
  -k               go on with other jobs after one has failed
  --config K=V     set a top-level key, as in --config name=test
  --profile NAME   use a Snakemake profile, such as profiles/slurm
  --verbose        print every job's messages in place of the progress bars
  --list-rules     describe each rule

Any other option or target goes to Snakemake: see `snakemake --help`."""
_SNAKEMAKE = "reserveflow.workflow.launch"
_SWITCHES = r"-[nkFp]+|--(dry-run|keep-going|forceall|verbose|rerun-incomplete|unlock)"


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


def _split(options: list[str]) -> tuple[list[str], list[str]]:
    """The config files, however they are given, and the other options.

    A file under results/ or resources/ is a target, unless it follows --configfile.
    """
    files, others, listing, free = [], [], False, True
    for option in options:
        flag, equals, value = option.partition("=")
        if option.startswith("-"):
            listing = flag in ("--configfile", "--configfiles") and not equals
            free = bool(re.fullmatch(_SWITCHES, option) or equals) or option[-1].isdigit()
            if flag in ("--configfile", "--configfiles"):
                files += [value] * bool(equals)
            else:
                others.append(option)
            continue
        is_target = Path(option).parts[:1] in (("results",), ("resources",))
        if listing or (free and re.fullmatch(r"[^=]+\.ya?ml", option) and not is_target):
            files.append(option)
        else:
            others.append(option)
            free = True
    return files, others


def _config_files(given: list[str]) -> list[str]:
    for file in given:
        if not Path(file).is_file():
            raise InputError(
                f"There is no config file {file}. Check the path, or run `reserveflow init`."
            )
    if STARTER.is_file() and not given:
        print(f"Using {STARTER} in this folder.", file=sys.stderr, flush=True)
        return [str(STARTER)]
    if STARTER.is_file() and not any(STARTER.samefile(file) for file in given):
        print(
            f"Note: {STARTER} in this folder is not used. To build on it, name it first: "
            f"reserveflow run {shlex.join([str(STARTER), *given])}",
            file=sys.stderr,
            flush=True,
        )
    return given


def _cores(options: list[str]) -> str:
    """Snakemake takes `-j` for the number of cores only if `--cores` is not given."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("-j", "--jobs", nargs="?", default="8", const="8")
    return str(parser.parse_known_args(options)[0].jobs).replace("unlimited", "all")


def run_workflow(options: list[str]) -> int:
    """Run the workflow in this folder."""
    if {"-h", "--help"} & set(options):
        print(HELP)
        return 0
    files, others = _split(options)
    command = [sys.executable, "-m", _SNAKEMAKE, "--snakefile", str(WORKFLOW / "Snakefile")]
    if files := _config_files(files):
        command += ["--configfile", *files]
    # Last, so that a target among the options is not read as a second config file.
    command += [
        "--cores",
        _cores(others),
        *_with_shipped_profiles([o for o in others if o != "--verbose"]),
    ]
    os.environ["PYTHONIOENCODING"] = "utf-8"
    if "--verbose" in others or not (sys.stdout.isatty() and sys.stderr.isatty()):
        if sys.platform == "win32":  # where `execv` would return to the prompt at once
            return subprocess.call(command)
        os.execv(sys.executable, command)
        return 0
    from reserveflow.cli.progress import run_with_progress  # rich takes a while to import

    return run_with_progress(command)

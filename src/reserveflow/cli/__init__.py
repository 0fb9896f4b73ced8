"""The `reserveflow` command."""

import argparse
import os
import shutil
import sys
import warnings
from importlib.metadata import version
from pathlib import Path

from reserveflow.cli import compare, explain, export, importing, ptdf, read
from reserveflow.cli.run import STARTER, run_workflow
from reserveflow.errors import InputError, ReserveflowError
from reserveflow.workflow.job import STOPPED
from reserveflow.workflow.paths import WORKFLOW


def init(args: argparse.Namespace) -> None:
    """Write a starter config, an example system, a notebook and the ready-made scenario files."""
    examples, config = WORKFLOW / "examples", WORKFLOW / "config"
    files = {
        STARTER: examples / "starter.yaml",
        Path("tutorial.ipynb"): examples / "tutorial.ipynb",
    }
    files |= {
        Path("example-system", file.name): file for file in (examples / "meshed").glob("*.csv")
    }
    scenarios = [file for file in config.rglob("*.yaml") if file != config / "config.yaml"]
    scenarios += (examples / "flow-based").glob("*.csv")
    files |= {file.relative_to(WORKFLOW): file for file in scenarios}
    if taken := sorted(name for name in files if (args.folder / name).exists()):
        raise InputError(
            f"{args.folder / taken[0]} exists, so nothing was written. Use an empty folder."
        )
    for name, source in files.items():
        (args.folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, args.folder / name)
    print(
        f"Wrote {STARTER}, example-system/, tutorial.ipynb, examples/ and config/ in "
        f"{args.folder.resolve()}.\n"
        "There, try: reserveflow run"
    )


def check(args: argparse.Namespace) -> None:
    """Validate a folder of system tables."""
    from reserveflow.config.load import load_config, read_yaml  # keeps `--help` quick
    from reserveflow.system.io import read_system
    from reserveflow.system.validate import system_warnings

    config = load_config(read_yaml(args.configfile) if args.configfile else {})
    system = read_system(args.folder, config.reading, config.period.minutes)
    for warning in system_warnings(system, config.market.local_share):
        print(f"Warning: {warning}", file=sys.stderr)
    print(
        f"{args.folder} is valid: {len(system.zones)} zones, {len(system.units)} rows of units, "
        f"{len(system.corridors)} corridors, and {len(system.times) // system.per_hour} hours from "
        f"{system.times[0]:%Y-%m-%d %H:%M} UTC."
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="reserveflow", description="Cross-border reserve studies."
    )
    parser.add_argument("--version", action="version", version=version("reserveflow"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("run", help=run_workflow.__doc__)
    for action in (init, check):
        own = commands.add_parser(action.__name__, help=action.__doc__, description=action.__doc__)
        own.set_defaults(action=action)
    modules = {
        "read": read,
        "import": importing,
        "ptdf": ptdf,
        "compare": compare,
        "export": export,
        "explain": explain,
    }
    for name, module in modules.items():
        own = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        own.set_defaults(action=module.run)
        module.add_arguments(own)
    commands.choices["init"].add_argument(
        "folder", type=Path, nargs="?", default=Path(), help="default: here"
    )
    commands.choices["check"].add_argument("folder", type=Path)
    commands.choices["check"].add_argument(
        "--configfile", type=Path, help="a config with `reading` settings"
    )
    return parser


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    try:
        if argv[:1] == ["run"]:
            return run_workflow(argv[1:])
        args = _parser().parse_args(argv)
        with warnings.catch_warnings():
            warnings.showwarning = lambda text, *_, **__: print(f"Warning: {text}", file=sys.stderr)
            args.action(args)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `reserveflow compare A B | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ReserveflowError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nStopped.", file=sys.stderr)
        return STOPPED
    return 0

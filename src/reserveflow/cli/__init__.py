"""The `reserveflow` command."""

import argparse
import shutil
import sys
from importlib.metadata import version
from pathlib import Path

from reserveflow.cli import ptdf, read
from reserveflow.cli.run import STARTER, run_workflow
from reserveflow.errors import InputError, ReserveflowError
from reserveflow.workflow.paths import WORKFLOW


def init(args: argparse.Namespace) -> None:
    """Write a starter config, an example system and the ready-made scenario files."""
    examples, config = WORKFLOW / "examples", WORKFLOW / "config"
    files = {STARTER: examples / "starter.yaml"}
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
        f"Wrote {STARTER}, example-system/, examples/ and config/ in {args.folder.resolve()}.\n"
        "There, try: reserveflow run"
    )


def check(args: argparse.Namespace) -> None:
    """Validate a folder of system tables."""
    from reserveflow.config.load import load_config, read_yaml  # keeps `--help` quick
    from reserveflow.system.io import read_system
    from reserveflow.system.validate import system_warnings

    config = load_config(read_yaml(args.configfile) if args.configfile else {})
    system = read_system(args.folder, config.reading)
    for warning in system_warnings(system, config.market.local_share):
        print(f"Warning: {warning}", file=sys.stderr)
    print(
        f"{args.folder} is valid: {len(system.zones)} zones, {len(system.units)} rows of units, "
        f"{len(system.corridors)} corridors, and {len(system.times)} hours from "
        f"{system.times[0]:%Y-%m-%d %H:%M} UTC."
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="reserveflow", description="Cross-border reserve studies."
    )
    parser.add_argument("--version", action="version", version=version("reserveflow"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("run", help=run_workflow.__doc__)
    for name, action, about in (
        ("init", init, init),
        ("check", check, check),
        ("read", read.run, read),
        ("ptdf", ptdf.run, ptdf),
    ):
        commands.add_parser(name, help=about.__doc__, description=about.__doc__).set_defaults(
            action=action
        )
    commands.choices["init"].add_argument(
        "folder", type=Path, nargs="?", default=Path(), help="default: here"
    )
    commands.choices["check"].add_argument("folder", type=Path)
    commands.choices["check"].add_argument(
        "--configfile", type=Path, help="a config with `reading` settings"
    )
    read.add_arguments(commands.choices["read"])
    ptdf.add_arguments(commands.choices["ptdf"])
    return parser


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    if argv[:1] == ["run"]:
        run_workflow(argv[1:])
    args = _parser().parse_args(argv)
    try:
        args.action(args)
    except (ReserveflowError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    return 0

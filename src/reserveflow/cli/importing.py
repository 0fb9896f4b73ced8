"""Turn a PyPSA network into system tables, and list what could not be carried over."""

import argparse
import logging
import shlex
from pathlib import Path

from reserveflow.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", type=Path, help="a .nc file or a folder of CSV files")
    parser.add_argument("folder", type=Path, help="a new folder for the tables and config.yaml")


def run(args: argparse.Namespace) -> None:
    if args.folder.exists() and (args.folder.is_file() or any(args.folder.iterdir())):
        raise InputError(f"{args.folder} exists, so nothing was written. Name a new folder.")
    import yaml  # keeps `--help` quick

    from reserveflow.inputs.pypsa_import.build import import_network
    from reserveflow.system.io import write_system

    logging.getLogger("pypsa").setLevel(logging.ERROR)
    system, config, notes = import_network(args.network)
    folder = args.folder.resolve()
    write_system(system, folder)
    text = yaml.safe_dump({"system": str(folder), **config}, sort_keys=False, allow_unicode=True)
    (folder / "config.yaml").write_text(text, encoding="utf-8")
    print(
        f"Wrote {args.folder}. Zones: {len(system.zones)}. Units: {len(system.units)}. "
        f"Corridors: {len(system.corridors)}. Time steps: {len(system.times)}."
    )
    print("Not carried over, or changed:" if notes else "Everything was carried over.")
    for note in notes:
        print(f"  - {note}")
    print(
        "It has no reserve yet: add rows to requirements.csv, and a reserve_share in units.csv.\n"
        "Its config holds the settings that match PyPSA's model: "
        f"reserveflow run {shlex.quote(str(args.folder / 'config.yaml'))}"
    )

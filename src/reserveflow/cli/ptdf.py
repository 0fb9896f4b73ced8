"""Compute zonal PTDFs and AC corridors from a MATPOWER case or a PyPSA network."""

import argparse
from pathlib import Path

from reserveflow.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `reserveflow ptdf`."""
    parser.add_argument(
        "case", type=Path, help="a MATPOWER case (.m, .mat) or a PyPSA network (.nc, CSV folder)"
    )
    zones = parser.add_mutually_exclusive_group()
    zones.add_argument("--zones", type=Path, metavar="FILE", help="a table of `bus` and `zone`")
    zones.add_argument(
        "--zone-column",
        metavar="NAME",
        help="the buses' column that holds their zone (default: area; for PyPSA, country)",
    )
    parser.add_argument(
        "--shift-key",
        choices=["flat", "generation", "load"],
        default="flat",
        help="how a zone's net position spreads over its buses (default: flat)",
    )
    parser.add_argument(
        "--rating-share",
        type=float,
        default=1.0,
        metavar="SHARE",
        help="a corridor's NTC as a share of its branches' ratings (default: 1)",
    )
    parser.add_argument(
        "--year",
        type=int,
        help="take a PyPSA network's assets of this year (default: its last investment period)",
    )
    parser.add_argument(
        "--output",
        type=Path,
        default=Path(),
        metavar="FOLDER",
        help="where to write ptdf.csv and corridors.csv (default: here)",
    )
    parser.add_argument("--force", action="store_true", help="replace those files if they exist")


def run(args: argparse.Namespace) -> None:
    """Write ptdf.csv and corridors.csv."""
    from reserveflow.inputs.grid import zoning  # keeps pandas and SciPy out of `--help`
    from reserveflow.workflow.output import atomic

    if not 0 < args.rating_share <= 1:
        raise InputError("--rating-share must be above 0 and at most 1, such as 0.7.")
    paths = {name: args.output / f"{name}.csv" for name in ("ptdf", "corridors")}
    if not args.force and (taken := [path for path in paths.values() if path.exists()]):
        raise InputError(f"{taken[0]} exists. Choose another --output, or replace it with --force.")

    grid, usual_column = zoning.read_case(args.case, args.year)
    if args.zones:
        zones = zoning.zones_from_file(args.zones)
    else:
        zones = zoning.zones_from_column(grid, args.zone_column or usual_column)
    tables = zoning.system_tables(
        zoning.with_zones(grid, zones), shift_key=args.shift_key, rating_share=args.rating_share
    )
    try:
        for name, path in paths.items():
            with atomic(path) as scratch:
                tables[name].to_csv(scratch)
    except OSError as error:
        raise InputError(f"Cannot write to {args.output}: {error.strerror}.") from None
    corridors, zone_count = tables["ptdf"].shape
    print(
        f"Wrote {paths['ptdf']} and {paths['corridors']}: {zone_count} zones, "
        f"{corridors} AC corridors. Add any DC links to the corridors yourself."
    )

"""Write a run's tables to a workbook, with hourly values for chosen zones."""

import argparse
from pathlib import Path

from reserveflow.errors import InputError

MOST_UNASKED = 30_000
"""Hourly rows up to which every zone gets a sheet without --zones."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, help="a run's folder, such as results/default")
    parser.add_argument("file", type=Path, help="the .xlsx file to write")
    parser.add_argument("--zones", nargs="+", metavar="ZONE", help="default: all, in a small run")
    parser.add_argument("--cases", nargs="+", metavar="CASE", help="of those sheets; default: all")
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")


def run(args: argparse.Namespace) -> None:
    if args.file.suffix.lower() != ".xlsx":
        raise InputError(f"{args.file} must end in .xlsx.")
    if args.file.exists() and not args.force:
        raise InputError(f"{args.file} exists. Name another file, or replace it with --force.")
    from reserveflow.api.results import load_results  # keeps `--help` quick
    from reserveflow.api.workbook import write_workbook

    results = load_results(args.results)
    cases, zones, hint = args.cases or results.cases, list(dict.fromkeys(args.zones or [])), ""
    if zones and not cases:
        raise InputError(f"{args.results} has no procurement study, so leave out --zones.")
    if cases and not zones:
        zones = results.zones(cases[0])
        if len(zones) * len(cases) * results.table("costs")["hours"].iloc[0] > MOST_UNASKED:
            zones, hint = [], f" For hourly values, add --zones, as in --zones {zones[0]}."
    write_workbook(results, args.file, zones, cases)
    hourly = f" and hourly values for {', '.join(zones)}" if zones else ""
    print(f"Wrote {args.file}, with the summary tables{hourly}.{hint}")

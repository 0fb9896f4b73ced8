"""Say why an area's reserve prices are what they are at one time."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, help="a run's folder, such as results/default")
    parser.add_argument("case", help="such as regional")
    parser.add_argument("area", help="an area of zones.csv")
    parser.add_argument("time", help="such as 2030-01-07T18:00Z; in UTC unless it has an offset")


def run(args: argparse.Namespace) -> None:
    from reserveflow.api.results import load_results  # keeps `--help` quick

    print(load_results(args.results).explain(args.case, args.area, args.time))

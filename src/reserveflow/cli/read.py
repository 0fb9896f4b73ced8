"""Print a series as the workflow reads it, and say what was understood of its file."""

import argparse
import logging
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from reserveflow.errors import InputError

if TYPE_CHECKING:
    from reserveflow.reading import SeriesFile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments of `reserveflow read`."""
    parser.add_argument("file", type=Path, help="a text file or a workbook")
    parser.add_argument(
        "--column", metavar="NAME", help="the column of values (default: the only one)"
    )
    parser.add_argument(
        "--area", metavar="NAME", help="whose rows to read, in a file with several rows per time"
    )
    parser.add_argument("--configfile", type=Path, help="a config with `reading` settings")


def _read(args: argparse.Namespace) -> "SeriesFile":
    from reserveflow.config.load import load_config, read_yaml  # keeps `--help` quick
    from reserveflow.reading import read_series

    config = load_config(read_yaml(args.configfile) if args.configfile else {})
    logger = logging.getLogger(read_series.__module__)
    logger.disabled = True  # its notes are printed below
    try:
        return read_series(
            args.file,
            columns=None if args.column is None else [args.column],
            step=None,
            as_power=True,
            area=args.area,
            options=config.reading,
        )
    finally:
        logger.disabled = False


def run(args: argparse.Namespace) -> None:
    """Write `time` in UTC and `value` to standard output, and the account to standard error."""
    from reserveflow.reading.problems import listed
    from reserveflow.reading.time.steps import span
    from reserveflow.workflow.output import TIME_FORMAT

    series = _read(args)
    if len(names := series.values.columns) > 1:
        raise InputError(f"{args.file} has {listed(names, 12)}. Choose one with `--column`.")
    values, times = series.values[names[0]].rename("value") + 0.0, series.values.index
    step = f" of {span((times[1] - times[0]).total_seconds())}" if len(times) > 1 else ""
    lines = [
        *series.facts,
        f"Steps: {len(times):,}{step}, from {times[0]:%Y-%m-%d %H:%M} to "
        f"{times[-1]:%Y-%m-%d %H:%M} UTC",
        f"Values: from {values.min():g} to {values.max():g}, with a mean of {values.mean():g}",
        *(f"Warning: {note}" for note in series.notes),
    ]
    print(*(f"{line}." for line in lines), sep="\n", file=sys.stderr)
    form = "%Y-%m-%dT%H:%M:%SZ" if times.second.any() else TIME_FORMAT
    try:
        values.to_csv(sys.stdout, date_format=form, float_format="%.15g", lineterminator="\n")
        sys.stdout.flush()
    except BrokenPipeError:  # `| head` has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

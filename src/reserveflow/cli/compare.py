"""Show what differs between two finished runs, in settings and in results."""

import argparse
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reserveflow.api.results import Results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", type=Path, metavar="A", help="a run's folder, such as results/default")
    parser.add_argument("b", type=Path, metavar="B", help="another run's folder")


def _cautions(a: "Results", b: "Results") -> Iterator[str]:
    for side, results in {"A": a, "B": b}.items():
        if results.synthetic:
            yield f"{side} rests on synthetic weather."
    if a.cases and b.cases:
        first, second = (results.table("costs")["hours"].iloc[0] for results in (a, b))
        if first != second:
            yield f"A covers {first:,} hours and B {second:,}, so their totals do not compare."


def run(args: argparse.Namespace) -> None:
    from reserveflow.api import comparing  # keeps `--help` quick
    from reserveflow.api.results import load_results

    a, b = load_results(args.a), load_results(args.b)
    print(f"A: {args.a}\nB: {args.b}")
    for caution in _cautions(a, b):
        print(f"Warning: {caution}")
    settings, tables = comparing.changed_settings(a, b), comparing.changed_tables(a, b)
    if not (a.config and b.config):
        print("\nSettings are not compared, since a scenario of a sweep saves none.")
    elif len(settings):
        print(f"\nSettings\n{settings.to_string(max_colwidth=45)}")
    else:
        cause = ", so the input files or the versions do" * bool(tables["Tables that differ"])
        print(f"\nNo setting differs{cause}.")
    for title, table in comparing.changed_figures(a, b):
        text = table.to_string(float_format="{:,.3f}".format, index_names=False, na_rep="-")
        print(f"\n{title}\n{text}")
    for title, names in tables.items():
        if names:
            print("\n" + textwrap.fill(f"{title}: {', '.join(names)}.", 100))
    if not any(tables.values()):
        print("\nAll result tables agree.")

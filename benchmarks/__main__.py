"""Time this tree beside a release. All parts take about two hours on 2 cores."""

import argparse
import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks import cores, runs, sizes

PARTS = (
    "starter",
    "day",
    "sizes",
    "steps",
    "default",
    "thesis",
    "plan",
    "parts",
    "sweep",
    "planning",
)
_DAY = """
import logging, pathlib, sys
from benchmarks.timing import against_stock
logging.disable(logging.WARNING)
against_stock(pathlib.Path(sys.argv[1]), "linear", per_unit=False, limit=60)
"""


def _show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(3).to_string()}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--release", default="87f0fdf", help="the commit to compare with")
    parser.add_argument("--scratch", type=Path, default=Path("resources/benchmark"))
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    scratch, year = args.scratch.resolve(), runs.ROOT / "resources/default"
    versions = {
        "release": runs.release(args.release, scratch / "release"),
        "now": runs.Version(runs.ROOT, scratch / "now"),
    }
    whole: dict[str, Callable[[runs.Version], dict[str, float]]] = {
        "starter": runs.starter,
        "plan": cores.plan,
        **{name: partial(runs.year, name=name) for name in ("default", "thesis")},
    }
    for part in args.parts or PARTS:
        if part in whole:
            table = pd.DataFrame({name: whole[part](v) for name, v in versions.items()})
            _show(part, table.assign(ratio=table["now"] / table["release"]))
        elif part == "day":
            for name, version in versions.items():
                print(f"\nday, {name}", end="", flush=True)
                path = {"PYTHONPATH": str(version.tree / "src")}
                command = [sys.executable, "-c", _DAY, str(year)]
                subprocess.run(command, cwd=version.tree, env=os.environ | path, check=True)
        elif part == "parts":
            _show(part, cores.in_parts(versions["now"]))
        elif part == "planning":
            _show(part, cores.planning(versions["now"]).to_frame())
        elif part == "sweep":
            _show(part, runs.sweep(versions["now"]))
        else:
            _show(part, sizes.sizes(year) if part == "sizes" else sizes.steps(year))


if __name__ == "__main__":
    main()

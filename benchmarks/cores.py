"""What more cores would gain: a year in parts against the unbroken one, and planning a sweep."""

import json
from base64 import urlsafe_b64decode
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd
import yaml

from benchmarks.runs import Version


def longest_chain(folder: Path) -> float:
    """The seconds of the slowest line of jobs that wait for each other, by Snakemake's records."""
    jobs = {}
    for file in filter(Path.is_file, (folder / ".snakemake/metadata").rglob("*")):
        name = "".join(file.relative_to(folder / ".snakemake/metadata").parts).replace("@", "")
        jobs[urlsafe_b64decode(name).decode()] = json.loads(file.read_text())

    @cache
    def ends(output: str) -> float:
        if not (job := jobs.get(output)):
            return 0.0
        return job["endtime"] - job["starttime"] + max(map(ends, job["input"]), default=0.0)

    return max(map(ends, jobs))


def plan(version: Version, parts: int = 1) -> dict[str, float]:
    """The version's own config/tyndp2024.yaml, with as many jobs at once as there are cores."""
    config = yaml.safe_load((version.tree / "config/tyndp2024.yaml").read_text())
    folder = version.empty(f"plan-{parts}")
    found = version.run(folder, config | ({"period": {"parts": parts}} if parts > 1 else {}))
    savings = pd.read_csv(folder / "results/tyndp2024/tables/savings.csv", index_col="case")
    return found._asdict() | {
        "longest chain, s": longest_chain(folder),
        "cases": len(savings) + 2,
        "saving, million EUR": savings["saving"]["integrated"] / 1e6,
    }


def in_parts(version: Version, parts: int = 8) -> pd.DataFrame:
    """Both years at once, each on half of the cores, so that the machine's drift cancels."""
    half = len(version.cores) // 2
    halves = (replace(version, cores=own) for own in (version.cores[:half], version.cores[-half:]))
    with ThreadPoolExecutor() as pool:
        unbroken, split = pool.map(plan, halves, (1, parts))
    table = pd.DataFrame({"unbroken": unbroken, f"{parts} parts": split})
    return table.assign(ratio=pd.Series(split) / pd.Series(unbroken))


def planning(version: Version) -> pd.Series:
    """The seconds of a dry run, by the number of scenarios."""
    seconds = {}
    for count in (50, 500):
        grid = {"cases.integrated.cap_between_regions": [step / 1000 for step in range(count)]}
        folder = version.empty("planning")
        seconds[count] = version.run(folder, {"sweep": {"grid": grid}}, "-n", "--quiet").seconds
    return pd.Series(seconds | {"ratio": seconds[500] / seconds[50]}, name="seconds")

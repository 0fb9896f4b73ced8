"""Whole runs of this tree and of a release, each from empty folders."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import psutil
import yaml

ROOT = Path(__file__).parents[1]
DOWNLOADS = "resources/downloads"
COMMAND = [sys.executable, "-c", "import sys, reserveflow.cli as c; sys.exit(c.main())"]
ALL_CORES = tuple(range(os.cpu_count() or 1))


class Measured(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of the cores that it ran on, since the fork server's jobs are no children of the call."""
    largest_gb: float
    """The resident memory of the largest process, sampled twice a second."""


def _busy(cores: Sequence[int]) -> float:
    times = psutil.cpu_times(percpu=True)
    return sum(times[core].user + times[core].system for core in cores)


def _largest(process: psutil.Process) -> int:
    sizes = [0]
    with suppress(psutil.Error):
        for child in process.children(recursive=True):
            with suppress(psutil.Error):
                sizes.append(child.memory_info().rss)
    return max(sizes)


@dataclass(frozen=True)
class Version:
    """The code in `tree`, which runs on `cores` in folders below `scratch`."""

    tree: Path
    scratch: Path
    cores: tuple[int, ...] = ALL_CORES

    def call(self, folder: Path, *arguments: str) -> Measured:
        environment = os.environ | {"PYTHONPATH": str(self.tree / "src")}
        started, largest, log = time.perf_counter(), 0, folder / "benchmark.log"
        busy = _busy(self.cores)
        with log.open("a") as output:
            process = psutil.Popen(
                [*COMMAND, *arguments], cwd=folder, env=environment, stdout=output, stderr=output
            )
            if self.cores != ALL_CORES:  # which macOS cannot do
                process.cpu_affinity(list(self.cores))
            while process.poll() is None:
                largest = max(largest, _largest(process))
                with suppress(psutil.TimeoutExpired):
                    if process.wait(0.5):
                        sys.exit(f"A run failed: see {log}.")
                    break
        return Measured(time.perf_counter() - started, _busy(self.cores) - busy, largest / 1e9)

    def empty(self, name: str) -> Path:
        """A new folder that has the downloads, so that the network is not timed."""
        folder = self.scratch / name
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(ROOT / DOWNLOADS, folder / DOWNLOADS)
        return folder

    def run(self, folder: Path, config: dict[str, Any], *options: str) -> Measured:
        (folder / "benchmark.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
        cores = "-j", str(len(self.cores))
        return self.call(folder, "run", "--configfile", "benchmark.yaml", *cores, *options)


def release(commit: str, scratch: Path) -> Version:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True)
    shutil.rmtree(scratch / "tree", ignore_errors=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(scratch / "tree", filter="data")
    subprocess.run([sys.executable, "-m", "compileall", "-q", scratch / "tree/src"], check=True)
    return Version(scratch / "tree", scratch)


def _results(folder: Path, name: str) -> dict[str, float]:
    costs = pd.read_csv(folder / "results" / name / "tables/costs.csv", index_col="case")
    return {
        "integrated, million EUR": costs["total"]["integrated"] / 1e6,
        "largest gap, %": 100 * (1 - costs["lower_bound"] / costs["total"]).max(),
    }


def year(version: Version, name: str) -> dict[str, float]:
    """The default run, or that of config/<name>.yaml."""
    file = version.tree / "config" / f"{name}.yaml"
    config, folder = (
        {} if name == "default" else yaml.safe_load(file.read_text()),
        version.empty(name),
    )
    return version.run(folder, config)._asdict() | _results(folder, name)


def starter(version: Version) -> dict[str, float]:
    """The middle one of three runs."""
    runs = []
    for _ in range(3):
        folder = version.empty("starter")
        version.call(folder, "init", ".")
        runs.append(version.call(folder, "run"))
    return sorted(runs)[1]._asdict() | _results(folder, "example")


def sweep(version: Version) -> pd.DataFrame:
    """A year of one scenario, and then the time that each further one adds."""
    further = {
        "cold": {},
        "another cap": {"cases": {"integrated": {"cap_between_regions": 0.1}}},
        "another CO2 price": {"europe": {"co2_price": 100}},
    }
    folder, scenarios, rows = version.empty("sweep"), {}, {}
    for name, changes in further.items():
        scenarios[name] = changes
        rows[name] = version.run(folder, {"sweep": {"scenarios": scenarios}})._asdict()
    table = pd.DataFrame(rows).T
    return table.assign(ratio=table["seconds"] / table["seconds"]["cold"])

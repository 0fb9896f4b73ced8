"""The workflow on a terminal: progress bars while it runs, then only its answer or its error."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from rich import progress
from rich.console import Console

from reserveflow.workflow.job import STOPPED

LOGS = Path(".snakemake/log")
_STEPS = re.compile(r"(\d+) of (\d+) steps \(")
_JOBS = re.compile(r"total +(\d+)$")
_COUNT = re.compile(r"(.+?): (?:[a-z ]+ )?(day|week) (\d+) of (\d+)")
_WATER = "Water values"
_TAIL = 25


class Bars:
    """One bar for the workflow's jobs, and one for each solve that counts its days or weeks."""

    def __init__(self, display: progress.Progress) -> None:
        self._display, self.started = display, False
        self._jobs = display.add_task("Workflow", total=None, unit="jobs")
        self._solves: dict[str, progress.TaskID] = {}

    def read(self, line: str) -> None:
        display = self._display
        self.started |= line.startswith("Execute ")
        if line.startswith("Finished") and "water_values" in line and _WATER in self._solves:
            display.remove_task(self._solves.pop(_WATER))
        elif found := _JOBS.match(line):
            display.update(self._jobs, total=int(found[1]))
        elif found := _STEPS.match(line):
            display.update(self._jobs, completed=int(found[1]), total=int(found[2]))
        elif found := _COUNT.match(line):
            name, unit, done, total = found[1], found[2], int(found[3]), int(found[4])
            if name not in self._solves:
                self._solves[name] = display.add_task(name, total=total, unit=f"{unit}s")
            display.update(self._solves[name], completed=done)
            if done == total:
                display.remove_task(self._solves.pop(name))


def last_words(lines: list[str], code: int) -> str:
    """The warnings, and after a failure the error or else the end of the output."""
    warnings = dict.fromkeys(line for line in lines if line.startswith("Warning: "))
    errors = [at for at, line in enumerate(lines) if line.startswith("Error: ")]
    ending = [] if code == 0 else lines[errors[-1] :] if errors else lines[-_TAIL:]
    return "".join([*(line for line in warnings if line not in ending), *ending])


def _display() -> progress.Progress:
    return progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TextColumn("{task.fields[unit]}"),
        progress.TimeRemainingColumn(compact=True),
        progress.TextColumn("left"),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        speed_estimate_period=24 * 3600,
    )


def run_with_progress(command: list[str]) -> int:
    """A call that starts no job, such as a dry run, prints all that Snakemake said."""
    LOGS.mkdir(parents=True, exist_ok=True)
    log, lines, stopped = LOGS / f"{datetime.now():%Y-%m-%dT%H%M%S.%f}.run.log", [], []
    # The terminal sends Ctrl-C to Snakemake too, which then needs time to stop its jobs.
    usual = signal.signal(signal.SIGINT, lambda *_: stopped.append(True))
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        with (
            log.open("w", encoding="utf-8", buffering=1) as record,
            _display() as display,
            subprocess.Popen(
                command,
                stdout=output,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            ) as process,
        ):
            bars = Bars(display)
            for line in process.stderr or ():
                lines.append(line)
                record.write(line)
                bars.read(line)
        signal.signal(signal.SIGINT, usual)
        output.seek(0)
        answer = output.read()
    if stopped:
        print("\nStopped. The same command resumes the run.", file=sys.stderr)
        return STOPPED
    if process.returncode:
        print(f"{answer}The whole output is in {log}.", flush=True)
    told = bars.started or process.returncode
    print(
        last_words(lines, process.returncode) if told else "".join(lines), end="", file=sys.stderr
    )
    print("" if process.returncode else answer, end="")
    return process.returncode

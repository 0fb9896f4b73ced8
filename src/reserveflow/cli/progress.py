"""The workflow on a terminal: progress bars while it runs, then only its answer or its error."""

import os
import signal
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from rich import progress
from rich.console import Console

from reserveflow.workflow.job import STOPPED
from reserveflow.workflow.progress import JOBS, WATCHED, Progress

LOGS = Path(".snakemake/log")
_TAIL = 25


class Bars:
    """One bar for the workflow's jobs, and one for each solve that counts its days or weeks."""

    def __init__(self, display: progress.Progress) -> None:
        self._display, self.started = display, False
        self._bars = {"Workflow": display.add_task("Workflow", total=None, unit=JOBS)}

    def show(self, told: Progress) -> None:
        self.started, display = True, self._display
        if told.name not in self._bars:
            self._bars[told.name] = display.add_task(told.name, unit=told.unit)
        display.update(self._bars[told.name], completed=told.done, total=told.total)
        if told.done == told.total and told.unit != JOBS:
            display.remove_task(self._bars.pop(told.name))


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
                [*command, "--logger", "reserveflow"],
                stdout=output,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                env=os.environ | {WATCHED: "1"},
            ) as process,
        ):
            bars = Bars(display)
            for line in process.stderr or ():
                told, text = Progress.taken_from(line)
                if told:
                    bars.show(told)
                lines.append(text)
                record.write(text)
        signal.signal(signal.SIGINT, usual)
        output.seek(0)
        answer = output.read()
    if stopped:
        print("\nStopped. The same command resumes the run.", file=sys.stderr)
        return STOPPED
    if process.returncode:
        print(f"{answer}The whole output is in {log}.", flush=True)
    in_short = bars.started or process.returncode
    said = last_words(lines, process.returncode) if in_short else "".join(lines)
    print(said, end="", file=sys.stderr)
    print("" if process.returncode else answer, end="")
    return process.returncode

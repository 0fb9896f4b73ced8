"""One call of Snakemake: the notice while its folder may mix two runs, and its last words.

Those are printed at exit, after Snakemake's own. What is registered last comes first.
"""

import atexit
import logging
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import yaml

from reserveflow.workflow.folder import ResultsFolder, added_to
from reserveflow.workflow.job import failure_in, short_errors, warn
from reserveflow.workflow.lock import lock

_FINISH = "Run the whole workflow to its end, which removes this notice."


def _outputs(jobs: Iterable[Any]) -> set[str]:
    return {str(file) for job in jobs for file in job.output}


@dataclass
class Call:
    """`begin`, `succeed` and `fail` are the handlers of Snakemake's `workflow`."""

    workflow: Any
    folder: ResultsFolder
    config: dict[str, Any]
    """Resolved, as the folder's config.yaml should have it."""
    targets: list[str]
    studies: tuple[str, ...]
    """All that there are. A table whose name starts with one is ours."""
    is_made: Callable[[str], bool]
    is_recorded: Callable[[str | Path], bool]
    """Whether Snakemake remembers making a file."""
    last_words: Mapping[str, Callable[[], str]]
    """By the rule that the call must have asked for: otherwise they may be stale."""
    warnings: list[str]
    start: datetime = field(default_factory=lambda: datetime.now(UTC))

    @property
    def _name(self) -> str:
        return f"The call of {self.start:%Y-%m-%d %H:%M} UTC"

    def _results(self, jobs: Iterable[Any]) -> set[str]:
        return {file for file in _outputs(jobs) if Path(file).is_relative_to(self.folder.path)}

    def _is_whole_run(self) -> bool:
        """Whether the call covers the config's targets, and all that they rest on."""
        outputs = _outputs(self.workflow.dag.jobs)
        inputs = {str(file) for job in self.workflow.dag.jobs for file in job.input}
        return outputs.issuperset(self.targets) and not any(map(self.is_made, inputs - outputs))

    def _unverified(self) -> list[str]:
        """What the call took as it was, though it cannot tell that it is of this config."""
        computed = (job for job in self.workflow.dag.jobs if hasattr(job.rule.params, "code"))
        files = [file for file in _outputs(computed) if not self.is_recorded(file)]
        saved = self.folder.path / "config.yaml"
        return files + [str(saved)] * (yaml.safe_load(saved.read_bytes()) != self.config)

    def _leftovers(self) -> list[Path]:
        """Results that the config no longer asks for. Files that a user put beside them stay."""
        used = {Path(file) for job in self.workflow.dag.jobs for file in (*job.input, *job.output)}
        return [
            file
            for file in self.folder.results()
            if used.isdisjoint([file, file.parent])
            and (
                self.is_recorded(file)
                or self.is_recorded(file.parent)
                or self.is_made(file.as_posix())
                or (file.suffix == ".csv" and file.name.startswith(self.studies))
            )
        ]

    def _set_aside(self, files: list[Path], why: str) -> None:
        if files:
            moved = f"\nMoved to {self.folder.set_aside(files)}: {len(files)} {why}."
            atexit.register(print, moved, flush=True)

    def _hold_folder(self) -> None:
        with short_errors():
            self._lock = lock(self.folder.path)

    def _warn_of_notice(self) -> None:
        folder = self.folder
        atexit.register(
            warn, f"{folder.path} may mix the results of two runs: see {folder.notice}."
        )

    def _leave_unfinished(self, how: str) -> None:
        if not self.folder.notice.exists():
            return
        if self._results(self.workflow.dag.needrun_jobs(exclude_finished=False)):
            written = self._results(self.workflow.dag.finished_jobs)
            listed = "It wrote only the files below." if written else "It wrote no result."
            self.folder.mark(f"{self._name} {how}. {listed}", _FINISH, written)
        self._warn_of_notice()

    def _settle(self) -> None:
        """After a call without errors, take the mark off if all that lies here is of one run."""
        if not self._is_whole_run():
            self._leave_unfinished("ran only a part of the workflow")
        elif files := self._unverified():
            cause = "Snakemake kept the files below with no record that they are of this config."
            remedy = "Run the workflow with --forceall, which removes this notice."
            self.folder.mark(cause, remedy, files)
            self._warn_of_notice()
        else:
            why = "of an earlier run's files, which this config does not ask for"
            self._set_aside(self._leftovers(), why)
            self.folder.clear()

    def _say_last_words(self) -> None:
        asked = {job.rule.name for job in self.workflow.dag.jobs}
        for rule, words in self.last_words.items():
            if rule in asked:
                atexit.register(print, f"\n{words()}")

    def begin(self) -> None:
        """Mark the folder before any job runs, since a killed call has no last word."""
        self._hold_folder()
        planned = self._results(self.workflow.dag.needrun_jobs())
        if planned and self.folder.results():
            cause = (
                f"{self._name} is still running, or was killed. It was to write the files below."
            )
            self.folder.mark(cause, _FINISH, planned)
        added = [file for folder in planned for file in added_to(Path(folder))]
        self._set_aside(added, "of your files, from a folder that is made anew")

    def succeed(self) -> None:
        self._say_last_words()
        self._settle()
        for warning in reversed(self.warnings):  # the jobs' output has pushed them out of sight
            atexit.register(warn, warning)

    def fail(self) -> None:
        """Repeat what the failed jobs said, as the last lines of the call."""
        # Ctrl-C can come after a job has started and before Snakemake has marked it as incomplete.
        for job in self.workflow.scheduler.running:
            job.register()
        logs = (str(log) for job in self.workflow.dag.needrun_jobs() for log in job.log)
        errors = dict.fromkeys(
            filter(None, (failure_in(log, self.start.timestamp()) for log in logs))
        )
        if errors:
            atexit.register(print, "\nError:", "\n".join(errors), file=sys.stderr)
        self._leave_unfinished("failed or was stopped")

    def when_up_to_date(self, record: logging.LogRecord) -> bool:
        """A log filter, since Snakemake skips the handlers when it has nothing to do."""
        if str(record.msg).startswith("Nothing to be done") and self.workflow.is_main_process:
            self._say_last_words()
            if not self.workflow.dryrun:
                self._hold_folder()
                self._settle()
        return True

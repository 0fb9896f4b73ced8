"""A results folder that says so while it may mix two runs, and sets aside what a run has left."""

import os
import re
import shutil
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

NOTICE = "MIXED-RESULTS.txt"
EARLIER = "earlier"
EARLIER_CONFIG = "config.earlier.yaml"
_RESULTS = (
    "report.html",
    "projects/*.html",
    "tables/*.csv",
    "networks/**/*.nc",
    "figures/*.svg",
    "figures/*.png",
)
_BODY = b"<body>"
_BANNER = (
    '<p class="caution" id="mixed"><strong>This report may be out of date.</strong> The config, '
    f"tables and networks beside it may be of another run: see {NOTICE}.</p>"
).encode()
_ANY_BANNER = re.compile(rb'<p class="caution" id="mixed">.*?</p>')


@dataclass(frozen=True)
class ResultsFolder:
    """`results/<name>`, with the folders of a sweep's or an appraisal's runs below it."""

    path: Path

    @property
    def notice(self) -> Path:
        return self.path / NOTICE

    def _runs(self) -> list[Path]:
        below = (run for kind in ("sweep", "appraisal") for run in self.path.glob(f"{kind}/*/"))
        return [self.path, *sorted(below)]

    def results(self) -> list[Path]:
        """The reports, tables, networks and figures that lie here now."""
        return sorted(file for run in self._runs() for kind in _RESULTS for file in run.glob(kind))

    def mark(self, cause: str, remedy: str, files: Iterable[str] = ()) -> None:
        """Say in each run's folder, and on the report, that not all may be of one run."""
        config, earlier = self.path / "config.yaml", self.path / EARLIER_CONFIG
        if config.is_file() and not self.notice.exists():
            shutil.copyfile(config, earlier)
        text = f"{self.path} may mix the results of two runs. {cause} {remedy}"
        if earlier.exists():
            text += f" {earlier} is the config that the folder had before."
        lines = textwrap.wrap(text, 100, break_long_words=False, break_on_hyphens=False)
        lines += [f"    {file}" for file in sorted(files)]
        for run in self._runs():
            (run / NOTICE).write_text("\n".join([*lines, ""]), encoding="utf-8")
        self._show(_BANNER)

    def clear(self) -> None:
        """Take back `mark`."""
        self._show(b"")
        (self.path / EARLIER_CONFIG).unlink(missing_ok=True)
        for run in reversed(self._runs()):
            (run / NOTICE).unlink(missing_ok=True)

    def _show(self, banner: bytes) -> None:
        """A page keeps its date, by which Snakemake judges whether to make it again."""
        for report in (*self.path.glob("report.html"), *self.path.glob("projects/*.html")):
            old, status = report.read_bytes(), report.stat()
            new = _ANY_BANNER.sub(b"", old).replace(_BODY, _BODY + banner, 1)
            if new != old:
                scratch = report.with_name(f".{report.name}.partial")
                scratch.write_bytes(new)
                os.utime(scratch, ns=(status.st_atime_ns, status.st_mtime_ns))
                scratch.replace(report)

    def set_aside(self, files: Iterable[Path]) -> Path:
        """Move files to a new folder under `earlier`, and return that. Nothing is overwritten."""
        target = self.path / EARLIER / f"{datetime.now(UTC):%Y-%m-%dT%H%M%SZ}"
        while target.exists():
            target = target.with_name(f"{target.name}+")
        target.mkdir(parents=True)
        if (self.path / EARLIER_CONFIG).is_file():
            shutil.copyfile(self.path / EARLIER_CONFIG, target / "config.yaml")
        for file in files:
            moved = target / file.relative_to(self.path)
            moved.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(file, moved)
        return target


def added_to(folder: Path) -> list[Path]:
    """What was put or edited in a rule's output folder after the rule had made it."""
    stamp = folder / ".snakemake_timestamp"
    if not stamp.exists():
        return []
    made = stamp.stat().st_ctime_ns
    return sorted(entry for entry in folder.iterdir() if entry.lstat().st_ctime_ns > made)

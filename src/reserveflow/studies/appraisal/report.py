"""The appraisal's part of the report."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.figures.blocks import Block, Link, Table
from reserveflow.figures.words import scale
from reserveflow.studies.appraisal.findings import Findings, cell
from reserveflow.studies.appraisal.page import setting
from reserveflow.studies.appraisal.solved import GAIN
from reserveflow.studies.common.chapter import Chapter
from reserveflow.studies.common.run import Run


def _projects(run: Run) -> list[Findings]:
    return [Findings(run, name) for name in run["project_values"]["project"]]


def _headline(run: Run) -> list[str]:
    return [f"Project {own.name}: {' '.join(own.sentences())}" for own in _projects(run)]


def _overview(run: Run) -> Iterator[Block]:
    gains = run["project_summary"].query(f"quantity == '{GAIN}'")
    divisor, unit = scale(gains[["mean", "noise"]], "EUR")
    rows = []
    for own in _projects(run):
        by_year = own.summary.xs(GAIN, level="quantity")
        row = {f"Gain in {y}": cell(r["mean"], r["noise"], divisor) for y, r in by_year.iterrows()}
        rows.append({"Project": own.name, **row, "Net present value": own.npv(divisor)})
    note = "Gains are over a year, and are the mean of the climates."
    yield Table(f"The projects, in {unit}", pd.DataFrame(rows), "project_summary", note)
    for own in _projects(run):
        yield Link(f"The page of project {own.name}", f"projects/{own.name}.html")


CHAPTER = Chapter(
    headline=_headline,
    leads=True,
    sections={"What is each project worth?": _overview},
    caution=lambda run: _projects(run)[0].caution(),
    assumptions=lambda run: {f"Appraisal: {k}": v for k, v in setting(_projects(run)[0]).items()},
)

"""Put the sections together, save their figures, and write the page."""

import base64
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import jinja2

from reserveflow.output import atomic
from reserveflow.report import (
    agents,
    answer,
    balancing,
    costs,
    energy,
    evidence,
    maps,
    market_design,
    reserves,
    style,
)
from reserveflow.report.blocks import Block, Chart, Text
from reserveflow.report.run import Run
from reserveflow.report.words import SYNTHETIC

_HEADLINES = {
    "procurement": answer.headline,
    "balancing": balancing.headline,
    "market_design": market_design.headline,
    "agents": agents.headline,
}


def headline(run: Run) -> list[str]:
    """The procurement study's answer, or without it that of each study that ran."""
    studies = run.config["studies"]
    studies = ["procurement"] if "procurement" in studies else studies
    return [sentence for study in studies for sentence in _HEADLINES[study](run)]


def _answer(run: Run) -> Iterator[Block]:
    yield Text(" ".join(headline(run)), "lead")
    if "procurement" in run.config["studies"]:
        yield from answer.blocks(run)


def _warnings(run: Run) -> Iterator[Block]:
    return (Text(line, "caution") for line in run.warnings)


_SECTIONS: list[tuple[str, str | None, Callable[[Run], Iterable[Block]]]] = [
    ("The answer", None, _answer),
    ("Warnings", None, _warnings),
    ("Map", None, maps.blocks),
    ("Costs", "procurement", costs.blocks),
    ("Reserve", "procurement", reserves.blocks),
    ("Energy", "procurement", energy.blocks),
    ("Balancing", "balancing", balancing.blocks),
    ("Market design", "market_design", market_design.blocks),
    ("Agents", "agents", agents.blocks),
    ("Published figures", None, evidence.comparison),
    ("Audit", None, evidence.audit),
    ("Provenance", None, evidence.provenance),
]
"""Each section's title, the study that it needs, and what fills it. Empty ones are left out."""


def _saved(chart: Chart, folder: Path, *, synthetic: bool) -> str:
    """Write the chart's files, and return its SVG for embedding."""
    parts = [f"{chart.scope}." if chart.scope else "", SYNTHETIC if synthetic else ""]
    files = [folder / f"{chart.name}.{kind}" for kind in style.FORMATS]
    style.save(chart.figure, files, footer=" ".join(parts).strip())
    return base64.b64encode((folder / f"{chart.name}.svg").read_bytes()).decode()


def write_report(run: Run, page: str | Path, figures: str | Path) -> None:
    """Write the page, and replace the folder `figures` with its figures."""
    with style.look(), atomic(figures) as folder:
        folder.mkdir()
        sections = {
            title: blocks
            for title, study, fill in _SECTIONS
            if study in (None, *run.config["studies"]) and (blocks := list(fill(run)))
        }
        images = {
            block.name: _saved(block, folder, synthetic=block.source in run.synthetic)
            for blocks in sections.values()
            for block in blocks
            if isinstance(block, Chart)
        }
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    html = environment.get_template("page.html").render(
        run=run, sections=sections, images=images, synthetic=SYNTHETIC if run.synthetic else ""
    )
    with atomic(page) as scratch:
        scratch.write_text(html, encoding="utf-8")

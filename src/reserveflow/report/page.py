"""Put the sections together, save their figures, and write the page."""

import base64
import hashlib
import os
import re
from collections.abc import Iterator, Mapping
from importlib.resources import files
from pathlib import Path
from typing import get_args

import jinja2

from reserveflow.config.schema import Study
from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Explorer, Text
from reserveflow.figures.words import SYNTHETIC
from reserveflow.report import evidence, maps, setting
from reserveflow.studies.common.chapter import Chapter, Fill, chapter
from reserveflow.studies.common.run import Run
from reserveflow.workflow.output import atomic

_LEADING = 3
"""How many sentences of the headline stand out."""


def _chapters(run: Run) -> dict[str, Chapter]:
    return {study: chapter(study) for study in get_args(Study) if study in run.config["studies"]}


def headline(run: Run) -> list[str]:
    """The answer of the leading studies, or without one that of each study that ran."""
    chapters = list(_chapters(run).values())
    leading = [own for own in chapters if own.leads] or chapters
    return [sentence for own in leading for sentence in own.headline(run)]


def cautions(run: Run) -> list[str]:
    """What that answer depends on, the largest first."""
    return [sentence for own in _chapters(run).values() for sentence in own.caution(run)]


def _answer(run: Run) -> Iterator[Block]:
    sentences = headline(run)
    yield Text(" ".join(sentences[:_LEADING]), "lead")
    if rest := sentences[_LEADING:]:
        yield Text(" ".join(rest))
    openings = [block for own in _chapters(run).values() for block in own.opening(run)]
    yield from sorted(openings, key=lambda block: getattr(block, "style", "") == "caution")
    if sentences := cautions(run):
        yield Text(" ".join(sentences), "caution")


def _details(run: Run) -> Iterator[Block]:
    for own in _chapters(run).values():
        yield from own.answer(run)


def warnings(run: Run) -> Iterator[Block]:
    return (Text(line, "caution") for line in run.warnings)


def _sections(run: Run) -> dict[str, Fill]:
    sections: dict[str, Fill] = {
        "What is the answer?": _answer,
        "What was modelled?": setting.blocks,
        "What needs your attention?": warnings,
        "Who gains, and from what?": _details,
        "Where does reserve flow?": maps.blocks,
    }
    for own in _chapters(run).values():
        sections |= own.sections
    return sections | {
        "How does it compare with published figures?": evidence.comparison,
        "Were the results checked?": evidence.audit,
        "Where do the inputs come from?": evidence.provenance,
    }


def _scripts(sections: dict[str, list[Block]]) -> list[str]:
    """Plotly and our own script, for a page with series to zoom into."""
    if not any(isinstance(block, Explorer) for blocks in sections.values() for block in blocks):
        return []
    library = files("plotly") / "package_data" / "plotly.min.js"
    own = Path(__file__).with_name("explorer.js")
    return [
        file.read_text(encoding="utf-8").replace("</script", "<\\/script")
        for file in (library, own)
    ]


def _allowed(script: str) -> str:
    """The page's policy lets only these very scripts run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _saved(charts: list[Chart], folder: Path, run: Run) -> dict[str, str]:
    """Write the charts' files, and return their SVG for embedding."""
    for chart in charts:
        parts = [f"{chart.scope}." if chart.scope else ""]
        parts += [SYNTHETIC] * (chart.source in run.synthetic)
        paths = [folder / f"{chart.name}.{kind}" for kind in style.FORMATS]
        style.save(chart.figure, paths, footer=" ".join(parts).strip())
    return {
        c.name: base64.b64encode((folder / f"{c.name}.svg").read_bytes()).decode() for c in charts
    }


def write_report(run: Run, page: str | Path, figures: str | Path) -> None:
    """Write the page, and replace the folder `figures` with its figures."""
    write_page(run, _sections(run), page, figures, about=setting.system_name(run))


def write_page(
    run: Run,
    fills: Mapping[str, Fill],
    page: str | Path,
    figures: str | Path,
    *,
    about: str,
    alone_as: str = "",
) -> None:
    """A page of the sections that have any blocks. With the title `alone_as`, it links no file."""
    with style.look(), atomic(figures) as folder:
        folder.mkdir()
        sections = {title: blocks for title, fill in fills.items() if (blocks := list(fill(run)))}
        charts = [b for blocks in sections.values() for b in blocks if isinstance(b, Chart)]
        images = _saved(charts, folder, run)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["anchor"] = lambda title: re.sub(r"\W+", "-", title.lower()).strip("-")
    scripts = _scripts(sections)
    html = environment.get_template("page.html").render(
        run=run,
        about=about,
        alone_as=alone_as,
        sections=sections,
        images=images,
        scripts=scripts,
        allowed=" ".join(map(_allowed, scripts)) or "'none'",
        folder=Path(os.path.relpath(figures, Path(page).parent)).as_posix(),
        synthetic=SYNTHETIC if run.synthetic else "",
    )
    with atomic(page) as scratch:
        scratch.write_text(html, encoding="utf-8", newline="\n")

"""The procurement study's part of the report."""

from reserveflow.studies.common.chapter import Chapter
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report import answer, cables, costs, energy, reserves


def _caveat(run: Run) -> str:
    if run.config["system"] or run.config["backtest"]["year"]:
        return "This run has another system, so its figures need not match the thesis's."
    return (
        "The thesis's units, weather series and water values are not public. Ours come from open "
        "data and stated assumptions, and none is tuned to match. Shed load and penalties hang on "
        "a few scarce hours, so they are the least certain."
    )


CHAPTER = Chapter(
    headline=answer.headline,
    leads=True,
    answer=answer.blocks,
    sections={
        "Costs": costs.blocks,
        "Reserve": reserves.blocks,
        "Cables": cables.blocks,
        "Energy": energy.blocks,
    },
    paper="Torhaug (2018)",
    caveat=_caveat,
    open_rows=13,  # the costs and savings
)

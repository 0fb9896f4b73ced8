"""The procurement study's part of the report."""

from reserveflow.studies.common.chapter import Chapter
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report import (
    answer,
    basis,
    cables,
    costs,
    energy,
    explorer,
    payments,
    prices,
    reserves,
    rules,
)


def _caveat(run: Run) -> str:
    if run.config["plan"]["name"]:
        return (
            "They are estimates of the saving, reserve prices observed in 2024 and 2025, and the "
            "plan's own generation. Our prices are those of the plan, with far more storage and "
            "flexible load than today. Wind, solar, biofuel and inflow take their yearly energy "
            "from the plan, so they are no test of ours."
        )
    if run.config["system"] or any(map(run.config["backtest"].get, ("year", "folder"))):
        return "This run has another system, so its figures need not match the thesis's."
    return (
        "The thesis's units, weather series and water values are not public. Ours come from open "
        "data and stated assumptions, and none is tuned to match. Shed load and penalties hang on "
        "a few scarce hours, so they are the least certain."
    )


CHAPTER = Chapter(
    headline=answer.headline,
    leads=True,
    opening=basis.opening,
    answer=answer.blocks,
    caution=basis.caution,
    assumptions=basis.assumptions,
    sections={
        "What does each case cost?": costs.blocks,
        "What do operators pay for reserve?": payments.blocks,
        "Where is reserve held?": reserves.blocks,
        "What is each cable worth?": cables.blocks,
        "What do the market rules cost?": rules.blocks,
        "What does energy cost?": prices.blocks,
        "What is generated, emitted and traded?": energy.blocks,
        "What happens in a given week?": explorer.blocks,
    },
    paper=lambda run: "Published figures" if run.config["plan"]["name"] else "Torhaug (2018)",
    caveat=_caveat,
    open_rows=13,  # the costs and savings
)

"""What each HVDC link between regions is worth to reserve."""

from collections.abc import Iterator

from reserveflow.figures.blocks import Block, Table, pick
from reserveflow.figures.words import count, scale
from reserveflow.studies.common.run import Run


def blocks(run: Run) -> Iterator[Block]:
    if "cable_values" not in run.tables:
        return
    table = run["cable_values"].sort_values("value", ascending=False, kind="stable")
    divisor, unit = scale(table["value"], "EUR")
    money = {column: table[column] / divisor for column in ("value", "value_low", "value_high")}
    shown = pick(
        table.assign(**money, best_share=100 * table["best_share"]),
        corridor="Link",
        value="Value",
        value_low="95 % interval, from",
        value_high="to",
        best_share="Share of capacity that pays (%)",
    )
    note = (
        f"Each link is opened alone in case {run.config['reference_case']}, on "
        f"{count(int(table['days'].iloc[0]), 'sampled day')}. The links compete, so their values "
        "do not add up. The share is the smallest cap tried that brings 95 % of the value."
    )
    title = f"Value of opening a link to reserve, in {unit} {run.period}"
    yield Table(title, shown, "cable_values", note, decimals=1)

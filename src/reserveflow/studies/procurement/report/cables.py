"""What each HVDC link between regions is worth to reserve."""

from collections.abc import Iterator

from reserveflow.figures.blocks import Block, Table, pick
from reserveflow.figures.words import count, decimals, percent, scale
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report import evidence


def _in_use(run: Run) -> Iterator[Block]:
    """From the market's own prices, which every run has."""
    rows = run.of_focus("corridors")
    between = rows["corridor"].isin(run.of_focus("daily_reservation")["corridor"])
    rows = rows[between & (rows["type"] == "DC")]
    if rows.empty or run.of_focus("reserves").empty:
        return
    shown = pick(
        rows.assign(
            held=rows["held_forward"] + rows["held_backward"],
            hours=100 * rows["share_of_hours_reserved"],
            value=rows["value_forward"] + rows["value_backward"],
        ).sort_values("held", ascending=False, kind="stable"),
        corridor="Link",
        held="Kept for reserve (mean MW)",
        hours="Hours with reserve (%)",
        value="Value of one more MW (EUR/MW/h)",
    )
    note = "Both directions together. The value is that of room for reserve alone, as a mean "
    note += "that includes the scarcity hours."
    if "cable_values" not in run.tables:
        note += " For what opening each link saves in all, set cable_values.days in the config."
    yield Table(f"Use of the links in case {run.focus}", shown, "corridors", note, decimals=1)


def blocks(run: Run) -> Iterator[Block]:
    if "cable_values" in run.tables:
        yield _opened(run)
    yield from _in_use(run)


def _opened(run: Run) -> Table:
    """If the case in focus has a cap that was tried, the links are ranked at that one."""
    table, by_share = run["cable_values"], run["cable_shares"]
    highest, own = by_share["share"].max(), run.config["cases"][run.focus]["cap_between_regions"]
    money = {
        "value": f"Value at a cap of {percent(highest)}",
        "value_low": "95 % interval, from",
        "value_high": "to",
        "value_without_offers": "If offers are margins",
    }
    if own != highest and len(rows := by_share[by_share["share"] == own]):
        table = table.assign(own=table["corridor"].map(rows.set_index("corridor")["value"]))
        money = {"own": f"Value at a cap of {percent(own)}"} | money
    table = table.sort_values(next(iter(money)), ascending=False, kind="stable")
    divisor, unit = scale(table["value"], "EUR")
    shown = pick(
        table.assign(**(table[list(money)] / divisor), best_share=100 * table["best_share"]),
        **{"corridor": "Link"} | money,
        best_share="Share of capacity that pays (%)",
    )
    note = (
        f"Each link is opened alone in case {run.config['reference_case']}, on "
        f"{count(int(table['days'].iloc[0]), 'sampled day')}. The links compete, so their values "
        "do not add up. The share is the smallest cap tried that brings 95 % of the value."
    )
    title = f"Value of opening a link to reserve, in {unit} {run.period}"
    to = evidence.resolution_of(run)
    return Table(title, shown, "cable_values", note, decimals=decimals(to, divisor))

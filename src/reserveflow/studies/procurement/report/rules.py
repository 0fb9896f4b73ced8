"""What today's market rules cost, and where a flow-based domain binds."""

from collections.abc import Iterator

from reserveflow.figures.blocks import Block, Table, Text, pick
from reserveflow.figures.words import amount, count
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report import evidence
from reserveflow.studies.procurement.report.evidence import NOTHING

MOST_ELEMENTS = 15
_RULES = {
    "reserve_blocks": "Buying reserve in blocks of hours",
    "delivery": "Holding room wherever activated reserve would flow",
    "national": "Keeping reserve within each country",
    "control_blocks": "Keeping reserve inside the control blocks",
}
_WITHOUT = {
    "reserve_blocks": "reserve_blocks: false",
    "delivery": "delivery: corridor",
}


def _costs(run: Run) -> Iterator[Text]:
    to = evidence.resolution_of(run)
    for row in run["rule_costs"].itertuples():
        text = f"{_RULES[row.rule]} costs {amount(row.cost, to=to)} {run.period}"
        text += f", in case {row.case} against {row.reference}."
        penalties = f" Of that, {amount(row.penalties, to=to)} is penalties."
        bare = row.cost_without_offers
        offers = f" Without the providers' offers, it costs {amount(bare, to=to)}."
        offers *= abs(row.cost - bare) >= NOTHING
        yield Text(text + penalties * (abs(row.penalties) >= NOTHING) + offers)
    case, products = run.config["cases"][run.focus], run.config["products"].values()
    in_force = {
        "reserve_blocks": case["reserve_blocks"]
        and any(p and (p["block_hours"] or p.get("block_hours_in")) for p in products),
        "delivery": case["delivery"] == "grid",
    }
    for rule, setting in _WITHOUT.items():
        if case["reserves"] and in_force[rule] and rule not in set(run["rule_costs"]["rule"]):
            yield Text(
                f"{_RULES[rule]} is part of case {run.focus}. To see what it costs, add a case "
                f"that differs from it only in {setting}."
            )


def _elements(run: Run) -> Iterator[Block]:
    table = run.of_focus("elements")
    if table.empty:
        return
    binding = table[table["hours_binding"] > 0]
    yield Text(
        f"In case {run.focus}, trade is at times limited by {len(binding)} of the domain's "
        f"{count(len(table), 'element')}."
    )
    if len(binding):
        shown = pick(
            binding.nlargest(MOST_ELEMENTS, "mean_shadow_price"),
            element="Element",
            hours_binding="Hours binding",
            mean_shadow_price="Mean shadow price (EUR/MW/h)",
            highest_shadow_price="Highest",
        )
        note = (
            "The shadow price is what one more MW of margin would save. The mean is of all hours."
        )
        yield Table("The elements that cost most", shown, "elements", note)


def blocks(run: Run) -> Iterator[Block]:
    yield from _costs(run)
    yield from _elements(run)
    if len(table := run["control_blocks"]):
        shares = {
            "lowest_share": "Least share inside (%)",
            "lowest_with_shortfall": "With the shortfall (%)",
        }
        shown = pick(
            table[table["requirement"] > 0].assign(**(100 * table[list(shares)])),
            **{"case": "Case", "block": "Block", "product": "Product", "direction": "Direction"},
            **{"requirement": "Required (MW)", "procured": "Held inside (MW)"},
            **shares,
        )
        note = (
            "The rule counts a shortfall as inside, since it pays the penalty and is not imported. "
        )
        note += "So the share that is held can be below the rule's."
        yield Table(
            "Reserve in each control block",
            shown,
            "control_blocks",
            note,
            decimals=0,
            folded=len(shown) > MOST_ELEMENTS,
        )

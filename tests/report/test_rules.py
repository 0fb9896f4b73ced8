"""The report's words on market rules and flow-based domains."""

from reserveflow.figures.blocks import Table, Text
from reserveflow.figures.words import amount
from reserveflow.studies.procurement.report import costs, rules
from tests.small import example, in_steps


def test_it_gives_a_rules_cost_and_the_elements_that_bind(solved_run):
    cases = {"deliverable": {"cap_between_regions": 0.3, "delivery": "grid"}}
    run = solved_run(example("flow-based"), cases=cases)
    blocks = list(rules.blocks(run))
    text = " ".join(block.text for block in blocks if isinstance(block, Text))
    total = run["costs"].set_index("case")["total"]
    cost = total["deliverable"] - total["integrated"]
    assert cost > 1
    assert f"would flow costs {amount(cost)} over 24 hours, in case deliverable against" in text
    binding = run.of_focus("elements").query("hours_binding > 0")["element"]
    assert f"limited by {len(binding)} of the domain's 6 elements" in text
    (table,) = (block for block in blocks if isinstance(block, Table))
    assert set(table.frame["Element"]) == set(binding) != set()


def test_it_says_how_to_price_a_rule_that_every_case_has(solved_run):
    run = solved_run(example("hydro-and-gas"), products={"frr": {"block_hours": 4}})
    (block,) = rules.blocks(run)
    assert "differs from it only in reserve_blocks: false" in block.text


def test_it_does_not_ascribe_short_steps_to_the_thesis(solved_run):
    run = solved_run(in_steps(example("flow-based"), 30), period={"minutes": 30})
    assert "(FRR) clear in steps of 30 minutes. " in next(costs.blocks(run)).text

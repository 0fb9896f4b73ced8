"""The procurement study's costs and shed load."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, labelled, pick, wide
from reserveflow.figures.words import decimals, listed, percent, readable, scale
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report import borders, evidence

_PARTS = {
    "total": "Total",
    "day_ahead": "Day-ahead",
    "load_shedding": "Load shedding",
    "unprovided_frr": "Unprovided FRR",
    "frr_procurement": "FRR procurement",
}
_STAGES = {"before_response": "before load relief", "final": "final"}


def _cases(run: Run) -> str:
    alike: dict[str, list[str]] = {}
    for name in run.cases:
        case = run.config["cases"][name]
        rules = (
            f"keeps {percent(case['local_share'])} of a requirement in its area, and lets reserve "
            f"use {percent(case['cap_within_region'])} of a corridor within a region and "
            f"{percent(case['cap_between_regions'])} between regions"
        )
        if any(map(case.get, borders.BY_PLACE)):
            rules = rules.partition(", and")[0] + ", and opens the borders as the table below says"
        others = ["fixed_reservation", "sharing", "scarcity_cap", "clearing_in"]
        extras = [key for key in others if case.get(key)]
        extras += [f"clearing: {case['clearing']}"] * (case["clearing"] != "co_optimised")
        extras += ["control_blocks"] * any(case.get("control_blocks", {}).values())
        extras += ["delivery: grid"] * (case.get("delivery") == "grid")
        extras += ["reserve_blocks: false"] * (case.get("reserve_blocks") is False)
        extras = extras * case["reserves"] + ["flow_based: false"] * (not case["flow_based"])
        also = f" (it also sets {', '.join(extras)})" if extras else ""
        alike.setdefault((rules if case["reserves"] else "buys energy alone") + also, []).append(
            name
        )
    return " ".join(f"{_subject(names)} {text}." for text, names in alike.items())


def _subject(names: list[str]) -> str:
    if len(names) > 1:
        return f"Each of the cases {listed(map(readable, names))}"
    return (
        f"Case {names[0]}" if readable(names[0]) == names[0] else f"The case {readable(names[0])}"
    )


def _costs(run: Run) -> Table:
    costs = run["costs"].set_index("case")
    integer = (costs["commitment"] == "integer").any()
    table = pick(costs, **_PARTS, **({"lower_bound": "Lower bound"} if integer else {}))
    divisor, unit = scale(table, "EUR", least=100)
    table = table / divisor
    note = (
        "Day-ahead is the cost, less shedding, of a case without reserves. FRR procurement is "
        "what is left of the total; both are empty if the run has no such case. "
    )
    if costs["markup"].any():
        table["Mark-ups, not in the total"] = costs["markup"] / divisor
        note += "Mark-ups are what plant bid above its cost: a transfer to it from consumers. "
    if integer:
        table["Windows cut short"] = costs["windows_cut_short"]
        note += "The bound holds for these daily windows, not for the period solved at once."
    else:
        note += "Commitment is linear: a fraction of a unit may be online."
    title = f"System costs in {unit} {run.period}"
    shown = decimals(evidence.resolution_of(run), divisor)
    return Table(
        title, labelled(table, "Case"), "costs", note, decimals=shown, like="the thesis's Table 4.2"
    )


def _shedding(run: Run) -> Table:
    table = wide(run["shedding"], ["stage", "case"], "country", "shed")
    divisor, unit = scale(table, "MWh")
    table = pd.concat([table, table.sum(axis="columns").rename("Total")], axis="columns") / divisor
    note = ""
    if "before_response" in set(run["shedding"]["stage"]):
        note = (
            f"What case {run.config['demand_response']['case']} first sheds in the countries with "
            "load relief is subtracted from the load at no cost. All costs are those after it."
        )
    holding = run["shedding"].groupby(["stage", "case"])["holding_reserve"].sum() / divisor
    if holding.any():
        table["Of it, while holding reserve"] = holding
        note += (
            " The last column is the load that the area's upward reserve could have served, as far "
            "as a case without reserve does not shed it too."
        )
    table = labelled(table.rename(index=_STAGES, level=0), "Stage", "Case")
    title = f"Load shed in {unit} {run.period}"
    return Table(title, table, "shedding", note.strip(), decimals=2, like="the thesis's Table 4.1")


def _daily(run: Run) -> Chart:
    days = run.of_focus("daily_costs")
    compared = len(run["savings"]) > 0
    money = days["saving" if compared else "cost"]
    figure, (upper, lower) = style.panels(2, columns=1, height=1.9, sharex=True)
    divisor, unit = scale(money, "EUR")
    style.steps(upper, money / divisor, style.colours("case", run.cases)[run.focus], fill=True)
    upper.set(title="Saving" if compared else "Cost", ylabel=f"{unit} per day")
    divisor, unit = scale(days["net_load"], "MW", least=10)
    style.steps(lower, days["net_load"] / divisor, style.INK)
    lower.set(title="Net load: load less available wind and solar", ylabel=f"{unit}, daily mean")
    for ax in (upper, lower):
        style.time_axis(ax, days["time"], most=12)
    title = f"Daily {'saving' if compared else 'cost'} and net load"
    note = "Energy left in storage is credited. Water and commitment also carry over, so a single "
    note += "day's saving can still be negative."
    scope = f"Case {run.focus}" + (f" against {run.config['reference_case']}" if compared else "")
    return Chart(
        "daily_saving",
        title,
        figure,
        "daily_costs",
        note if compared else "",
        scope,
        like="the thesis's Figure 4.1",
    )


def blocks(run: Run) -> Iterator[Block]:
    minutes = run.config["period"]["minutes"]
    as_published = "hour by hour, as in the thesis of Torhaug (2018)"
    steps = as_published if minutes == 60 else f"in steps of {minutes} minutes"
    yield Text(f"Energy and frequency restoration reserve (FRR) clear {steps}. {_cases(run)}")
    yield from borders.table(run)
    yield _costs(run)
    yield _shedding(run)
    yield _daily(run)

"""What today's market rules do: a domain's elements, control blocks, and each rule's cost."""

from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.studies.procurement.tables.case import Solved, joined
from reserveflow.system.domain import Domain

BINDING = 1e-4
"""EUR/MWh from which an element's shadow price counts."""
_STRICTER = {
    "reserve_blocks": lambda case, other: case and not other,
    "national": lambda case, other: case and not other,
    "delivery": lambda case, other: (case, other) == ("grid", "corridor"),
    "control_blocks": lambda case, other: any(case.values()) and not any(other.values()),
}


def elements(solved: Solved) -> pd.DataFrame:
    """An element's shadow price counts as zero in the hours when it is not in the domain."""
    columns = ["element", "hours_binding", "mean_shadow_price", "highest_shadow_price"]
    prices, system = solved.schedule["element_price"], solved.system
    if prices.empty:
        return joined([], columns)
    domain = Domain(system)
    rows = domain.rows[system.times.get_indexer(prices.index)]
    codes, names = pd.factorize(domain.names)
    price, element = pd.Series(prices.to_numpy()[rows >= 0]), codes[rows[rows >= 0]]
    table = pd.DataFrame(
        {
            "hours_binding": (price > BINDING).groupby(element).sum() * solved.schedule.step,
            "mean_shadow_price": price.groupby(element).sum() / len(prices),
            "highest_shadow_price": price.groupby(element).max(),
        }
    )
    return table.assign(element=names[table.index])[columns]


def control_blocks(solved: Solved) -> pd.DataFrame:
    """Mean MW, and the least share of its requirement that a block held on its own providers."""
    rows = []
    for name, block in solved.schedule.settings["market"].get("control_blocks", {}).items():
        for key, service in solved.services() if block else ():
            required, own = (
                table[block["areas"]].sum(axis="columns")
                for table in (solved.schedule[f"requirement_{key}"], solved.own_reserve(key))
            )
            short = solved.schedule[f"shortfall_{key}"][block["areas"]].sum(axis="columns")
            lowest = [(mw / required.replace(0, np.nan)).min() for mw in (own, own + short)]
            rows.append((name, *service.values(), required.mean(), own.mean(), *lowest))
    columns = ["block", "product", "direction", "requirement", "procured", "lowest_share"]
    return pd.DataFrame(rows, columns=[*columns, "lowest_with_shortfall"])


def rule_costs(costs: pd.DataFrame, settings: dict[str, dict[str, Any]]) -> pd.DataFrame:
    """For two cases that differ in one rule alone: how much more the stricter one costs."""
    by_case, rows = costs.set_index("case"), []
    for case, other in permutations(settings, 2):
        own, theirs = settings[case]["market"], settings[other]["market"]
        differ = [key for key in own if own[key] != theirs.get(key, own[key])]
        if len(differ) == 1 and (rule := differ[0]) in _STRICTER and own["reserves"]:
            parts = by_case[["total", "offer_cost", "unprovided_frr", "load_shedding"]]
            total, offers, *penalties = parts.loc[case] - parts.loc[other]
            stricter = _STRICTER[rule](own[rule], theirs[rule])
            rows += [(case, other, rule, total, sum(penalties), total - offers)] * stricter
    columns = ["case", "reference", "rule", "cost", "penalties", "cost_without_offers"]
    return pd.DataFrame(rows, columns=columns)

"""What a schedule costs once the wind is known, and how sure that figure is."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from reserveflow.config.market_design import MarketRules
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats
from reserveflow.studies.common.confidence import half_width
from reserveflow.studies.market_design.balancing import balance
from reserveflow.studies.market_design.designs import (
    co_optimised,
    co_optimised_by_area,
    sequential,
    stochastic,
)
from reserveflow.studies.market_design.market import Market, Schedule
from reserveflow.studies.market_design.repeatable import CENT
from reserveflow.studies.market_design.wind import Outlook


def estimate(name: str, values: ArrayLike) -> dict[str, float]:
    """The mean of `values` as `name`, and Student's interval as `name_low` and `name_high`."""
    sample = np.asarray(values, dtype=float)
    mean, margin = float(sample.mean()), float(half_width(sample, axis=0))
    return {name: mean, f"{name}_low": mean - margin, f"{name}_high": mean + margin}


def first_cheapest(costs: Iterable[float]) -> int:
    """The position of the least cost, or of the first that equals it."""
    values = np.array(list(costs))
    return int(np.argmax(values <= values.min() + CENT))


def _paid_ahead(market: Market, schedule: Schedule) -> dict[str, float]:
    energy = market.given_cost + market.units.cost @ schedule.output
    return {
        "energy_cost": float(energy + market.gap_price * schedule.gap),
        "reserve_cost": float((market.offer_price * schedule.reserve).sum()),
    }


def outcome(market: Market, schedule: Schedule, wind: Floats, engine: Engine) -> dict[str, float]:
    """The expected cost of `schedule` over the scenarios of `wind`, with its parts.

    The shortfall's price stands apart: what lacking reserve really costs is the load shed.
    """
    ahead = _paid_ahead(market, schedule)
    balanced = balance(market, schedule, wind, engine)
    return {
        "expected_cost": sum(ahead.values()) + float(balanced.cost.mean()),
        "shortfall": schedule.shortfall,
        "shortfall_cost": schedule.shortfall * market.shortfall_price,
        **ahead,
        "balancing_cost": float(balanced.cost.mean()),
        "reserve_up": float(schedule.reserve[0].sum()),
        "reserve_down": float(schedule.reserve[1].sum()),
        "day_ahead_gap": schedule.gap,
        "load_shed": float(balanced.shed.mean()),
        "wind_spilled": float(balanced.spilled.mean()),
    }


def clear_designs(
    market: Market, outlook: Outlook, wind: Floats, *, rules: MarketRules, engine: Engine
) -> dict[str, Schedule]:
    """The schedule of each design."""
    shares = rules.reserved_share * market.grid.crosses
    plans = {
        "stochastic": stochastic(market, wind, engine),
        "co_optimised": co_optimised(market, outlook, engine),
        "sequential": sequential(market, outlook, shares, engine),
    }
    if rules.by_area:
        plans["co_optimised_by_area"] = co_optimised_by_area(market, outlook, engine)
    return plans


def compare(
    market: Market, schedules: dict[str, Schedule], *, wind: Floats, fresh: Floats, engine: Engine
) -> list[dict[str, str | float]]:
    """A row per design: in sample, and on `fresh` scenarios that no design has seen.

    All designs meet the same fresh scenarios, so the extra cost over the stochastic design
    is estimated pair by pair, which is far sharper than either cost.
    """
    later = {name: balance(market, plan, fresh, engine) for name, plan in schedules.items()}
    costs = {
        name: sum(_paid_ahead(market, plan).values()) + later[name].cost
        for name, plan in schedules.items()
    }
    return [
        {
            "design": name,
            **outcome(market, plan, wind, engine),
            **estimate("fresh_cost", costs[name]),
            **estimate("fresh_extra_cost", costs[name] - costs["stochastic"]),
            "fresh_load_shed": float(later[name].shed.mean()),
            "corridor_room": plan.room,
        }
        for name, plan in schedules.items()
    ]

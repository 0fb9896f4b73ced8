"""Activation on a schedule of the procurement study: its units' reserve and its held capacity."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.market.results.schedule import Schedule
from reserveflow.solver.builder import membership
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats
from reserveflow.studies.balancing.activation import Activation, activate, cost_of
from reserveflow.studies.balancing.bought import held_capacity, reserve_offers, scheduled_weeks
from reserveflow.studies.balancing.offers import Offers, with_last_resort
from reserveflow.studies.balancing.rules import Pricing
from reserveflow.studies.balancing.store import Arrays, under
from reserveflow.studies.balancing.transmission import Grid, least_loss_flows, room
from reserveflow.studies.balancing.week import Week, by_quarter
from reserveflow.system.period import QUARTERS
from reserveflow.system.tables import DIRECTIONS, WAYS, System

_BLOCKED = 1000.0
"""In the delivery test, how much worse it is to miss an area's own reserve than one from abroad."""


def _calls(
    system: System, offers: dict[str, Offers], holdings: Arrays, imbalance: Floats
) -> Arrays:
    """By area and direction, with `need` its imbalance in that direction:

    bought = max(secured - own reserve, 0)
    called = max(min(need, secured) - own reserve, 0)
    beyond = max(need - secured, 0)
    """
    area = system.zones["area"].to_numpy()
    net, calls = imbalance @ membership(area, system.areas).T, {}
    for way, sign in DIRECTIONS.items():
        own = sum(
            o.volume @ membership(area[o.zone], system.areas).T
            for o in offers.values()
            if o.sign == sign
        )
        need, secured = (sign * net).clip(min=0), by_quarter(holdings[f"secured_{way}"])
        calls[f"bought_{way}"] = (secured - own).clip(min=0)
        calls[f"called_{way}"] = (np.minimum(need, secured) - own).clip(min=0)
        calls[f"beyond_{way}"] = (need - secured).clip(min=0)
    return calls


def _test_offers(
    system: System, reserve: dict[str, Offers], calls: Arrays, imbalance: Floats
) -> tuple[dict[str, Offers], Floats]:
    """The delivery test: imbalances cut to what each area secured, and reserve at no cost.

    The reserve then suffices, so what stays uncovered is due to the grid, or to shared reserve
    that two areas need at once.
    """
    in_area = membership(system.zones["area"], system.areas)
    size = np.abs(imbalance @ in_area.T @ in_area)
    per_mw = np.divide(imbalance, size, out=np.zeros_like(size), where=size > 0)
    within = imbalance - per_mw * ((calls["beyond_up"] + calls["beyond_down"]) @ in_area)
    offers = {kind: replace(o, price=0 * o.price) for kind, o in reserve.items()}
    zones, ones = np.arange(imbalance.shape[1]), np.ones_like(imbalance)
    for (way, sign), blocked in zip(DIRECTIONS.items(), ("rationing", "surplus"), strict=True):
        called = (sign * per_mw * (calls[f"called_{way}"] @ in_area)).clip(min=0)
        offers[f"missed_{way}"] = Offers(sign, zones, called, sign * ones)
        offers[blocked] = Offers(sign, zones, (sign * within).clip(min=0), sign * _BLOCKED * ones)
    return offers, within


def _route_room(
    grid: Grid, system: System, schedule: Schedule, flow: Floats, held: Floats
) -> Floats:
    """How far flows may be rerouted without touching held or set-aside capacity."""
    market, country = schedule.settings["market"], system.zones["country"]
    aside = pd.Series(market["fixed_reservation"], dtype=float)
    if market.get("national"):
        start, end = (system.corridors[side].map(country) for side in ("from_zone", "to_zone"))
        aside = aside[(start == end)[aside.index]]
    fixed = grid.limits * aside.reindex(system.corridors.index, fill_value=0.0).to_numpy()
    return (room(grid, flow) - np.maximum(held, fixed)).clip(min=0)


def _activate_week(
    week: Week,
    schedule: Schedule,
    holdings: Arrays,
    imbalance: Floats,
    pricing: Pricing,
    label: str,
) -> Arrays:
    system, grid, engine = week.system, week.grid, Engine(pricing.solver)

    def run(grid: Grid, offers: dict[str, Offers], imbalance: Floats, flow: Floats) -> Activation:
        return activate(
            grid.by_quarter(),
            offers=offers,
            imbalance=imbalance,
            flow=by_quarter(flow),
            pools=system.zones["area"],
            held=held_capacity(holdings),
            engine=engine,
            what=f"activation on {label}, in the week from {week.times[0]:%Y-%m-%d}",
        )

    cleared = schedule["flow"].loc[week.times].to_numpy(float)
    kept = np.stack(
        [schedule.room(w, system.corridors.index).loc[week.times] for w in WAYS], axis=1
    )
    flow = least_loss_flows(
        grid, cleared, _route_room(grid, system, schedule, cleared, kept), engine
    )
    reserve = reserve_offers(week, holdings, pricing)
    real = run(
        grid, with_last_resort(reserve, imbalance, pricing.penalties.load_shedding), imbalance, flow
    )
    calls = _calls(system, reserve, holdings, imbalance)
    lossless = replace(grid, loss=0 * grid.loss)
    test = run(lossless, *_test_offers(system, reserve, calls, imbalance), cleared)
    cost = cost_of(reserve, real.accepted) / QUARTERS
    return (
        {"routed/flow": flow}
        | under(
            "activation", real.accepted | {"flow": real.flow, "price": real.price, "cost": cost}
        )
        | under("test", test.accepted | calls | {"flow": test.flow})
    )


def activate_weeks(
    system: System, schedule: Schedule, imbalances: pd.DataFrame, pricing: Pricing, *, label: str
) -> Iterator[Arrays]:
    """Activation and the delivery test on `schedule`, a week at a time."""
    for week, holdings, arrays in scheduled_weeks(system, schedule, imbalances, pricing, label):
        yield arrays | _activate_week(week, schedule, holdings, arrays["imbalance"], pricing, label)

"""One hydrology: the day-ahead market, then procurement and activation for every case."""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.results.schedule import WATER_VALUES, Schedule
from reserveflow.market.simulation.checkpoints import Checkpoints
from reserveflow.market.water.year import compute_water_values
from reserveflow.solver.builder import membership
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats
from reserveflow.studies.balancing.activation import activate, cost_of
from reserveflow.studies.balancing.offers import Offers, all_headroom, with_last_resort
from reserveflow.studies.balancing.redispatch import (
    NO_REQUIREMENT,
    Geography,
    Procurement,
    Shares,
    procure,
)
from reserveflow.studies.balancing.rules import (
    Rules,
    control_areas,
    pools,
    redispatch_pools,
    zone_regions,
)
from reserveflow.studies.balancing.scope import BASE
from reserveflow.studies.balancing.store import Arrays, hours_of, under
from reserveflow.studies.balancing.transmission import Grid, least_loss_flows, room
from reserveflow.studies.balancing.week import (
    Dispatch,
    Week,
    by_quarter,
    cut_week,
    quarter_hours,
    split_weeks,
)
from reserveflow.system.period import QUARTERS
from reserveflow.system.tables import System
from reserveflow.workflow.progress import Progress

logger = logging.getLogger(__name__)


def in_hydrology(system: System, hydrology: str) -> System:
    """With that year's inflow, for the day-ahead market and for the bids that follow it."""
    if system.reservoirs.empty or (hydrology == BASE and not system.hydrologies):
        return system
    return replace(system, inflow=system.hydrologies[hydrology])


def clear_day_ahead(
    system: System, hydrology: str, settings: CaseSettings, checkpoints: Checkpoints | None = None
) -> Schedule:
    """The market without reserves, on the water values of a system `in_hydrology`."""
    from reserveflow.market.simulation.rolling import solve_case  # slow to import

    price = settings.penalties.load_shedding
    water = compute_water_values(system, settings.water, shedding_price=price)
    label = f"balancing, {hydrology}, day-ahead"
    return solve_case(system, water, settings, case=label, checkpoints=checkpoints)


def market_arrays(system: System, schedule: Schedule, times: pd.DatetimeIndex) -> Arrays:
    """The cleared market as it is saved. Water values have a column for every unit."""
    items = dict.fromkeys(("output", "online", *WATER_VALUES), system.units.index)
    items |= dict.fromkeys(("load", "shed", "price"), system.zones.index)
    items |= dict.fromkeys(("discharge", "charge", "stored"), system.storage.index)
    items |= {"flow": system.corridors.index, "trade": system.neighbours.index}
    arrays = {name: schedule.during(name, times, columns) for name, columns in items.items()}
    return under("market", arrays | {"flow_based": schedule.settings["market"]["flow_based"]})


def _procurement_arrays(result: Procurement) -> Arrays:
    return {
        "output": result.dispatch.output,
        "online": result.dispatch.online,
        "flow": result.dispatch.flow,
        "trade": result.dispatch.trade,
        "rationing": result.rationing,
        "shut_down": result.shut_down,
        "cost": result.cost,
        **{f"shortfall_{direction}": mw for direction, mw in result.shortfall.items()},
    }


@dataclass
class _Pace:
    quarters: int = 0
    seconds: float = 0.0


class _Cases:
    """Solves the cases week by week, and each distinct problem once."""

    def __init__(self, system: System, rules: Rules) -> None:
        self.rules, self.engine, self.pace = rules, Engine(rules.solver), _Pace()
        self.where = Geography(
            control_areas=control_areas(system, rules),
            regions=zone_regions(system, rules),
            pools=redispatch_pools(system, rules),
        )
        self.pools = {name: pools(system, rules, name) for name in rules.active}
        self.shares = {
            name: Shares(case.area_share, case.region_share) for name, case in rules.active.items()
        }

    def _procure(self, week: Week, before: Dispatch, shares: Shares) -> Procurement:
        return procure(
            week, before, shares=shares, where=self.where, pricing=self.rules, engine=self.engine
        )

    def _cost_at_rest(
        self, grid: Grid, reserve: dict[str, Offers], flow: Floats, name: str, what: str
    ) -> float:
        """The cost with no imbalance: a gain where procurement left room on a congested route."""
        none = np.zeros((len(flow), len(grid.exports)))
        hourly = {kind: offers.hourly() for kind, offers in reserve.items()}
        offers = with_last_resort(hourly, none, self.rules.penalties.load_shedding)
        result = activate(
            grid,
            offers=offers,
            imbalance=none,
            flow=flow,
            pools=self.pools[name],
            engine=self.engine,
            what=what,
        )
        return cost_of(offers, result.accepted)

    def _activate(self, week: Week, dispatch: Dispatch, name: str, imbalance: Floats) -> Arrays:
        started = time.process_time()
        reserve = all_headroom(week, dispatch, self.rules)
        offers = with_last_resort(reserve, imbalance, self.rules.penalties.load_shedding)
        what = f"activation in case {name}, in the week from {week.times[0]:%Y-%m-%d}"
        result = activate(
            week.grid.by_quarter(),
            offers=offers,
            imbalance=imbalance,
            flow=by_quarter(dispatch.flow),
            pools=self.pools[name],
            engine=self.engine,
            what=what,
        )
        self.pace.quarters += len(imbalance)
        self.pace.seconds += time.process_time() - started
        zones = range(imbalance.shape[1])
        offered = {
            f"offered_{kind}": o.hourly().volume @ membership(o.zone, zones).T
            for kind, o in reserve.items()
        }
        costs = {
            "cost": cost_of(offers, result.accepted) / QUARTERS,
            "cost_at_rest": self._cost_at_rest(week.grid, reserve, dispatch.flow, name, what),
        }
        return result.accepted | offered | costs | {"flow": result.flow, "price": result.price}

    def solve(self, week: Week, imbalance: Floats) -> Arrays:
        """The week is first settled: redispatched with no requirement at all.

        The market clears a day at a time, so a weekly program finds starts to save. Left in,
        that saving and its redispatch would be counted as effects of holding reserve.
        """
        self.engine.forget()
        cleared = week.dispatch.flow
        flow = least_loss_flows(week.grid, cleared, room(week.grid, cleared), self.engine)
        settled = self._procure(week, replace(week.dispatch, flow=flow), NO_REQUIREMENT)
        distinct = dict.fromkeys(self.shares.values())
        procured = {shares: self._procure(week, settled.dispatch, shares) for shares in distinct}
        arrays = {"routed/flow": flow} | under("settled", _procurement_arrays(settled))
        activated: dict[tuple[Shares, bytes], Arrays] = {}
        for name, shares in self.shares.items():
            key = shares, week.grid.closed(self.pools[name]).tobytes()
            if key not in activated:
                activated[key] = self._activate(week, procured[shares].dispatch, name, imbalance)
            arrays |= under(f"procurement/{name}", _procurement_arrays(procured[shares]))
            arrays |= under(f"activation/{name}", activated[key])
        return arrays


def solve_weeks(
    system: System,
    schedule: Schedule,
    imbalances: pd.DataFrame,
    rules: Rules,
    *,
    label: str,
    checkpoints: Checkpoints | None = None,
) -> Iterator[Arrays]:
    """Both stages of all cases on the day-ahead `schedule`, a week at a time."""
    cases = _Cases(system, rules)
    weeks = split_weeks(hours_of(imbalances))
    for number, times in enumerate(weeks, start=1):
        Progress(f"balancing, {label}", "weeks", number - 1, len(weeks)).send()
        if checkpoints and (arrays := checkpoints.load(number)):
            logger.info("balancing, %s: resumed week %d of %d", label, number, len(weeks))
            yield arrays
            continue
        week = cut_week(system, schedule, times, rules.carriers)
        imbalance = np.array(imbalances.loc[quarter_hours(times)], dtype=float)
        arrays = {"time": times.to_numpy(), "imbalance": imbalance}
        arrays |= market_arrays(system, schedule, times)
        arrays |= cases.solve(week, imbalance)
        if checkpoints:
            checkpoints.save(number, arrays)
        logger.info(
            "balancing, %s: solved week %d of %d (%.0f quarter-hours per CPU second in activation)",
            *(label, number, len(weeks), cases.pace.quarters / max(cases.pace.seconds, 1e-6)),
        )
        yield arrays
    Progress(f"balancing, {label}", "weeks", len(weeks), len(weeks)).send()

"""The reserve that a case bought meets the imbalances: separately, netted, and in one merit order.

Each mode takes the same steps. Opposite imbalances cancel. Then what is left is covered upward and
downward apart, so that nothing is activated just to trade. Losses are left out.

Plant also bids without a contract. Such voluntary bids are taken to be there at a premium on the
day-ahead price. They meet what the reserve cannot cover, and no reserve is paid more than they are.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reserveflow.market.results.schedule import Schedule
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats
from reserveflow.studies.balancing.activation import activate
from reserveflow.studies.balancing.bought import held_capacity, reserve_offers, scheduled_weeks
from reserveflow.studies.balancing.offers import Offers
from reserveflow.studies.balancing.rules import Rules, platform_pools
from reserveflow.studies.balancing.store import Arrays, under
from reserveflow.studies.balancing.transmission import Grid
from reserveflow.studies.balancing.week import by_quarter
from reserveflow.system.tables import DIRECTIONS, System

MODES = {"separate": (False, False), "netting": (True, False), "common": (True, True)}
"""Whether the platform's members net their imbalances, and whether they pool their reserve."""
_SLICES = 5
"""An imbalance's first slices are netted first, so that all zones get about the same share."""
_NOTHING = 1e-6


@dataclass(frozen=True)
class _State:
    """Quarter-hours x zones, and x corridors. `paid` is EUR/h for the energy imported so far."""

    left: Floats
    flow: Floats
    paid: Floats


@dataclass(frozen=True)
class _Quarters:
    """A week's quarter-hours. `price` is the day-ahead market's."""

    grid: Grid
    price: Floats
    reserve: dict[str, Offers]
    held: Floats
    rules: Rules
    engine: Engine
    what: str

    def _payments(self, moved: Floats, price: Floats) -> Floats:
        """Energy crosses a corridor at the mean of the prices at its ends."""
        exports = self.grid.exports
        return -(moved * (price @ np.abs(exports)) / 2) @ exports.T

    def net(self, before: _State, pools: pd.Series) -> _State:
        """As much as the free capacity allows cancels within each pool, at day-ahead prices."""
        zones, offers = np.tile(np.arange(len(pools)), _SLICES), {}
        cost = np.linspace(2, 1, _SLICES).repeat(len(pools)) + np.zeros((len(before.left), 1))
        for way, sign in DIRECTIONS.items():
            part = np.tile((sign * before.left).clip(min=0) / _SLICES, _SLICES)
            offers[way] = Offers(sign, zones, part, sign * cost)
        flow = activate(
            self.grid,
            offers=offers,
            imbalance=before.left,
            flow=before.flow,
            pools=pools,
            engine=self.engine,
            what=self.what,
        ).flow
        moved = flow - before.flow
        left = before.left + moved @ self.grid.exports.T
        return _State(left, flow, before.paid + self._payments(moved, self.price))

    def cover(self, state: _State, pools: pd.Series) -> Arrays:
        """In merit order within each pool, and then over the capacity held between the pools."""
        flow, paid, held = state.flow.copy(), state.paid.copy(), self.held.copy()
        found: Arrays = {}
        for way, sign in DIRECTIONS.items():
            need = (sign * state.left).clip(min=0)
            own = {kind: o for kind, o in self.reserve.items() if o.sign == sign}
            used = {kind: np.zeros_like(o.volume) for kind, o in own.items()}
            for abroad in (False, True):
                possible = held.any(axis=(1, 2)) | (not abroad)
                at = np.flatnonzero((need > _NOTHING).any(axis=1) & possible)
                offers = {k: replace(o, volume=o.volume - used[k]).at(at) for k, o in own.items()}
                last = np.full_like(need[at], sign * self.rules.penalties.load_shedding)
                offers["uncovered"] = Offers(sign, np.arange(len(pools)), need[at], last)
                result = activate(
                    self.grid.at(at),
                    offers=offers,
                    imbalance=sign * need[at],
                    flow=flow[at],
                    pools=pools,
                    held=held[at] * abroad,
                    engine=self.engine,
                    what=self.what,
                )
                for kind, mw in used.items():
                    mw[at] += result.accepted[kind]
                dearest = sign * self.price[at] + self.rules.voluntary_premium
                marginal = sign * np.minimum(sign * result.price, dearest)
                paid[at] += self._payments(result.flow - flow[at], marginal)
                need[at], flow[at] = result.accepted["uncovered"], result.flow
                taken = abroad * np.stack([result.traded, -result.traded], axis=1)
                held[at] = (held[at] - taken * self.grid.closed(pools)).clip(min=0)
            found |= used | {f"uncovered_{way}": need}
        return found | {"flow": flow, "paid": paid, "cost": self._cost(found, paid)}

    def _cost(self, found: Arrays, paid: Floats) -> Floats:
        """EUR/h by zone: activation, the voluntary bids, and the imports."""
        cost, premium = paid.copy(), self.rules.voluntary_premium
        for kind, o in self.reserve.items():
            np.add.at(cost.T, o.zone, (o.sign * o.price * found[kind]).T)
        for way, sign in DIRECTIONS.items():
            cost += found[f"uncovered_{way}"] * (sign * self.price + premium)
        return cost


def _capped(reserve: dict[str, Offers], price: Floats, premium: float) -> dict[str, Offers]:
    def capped(o: Offers) -> Floats:
        return o.sign * np.minimum(o.sign * o.price, o.sign * price[:, o.zone] + premium)

    return {kind: replace(o, price=capped(o)) for kind, o in reserve.items()}


def platform_weeks(
    system: System, schedule: Schedule, imbalances: pd.DataFrame, rules: Rules, *, label: str
) -> Iterator[Arrays]:
    """All modes on `schedule`, a week at a time."""
    pools = platform_pools(system, rules)
    for week, holdings, arrays in scheduled_weeks(system, schedule, imbalances, rules, label):
        price = by_quarter(week.price)
        quarters = _Quarters(
            grid=replace(week.grid, loss=0 * week.grid.loss).by_quarter(),
            price=price,
            reserve=_capped(reserve_offers(week, holdings, rules), price, rules.voluntary_premium),
            held=held_capacity(holdings),
            rules=rules,
            engine=Engine(rules.solver),
            what=f"joint activation on {label}, in the week from {week.times[0]:%Y-%m-%d}",
        )
        imbalance = arrays["imbalance"]
        start = _State(imbalance, by_quarter(week.dispatch.flow), 0 * imbalance)
        netted = [alone := quarters.net(start, pools[False]), quarters.net(alone, pools[True])]
        for mode, (nets, pooled) in MODES.items():
            state = netted[nets]
            arrays |= under(mode, {"left": state.left, "netted_flow": state.flow})
            arrays |= under(mode, quarters.cover(state, pools[pooled]))
        yield arrays

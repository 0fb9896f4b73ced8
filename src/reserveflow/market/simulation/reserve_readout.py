"""The reserve market's results: its prices, the offers behind them, and what the borders hold.

An area, provider or border that buys reserve first has these from the auction.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from reserveflow.market.model.backend import Cleared
from reserveflow.market.model.borders import corridor_areas
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.exchange import carried
from reserveflow.market.model.constraints.offers import offer_steps_name
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.services import COMPONENTS, Service
from reserveflow.market.model.window import Results, Window
from reserveflow.market.simulation.clearing import RESERVE_FIRST, Clearing, touching
from reserveflow.solver.problem import Flags, Floats
from reserveflow.system.tables import WAYS

RESERVE_PRICES = ("exchange_price", "provider_price", "price")
_NOISE = 1e-4
"""MW"""


def _either(clearing: Clearing, first: Flags, read: Callable[[Cleared], Floats]) -> Floats:
    market = read(clearing.market)
    return np.where(first, read(clearing.auction), market) if clearing.earlier else market


class _Offers:
    """Of one service's providers in one component."""

    def __init__(self, data: CaseData, at: Positions, service: Service, component: str) -> None:
        providers, owner, units = service.of(component), service.ladders.owner, data.system.units
        self._key, self._name = service.key, f"{COMPONENTS[component]}{{}}_{service.key}"
        self._columns = at.at(f"{component}-reserve_{service.key}")
        self._own = np.flatnonzero(owner.isin(providers.index))
        self._steps = at.at(offer_steps_name(service.key))[:, self._own]
        self._owner = providers.index.get_indexer(owner.iloc[self._own])
        self._flat = ~providers.index.isin(service.ladders.providers)
        self._cost, self._offers = providers["cost"].to_numpy(), providers["offers"].to_numpy(bool)
        self._price = service.price + self._cost
        self._first = providers["area"].map(data.designs).isin(RESERVE_FIRST).to_numpy()
        self._unit, self._count = (
            units.index.get_indexer(providers.index),
            units["count"].to_numpy(),
        )
        self.items = {self._name.format(n): providers.index for n in ("offer_price", "marginal")}
        self.items[self._name.format("offer_cost")] = providers.index[self._offers]

    def _by_provider(self, gather: np.ufunc, of_steps: Floats) -> Floats:
        found = np.zeros(self._columns.shape)
        gather.at(found.T, self._owner, of_steps.T)
        return found

    def results(self, w: Window, clearing: Clearing) -> Results:
        volume, price = (
            table[self._key][:, self._own] for table in (w.offer_volume, w.offer_price)
        )
        held = _either(clearing, self._first, lambda c: c.solution.x[self._columns])
        taken = _either(clearing, self._first[self._owner], lambda c: c.solution.x[self._steps])
        partly = self._by_provider(np.add, 1.0 * (taken > _NOISE) * (taken < volume - _NOISE))
        span = self._count * w.p_max_available - np.maximum(w.must_run, 0.0)
        span = np.minimum(span, self._count * (w.p_max_available - w.p_min_available))
        most = np.where(self._unit >= 0, span[:, self._unit], np.inf)
        most = np.minimum(most, clearing.market.problem.upper[self._columns])
        x = clearing.market.solution.x
        cost = self._cost * x[self._columns] + self._by_provider(np.add, x[self._steps] * price)
        found = {
            "offer_price": self._price + self._by_provider(np.maximum, price * (taken > _NOISE)),
            "marginal": 1.0
            * (held > _NOISE)
            * (held < most - _NOISE)
            * (self._flat | (partly > 0)),
            "offer_cost": cost[:, self._offers],
        }
        return {self._name.format(name): values for name, values in found.items()}


class ReserveReadout:
    """`items` names the columns of each result."""

    def __init__(self, data: CaseData, at: Positions) -> None:
        self._data, services, areas = data, data.services, data.system.areas
        self._first = data.designs.isin(RESERVE_FIRST).to_numpy()
        self._awarded = touching(data, data.borders.index, RESERVE_FIRST)
        self._offers = [
            _Offers(data, at, s, component) for s in services for component in COMPONENTS
        ]
        self._block_shares = data.control_blocks.to_numpy()
        ends = corridor_areas(data.system)
        self._borders = ends.index
        self._ends = [areas.get_indexer(ends[f"{side}_area"]) for side in ("from", "to")]
        kinds = ["requirement", "shortfall", *RESERVE_PRICES]
        kinds += ["scarcity"] * bool(data.settings.market.scarcity_cap)
        self.items: dict[str, pd.Index] = {f"{k}_{s.key}": areas for k in kinds for s in services}
        for way in WAYS if services else ():
            self.items |= {f"{kind}_{way}": ends.index for kind in ("held", "reservation_value")}
            self.items |= {f"spare_{s.product}_{way}": data.borders.index for s in services}
        for offers in self._offers:
            self.items |= offers.items

    def results(self, window: Window, clearing: Clearing) -> Results:
        found: Results = {}
        for service in self._data.services:
            found |= self._prices(window, clearing, service)
            short = [c.values(f"Bus-shortfall_{service.key}") for c in clearing.unraised]
            if self._data.settings.market.scarcity_cap:
                found[f"scarcity_{service.key}"] = np.max(short, axis=0)
        for offers in self._offers:
            found |= offers.results(window, clearing)
        for way in WAYS if self._data.services else ():
            found |= self._reservations(clearing.market, way, found) | self._spare(clearing, way)
        return found

    def _duals(self, cleared: Cleared, service: Service) -> Floats:
        """A MW from abroad meets the requirement alone; a local MW meets the local minima too."""
        exchange, local, block = (
            cleared.solution.duals[cleared.positions.at(f"{row}_{service.key}")]
            for row in ("area-requirement", "area-local", "block-local")
        )
        near = local + block @ (self._block_shares > 0)
        tied = service.local_share * local + block @ self._block_shares
        capped = np.minimum(service.penalty - exchange - near, 0.0)  # shortfall <= requirement
        return np.array([exchange, exchange + near, exchange + tied + capped])

    def _prices(self, window: Window, clearing: Clearing, service: Service) -> Results:
        """A block in local time has one price, that of the window that bought it."""
        key, found = service.key, {f"requirement_{service.key}": window.requirement[service.key]}
        duals = _either(clearing, self._first, lambda cleared: self._duals(cleared, service))
        for name, price in zip((f"{kind}_{key}" for kind in RESERVE_PRICES), duals, strict=True):
            found[name] = price
            if service.in_local_time:
                blocks = window.blocks[key]
                same = blocks[:, None] == blocks
                mean = (same * price).sum(axis=1) / same.sum(axis=1)
                bought = same[0] & window.continues(key)[0]
                found[name] = np.where(bought, window.before(name, 0.0), mean)
        return found

    def _reservations(self, market: Cleared, way: str, prices: Results) -> Results:
        """Capacity held, and what one more MW for reserve alone would save: the best spread."""
        services, (start, end) = self._data.services, self._ends[:: 1 if way == WAYS[0] else -1]
        held, value = np.zeros((2, len(market.values("Link-p")), len(start)))
        for name in (f"Link-{name}" for name in carried(services, way)):
            held[:, self._borders.get_indexer(market.positions.items(name))] += market.values(name)
        for service in services:
            price = prices[f"exchange_price_{service.key}"]
            spread = price[:, end] - price[:, start]
            value = np.maximum(value, spread if service.direction == "up" else -spread)
        return {f"held_{way}": held, f"reservation_value_{way}": value}

    def _spare(self, clearing: Clearing, way: str) -> Results:
        """What the joint cap and each product's own leave. A closed border leaves nothing."""
        names = self._data.borders.index

        def left(cleared: Cleared) -> Floats:
            problem, at = cleared.problem, cleared.positions
            slack = np.append(problem.row_upper - problem.matrix @ cleared.solution.x, np.inf)
            joint = slack[at.find(f"Link-cap_{way}", names)]
            own = (slack[at.find(f"Link-cap_{product}_{way}", names)] for product in traded)
            return np.array([np.minimum(joint, mw).clip(min=0) for mw in own])

        traded = {s.product: names.isin(s.caps.columns) for s in self._data.services}
        spare = zip(traded.items(), _either(clearing, self._awarded, left), strict=True)
        return {f"spare_{product}_{way}": mw * is_open for (product, is_open), mw in spare}

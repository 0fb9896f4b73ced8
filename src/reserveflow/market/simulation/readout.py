"""From a window's solution vector to named results."""

from typing import NamedTuple

import numpy as np

from reserveflow.market.model.backend import Cleared
from reserveflow.market.model.bands import BANDS
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.elements import DOMAIN, leg_name
from reserveflow.market.model.constraints.exchange import cap_raises, carried
from reserveflow.market.model.constraints.grid import TIE_BREAKS
from reserveflow.market.model.constraints.storage import KEPT
from reserveflow.market.model.constraints.water import DRAW, LEVEL, step_cost
from reserveflow.market.model.delivery import Legs
from reserveflow.market.model.names import BALANCE, ONLINE, START, loss_names, shedding_names
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.terms import Given
from reserveflow.market.model.window import Results, Window
from reserveflow.market.simulation.clearing import Clearing
from reserveflow.market.simulation.reserve_readout import ReserveReadout
from reserveflow.market.water.curves import with_curve
from reserveflow.solver.problem import Floats, Integers, Solution
from reserveflow.system.tables import DIRECTIONS, WAYS


class _Steps(NamedTuple):
    """One rank and band of the supply curves."""

    band: str
    at: Integers
    columns: Integers
    cost: Given
    efficiency: Floats
    premium: Floats


class Readout:
    """Reads the windows of one length. `items` names the columns of each result."""

    def __init__(self, data: CaseData, at: Positions) -> None:
        system = data.system
        self._data = data
        zones, units = system.zones.index, system.units.index
        variables = {
            "online": ONLINE,
            "flow": "Link-p",
            "level": LEVEL,
            "discharge": "StorageUnit-p_dispatch",
            "charge": "StorageUnit-p_store",
            "stored": "StorageUnit-state_of_charge",
        }
        self.items = {"online": units, "flow": system.corridors.index}
        self.items |= {"level": system.reservoirs.index}
        self.items |= dict.fromkeys(("discharge", "charge", "stored"), system.storage.index)
        for key in (service.key for service in data.services):
            variables[f"reserve_{key}"] = f"Generator-reserve_{key}"
            variables[f"storage_reserve_{key}"] = f"StorageUnit-reserve_{key}"
            variables[f"shortfall_{key}"] = f"Bus-shortfall_{key}"
        traded = [name for way in WAYS for name in carried(data.services, way)]
        variables |= {name: f"Link-{name}" for name in traded}
        self.items = {n: at.items(v) for n, v in variables.items()} | self.items
        self._columns = {n: at.at(v, self.items[n]) for n, v in variables.items()}
        self._columns["output"] = at.at("Generator-p", units)
        self._columns["shed"] = at.at("Generator-p", shedding_names(zones))
        self._columns["trade"] = at.at("Generator-p", system.neighbours.index)
        self._losses = at.at("Generator-p", loss_names(data.zones_with_losses))
        self._curved = system.reservoirs.index.get_indexer(with_curve(system))
        self._steps = [
            _Steps(
                *(band, with_curve(system).get_indexer(steps.index), at.at(name, steps.index)),
                *(step_cost(system, steps), steps["efficiency"].to_numpy()),
                steps["premium"].to_numpy(),
            )
            for name, band, steps in data.curve_parts
        ]
        self._banded = with_curve(system).get_indexer(data.bands.index)
        self._balance = at.at(BALANCE, zones)
        self._draw, self._start = at.at(DRAW), at.at(START)
        self._starting = units.get_indexer(at.items(START))
        self._hydro = units.get_indexer(system.reservoirs.index)
        self._markup = system.units["markup"].to_numpy()
        self._passing = 1 - system.reservoirs["storable_share"].to_numpy()

        self._reserve = ReserveReadout(data, at)
        self._elements = at.at(DOMAIN)
        self._legs = Legs(data) if data.on_grid else None
        self._leg_columns = {leg: at.at(leg_name(leg)) for leg in (*DIRECTIONS, *WAYS)}
        raised = cap_raises(at.variables)
        self._steering = np.hstack(
            [*map(at.at, (*TIE_BREAKS, KEPT, *raised)), *(self._columns[n] for n in traded)]
        )
        self._all = np.hstack([at.at(variable) for variable in at.variables])
        self._name_items()

    def _name_items(self) -> None:
        system = self._data.system
        self.items |= dict.fromkeys(("output", "start"), system.units.index)
        self.items |= dict.fromkeys(("load", "shed", "price"), system.zones.index)
        self.items |= {"trade": system.neighbours.index, "loss": self._data.zones_with_losses}
        self.items |= dict.fromkeys(
            ("curve_output", "curve_cost", "curve_premium"), with_curve(system)
        )
        water = ("release", "spill", "water_value", "water_value_reference")
        self.items |= dict.fromkeys(water, system.reservoirs.index)
        self.items |= {f"curve_{band}": self._data.bands.index for band in BANDS}
        self.items |= self._reserve.items
        charged = self._data.settings.solver.extra_functionality is not None
        self.items["extra_cost"] = system.zones.index[: None if charged else 0]
        self.items["element_price"] = self._data.domain.slots
        self.items |= {f"room_{way}": system.ptdf.index for way in WAYS if self._legs}

    def results(self, window: Window, clearing: Clearing) -> Results:
        """All results of the window. `stop` is there for the next window alone."""
        solution = clearing.market.solution
        results = {name: solution.x[at] for name, at in self._columns.items()}
        results |= {"load": window.load, "price": solution.duals[self._balance]}
        results |= self._starts(window, solution, results["online"])
        results |= self._water(window, solution, results["output"])
        results["loss"] = -solution.x[self._losses]
        results["element_price"] = -solution.duals[self._elements]
        extra = clearing.market.extra_cost
        results["extra_cost"] = window.load[:, :0] if extra is None else extra
        if self._legs:
            results |= self._room(self._legs, window, solution)
        return results | self._reserve.results(window, clearing)

    def cost(self, window: Window, cleared: Cleared, kept: int) -> float:
        """(1.2) The cost of the first snapshots, as it is reported."""
        problem, solution = cleared.problem, cleared.solution

        def spent(columns: Integers) -> float:
            return float((problem.cost[columns[:kept]] * solution.x[columns[:kept]]).sum())

        water = (window.reference_value * solution.x[self._draw])[:kept].sum()
        hourly = spent(self._all) - spent(self._steering) - spent(self._draw) + float(water)
        hourly -= float((solution.x[self._columns["output"][:kept]] @ self._markup).sum())
        extra = 0.0 if cleared.extra_cost is None else float(cleared.extra_cost[:kept].sum())
        return self._data.step * (hourly + extra)

    def _room(self, legs: Legs, window: Window, solution: Solution) -> Results:
        """The MW kept free on each corridor with a PTDF row."""
        amounts = {leg: solution.x[at][..., None] for leg, at in self._leg_columns.items()}
        found = {}
        for way in WAYS:
            ptdf = legs.corridor_ptdf(window.out, way)
            parts = [legs.loading(ptdf, leg) @ amount for leg, amount in amounts.items()]
            found[f"room_{way}"] = np.sum(parts, axis=0)[..., 0]
        return found

    def _water(self, window: Window, solution: Solution, output: Floats) -> Results:
        """What is drawn and does not go through the turbines is spill."""
        release = np.maximum(output[:, self._hydro] - window.inflow * self._passing, 0)
        made, cost, premium, used = np.zeros((4, len(output), len(self._curved)))
        bands = {band: np.zeros_like(made) for band in ("", *BANDS)}
        for steps in self._steps:
            mw = solution.x[steps.columns]
            made[:, steps.at] += mw
            bands[steps.band][:, steps.at] += mw
            cost[:, steps.at] += mw * steps.cost(window)
            premium[:, steps.at] += mw * steps.premium
            used[:, steps.at] += mw / steps.efficiency
        release[:, self._curved] = used
        return {
            "release": release,
            "spill": np.maximum(solution.x[self._draw] - release, 0.0),
            "water_value": window.water_value,
            "water_value_reference": window.reference_value,
            "curve_output": made,
            "curve_cost": cost,
            "curve_premium": premium,
            **{f"curve_{band}": bands[band][:, self._banded] for band in BANDS},
        }

    def _starts(self, window: Window, solution: Solution, online: Floats) -> Results:
        change = np.diff(online, axis=0, prepend=np.atleast_2d(window.before("online", online[0])))
        start = np.maximum(change, 0.0)
        if self._data.settings.operation.ramps:  # one unit may start while another stops
            start[:, self._starting] = solution.x[self._start]
        return {"start": start, "stop": start - change}

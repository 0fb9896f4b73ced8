"""The numbers that change from one window to the next."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reserveflow.market.model.capability import Capability
from reserveflow.market.model.carry import Carry, Carrying
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.water.curves import worst_efficiency
from reserveflow.market.water.values import WaterValues, value_at_level
from reserveflow.solver.problem import Flags, Floats, Integers
from reserveflow.system.domain import Elements
from reserveflow.system.period import parts

Results = dict[str, NDArray[Any]]
"""Snapshots x items arrays, under the names of `Schedule`."""


@dataclass(frozen=True)
class Window:
    """Arrays of snapshots x items, in the order of the system tables, and the state before them."""

    snapshots: pd.DatetimeIndex
    load: Floats
    p_max_available: Floats
    """Most output of one online unit: a p_max."""
    p_min_available: Floats
    """Least output of one online unit: a p_min."""
    must_run: Floats
    """Least output of the whole cluster: must-run, or a river's minimum flow."""
    cost: Floats
    """Of the units and neighbours in marginal_cost.csv, in its order and with any mark-up."""
    ntc: dict[str, Floats]
    out: NDArray[np.bool_]
    """Which of `CaseData.out_of_service` are so."""
    elements: Elements
    trade: Floats
    requirement: dict[str, Floats]
    offer_volume: dict[str, Floats]
    """By service, of the steps of its ladders. So is `offer_price`."""
    offer_price: dict[str, Floats]
    caps: dict[str, Floats]
    blocks: dict[str, Integers]
    block_before: dict[str, Integers]
    """Each area's block in the snapshot before the window, if its reserve was bought."""
    inflow: Floats
    reference_value: Floats
    water_value: Floats
    level_before: Floats
    stored_before: Floats
    carry: Carry
    p_max_before: Floats
    past: Results
    """The latest snapshots already solved. Empty in the first window of a stretch."""

    @property
    def unused_gap(self) -> float:
        """What earlier windows left unused of `solver.gap`, in the objective's unit."""
        return float(self.past["unused_gap"][-1, 0]) if self.past else 0.0

    def before(self, name: str, otherwise: Floats | float) -> Floats | float:
        """A result in the snapshot before the window."""
        return self.past[name][-1] if self.past else otherwise

    def continues(self, key: str) -> Flags:
        """Snapshots x areas: whether a service's block is that of the snapshot before."""
        blocks = self.blocks[key]
        return np.diff(blocks, axis=0, prepend=[self.block_before.get(key, blocks[0] - 1)]) == 0

    def in_first_snapshot(self, values: Floats) -> Floats:
        """A snapshots x items array that is zero after the first snapshot."""
        array = np.zeros((len(self.snapshots), len(values)))
        array[0] = values
        return array


class Inputs:
    """A case's series as arrays, from which windows are cut."""

    def __init__(self, data: CaseData, water: WaterValues) -> None:
        system = data.system
        self.data = data
        self.times = system.times
        reservoirs = system.reservoirs.index
        able = Capability(system, self.times)
        self._load, self._p_max, self._p_min = able.load, able.p_max, able.p_min
        self._least, self._min_flow, self._hydro = able.must_run, able.min_flow, able.hydro
        self._ntc, self._trade, self._inflow = able.ntc, able.trade, able.inflow
        self._cost = system.hourly_offers.reindex(self.times).to_numpy()
        self._out = data.out_of_service.to_numpy(bool)
        self._efficiency = worst_efficiency(system).to_numpy()
        self._requirement = {s.key: s.requirement.to_numpy() for s in data.services}
        self._caps = {s.product: s.caps.to_numpy() for s in data.services}
        self._blocks = {s.key: s.blocks.to_numpy() for s in data.services}
        self._reference = water.value_at(self.times)[reservoirs].to_numpy()
        self._guide = water.guide_at(self.times)[reservoirs].to_numpy()
        self._capacity = system.reservoirs["capacity"].to_numpy()
        fixed = system.reservoirs["water_value"].notna().to_numpy()
        # A guide begins at the initial level. Water of a given value has no use for that guide.
        unguided = fixed & (data.settings.water.method == "foresight")
        self._initial = system.reservoirs["initial_level"].where(unguided).to_numpy()
        first, *later = (part[0] for part in parts(self.times, data.settings.period))
        self._from_guide = {p.run_in[0] for p in later if len(p.run_in)} - {first.steps[0]}
        self._slope = np.where(fixed, 0.0, data.settings.water.slope)
        self._carrying = Carrying(data)
        self._stored = data.settings.operation.storage_level * system.storage["capacity"].to_numpy()

    def window(self, start: pd.Timestamp, length: int, past: Results) -> Window:
        """`length` steps from `start`, or fewer where the series end."""
        first = self.times.get_loc(start)
        rows = slice(first, first + length)
        guide = self._guide[first]
        level = np.where(
            np.isnan(self._initial) | (start in self._from_guide), guide, self._initial
        )
        if past:
            level = past["level"][-1]
        stored = past["stored"][-1] if past else self._stored
        reference, least = self._reference[rows], self._least[rows].copy()
        # A reservoir that could run dry within the window is spared its minimum flow.
        enough = level * self._efficiency >= self.data.step * self._min_flow[rows].sum(axis=0)
        least[:, self._hydro] = self._min_flow[rows] * enough
        offers = {service.key: service.ladders.at(rows) for service in self.data.services}
        return Window(
            snapshots=self.times[rows],
            load=self._load[rows],
            p_max_available=self._p_max[rows],
            p_min_available=self._p_min[rows],
            must_run=least,
            cost=self._cost[rows],
            ntc={way: values[rows] for way, values in self._ntc.items()},
            out=self._out[rows],
            elements=self.data.domain.at(rows),
            trade=self._trade[rows],
            requirement={key: values[rows] for key, values in self._requirement.items()},
            offer_volume={key: volume for key, (volume, _) in offers.items()},
            offer_price={key: price for key, (_, price) in offers.items()},
            caps={product: values[rows] for product, values in self._caps.items()},
            blocks={key: values[rows] for key, values in self._blocks.items()},
            block_before={key: b[first - 1] for key, b in self._blocks.items()} if past else {},
            inflow=self._inflow[rows],
            reference_value=reference,
            water_value=value_at_level(reference, level, guide, self._capacity, self._slope),
            level_before=level,
            stored_before=stored,
            carry=self._carrying.at(self.times[rows], past.get("price"), stored),
            p_max_before=self._p_max[max(first - 1, 0)],
            past=past,
        )

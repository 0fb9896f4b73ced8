"""A window's program in variables that need fewer rows. Its optimum and prices are the same.

The constraints in `constraints/` remain the model; this only changes what the solver sees.
Whatever a form does not fit exactly stays as it is written there.
"""

from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reserveflow.market.fast.parametric import ParametricModel
from reserveflow.market.model.case_data import CaseData, Service
from reserveflow.market.model.constraints.grid import RETURNED, SENT
from reserveflow.market.model.constraints.water import DRAW, LEVEL
from reserveflow.market.model.formulation import ONLINE
from reserveflow.market.model.window import Window
from reserveflow.market.water.curves import with_curve
from reserveflow.solver.builder import membership
from reserveflow.solver.presolve.substitution import Substitution
from reserveflow.solver.problem import Floats, Integers, Problem, Solution, Steps
from reserveflow.solver.warm_start.row_staging import LEAD
from reserveflow.system.tables import DIRECTIONS

_UNIT_ROWS = ("Generator-headroom", "Generator-footroom")
_WATER_ROWS = ("Generator-turbines", "Generator-water_balance")
_GRID = ("row Link-ptdf ", "row Bus-shed_where_short ")
_RESERVE_TRADE = ("row area-requirement_", "row Link-cap_", "row Link-room_")
"""A cold solve takes in the first of these groups late, and the second last."""


def _applies(data: CaseData) -> bool:
    """With minimum times or ramps, which of a day's equal optima is found changes the next day's
    cost. In hours, units and links then stay as written, so that a config of the first release
    keeps its totals. So they do with integer commitment, which branches better on them.
    """
    operation, linear = data.settings.operation, data.settings.commitment == "linear"
    return (data.system.per_hour > 1 and linear) or not (operation.min_times or operation.ramps)


def _takes_offers(data: CaseData) -> bool:
    """Whether an area may be offered more than it needs, and take its part afterwards.

    That is exact unless another rule counts the reserve, or ties it to another hour.
    """
    market, services = data.settings.market, data.services
    if len(services) != len(DIRECTIONS) or not _applies(data):
        return False
    counted = market.sharing or len(data.control_blocks) or data.on_grid
    return not counted and services[0].block_steps == 1


class _Units(NamedTuple):
    """Rows of units that take one form. They are the last axis of every array."""

    at: Integers
    size: Floats
    number: Floats
    shares: Floats
    """Upward and downward."""
    output: Integers
    reserve: Integers
    """Columns of the reduced problem, upward and downward, with -1 for none."""
    own: Integers
    """The form's other old columns: the count online, or the water drawn and the level."""
    rows: Integers
    """Those that the form meets by itself."""
    items: Integers
    """The numbers of the new columns and rows."""

    def where(self, chosen: NDArray[np.bool_]) -> "_Units":
        arrays: list[Any] = [np.compress(chosen, array, axis=-1) for array in self]
        return _Units(*arrays)

    def holding(self, up: Floats, down: Floats) -> list[tuple[Floats, Integers]]:
        return [(up, self.reserve[0]), (down, self.reserve[1])]


class _Offers(NamedTuple):
    """One service's reserve columns and requirement rows, in the whole problem."""

    columns: Integers
    rows: Integers
    in_area: csr_array


class CompactFormulation:
    """The forms that fit one template. `labels` extends the template's by the new items."""

    def __init__(self, data: CaseData, template: ParametricModel) -> None:
        system, services = data.system, data.services
        units, lakes = system.units, system.reservoirs
        self._data, self._template, self._labels = data, template, list(template.labels)
        self._offered = {s.direction: s.key for s in services if _takes_offers(data)}
        self._share = pd.DataFrame(0.0, units.index, list(DIRECTIONS))
        fits = pd.Series(~units.index.isin(system.must_run.columns) & _applies(data), units.index)
        for service in services:
            names = service.unit_share.index
            self._share.loc[names, service.direction] = service.unit_share
            fits[names] &= bool(self._offered) & (service.price + units["reserve_cost"][names] == 0)
        provides = self._share.any(axis="columns")
        self._committed = [
            self._units(units.index[fits & system.committed & (provides == p)], [ONLINE], ())
            for p in (True, False)
        ]

        plain = fits[lakes.index] & (lakes["min_flow"] == 0)
        names = lakes.index[plain].difference(with_curve(system), sort=False)
        self._lakes = self._units(names, [DRAW, LEVEL], _WATER_ROWS)
        self._lake_at = lakes.index.get_indexer(names)
        self._capacity, self._storable = lakes.loc[names, ["capacity", "storable_share"]].T.values
        self._draw, self._level = (template.find(name, names) for name in (DRAW, LEVEL))

        fixed = list(data.settings.market.fixed_reservation)
        links = template.items(SENT).difference(fixed, sort=False)[: None if _applies(data) else 0]
        self._flow, *self._one_way = (self._columns(v, links) for v in ("Link-p", SENT, RETURNED))
        self._link_rows = template.reduction.rows(template.find("Link-no_detours", links))
        self._link_items = self._number("one way", 2, links)
        self._offers = [self._offers_of(key) for key in self._offered.values()]
        self._blocks = [
            self._blocks_of(component, service)
            for service in services
            if service.block_steps > 1
            for component in ("Generator", "StorageUnit")
        ]
        self.labels = pd.Index(self._labels)
        late = [self.labels.str.startswith(group) for group in (_GRID, _RESERVE_TRADE)]
        self._stages = np.select(late, [LEAD, LEAD + 1])

    def stages(self, steps: Steps) -> Integers | None:
        """When each row of a substituted problem joins a cold solve."""
        return self._stages[steps.rows // steps.length] if _applies(self._data) else None

    def _number(self, form: str, kinds: int, names: pd.Index) -> Integers:
        first = len(self._labels)
        self._labels += [f"{form} {kind} {name}" for kind in range(kinds) for name in names]
        return np.arange(first, len(self._labels)).reshape(kinds, len(names))

    def _columns(self, variable: str, names: pd.Index) -> Integers:
        return self._template.reduction.columns(self._template.find(variable, names))

    def _units(self, names: pd.Index, own: list[str], rows: tuple[str, ...]) -> _Units:
        units, template = self._data.system.units, self._template
        limits = [f"Generator-limit_{key}" for key in self._offered.values()]
        reserves = [f"Generator-reserve_{self._offered.get(way)}" for way in DIRECTIONS]
        dropped = np.array([template.find(name, names) for name in (*_UNIT_ROWS, *rows, *limits)])
        return _Units(
            at=units.index.get_indexer(names),
            size=units["p_max"].where(units["p_max"] > 0, 1.0)[names].to_numpy(),
            number=units["count"][names].to_numpy(),
            shares=self._share.loc[names].to_numpy().T,
            output=self._columns("Generator-p", names),
            reserve=np.array([self._columns(variable, names) for variable in reserves]),
            own=np.array([self._columns(variable, names) for variable in own]),
            rows=template.reduction.rows(dropped),
            items=self._number("part", 6, names),
        )

    def _offers_of(self, key: str) -> _Offers:
        system, template = self._data.system, self._template
        tables = {
            f"Generator-reserve_{key}": system.units,
            f"StorageUnit-reserve_{key}": system.storage,
        }
        zones = [z for v, table in tables.items() for z in table["zone"][template.items(v)]]
        return _Offers(
            np.hstack([template.columns(variable) for variable in tables]),
            template.rows(f"area-requirement_{key}"),
            membership(system.zones["area"][zones], system.areas),
        )

    def _blocks_of(self, component: str, service: Service) -> tuple[Integers, Integers, Integers]:
        """The reserve in each step and in the last step of its block, and the rows that tie them.

        With the last step, no row seems to look back in time, which `Hours.duals` goes by.
        """
        template, steps = self._template, service.block_steps
        variable = f"{component}-reserve_{service.key}"
        names = template.items(variable)
        columns = self._columns(variable, names)
        last = (np.arange(len(columns)) // steps * steps + steps - 1).clip(max=len(columns) - 1)
        rows = template.reduction.rows(template.find(f"{component}-block_{service.key}", names))
        return columns, columns[last], rows

    def _operating_points(self, s: Substitution, w: Window, u: _Units) -> None:
        """The MW online at each of a few outputs, with all the reserve that fits there.

        With least output m and reserve shares u and d, those are m, m + d, 1 - u and 1.
        """
        high, low = w.p_max_available[:, u.at] / u.size, w.p_min_available[:, u.at] / u.size
        up, down = np.minimum(high * u.shares[:, None], high - low)
        whole, most, points = self._data.settings.commitment == "integer", u.size * u.number, []
        outputs = {0: low, 3: high} | ({1: low + down, 2: high - up} if u.shares.any() else {})
        for kind, output in sorted(outputs.items()):
            parts = u.holding(np.minimum(up, high - output), np.minimum(down, output - low))
            parts += [(output, u.output), *[(1 / u.size, u.own[0])] * (not whole)]
            points.append((1, s.add(*parts, items=u.items[kind], upper=most)))
        if whole:
            counted = s.add(
                (1.0, u.own[0]), items=u.items[4], upper=u.number, integer=True, scale=u.size
            )
            s.add_rows(*points, (-u.size, counted), items=u.items[5], equal=0.0)
        else:
            s.add_rows(*points, items=u.items[5], upper=most)
        s.drop_rows(u.rows)

    def _water(self, w: Window) -> tuple[Floats, Floats, Floats, NDArray[np.bool_]]:
        """The level before, the inflow that can be stored, and the turbines.

        Last, which reservoirs can neither run dry nor overflow within the window.
        """
        level, stored = w.level_before[self._lake_at], w.inflow[:, self._lake_at] * self._storable
        turbines, step = w.p_max_available[:, self._lakes.at] * self._lakes.number, self._data.step
        lowest, highest = level - step * turbines.sum(axis=0), level + step * stored.sum(axis=0)
        return level, stored, turbines, (lowest > 0) & (highest < self._capacity)

    def _segments(self, s: Substitution, w: Window) -> None:
        """Hydro output in bounded parts, with no row at all.

        The first part gives downward reserve, the last costs upward reserve, and all beyond the
        river's own flow draws water.
        """
        _, stored, turbines, free = self._water(w)
        u, most = self._lakes.where(free), turbines[:, free]
        river = np.minimum((w.inflow[:, self._lake_at] - stored)[:, free], most)
        up, down = most * u.shares[:, None]
        edges = np.sort([0 * most, down, most - up, river, most], axis=0)
        for items, (start, end) in zip(u.items, pairwise(edges), strict=False):
            middle = (start + end) / 2
            reserve = u.holding(-1.0 * (middle > most - up), 1.0 * (middle < down))
            drawn = (1.0 * (middle > river), u.own[0])
            s.add((1.0, u.output), drawn, *reserve, items=items, upper=end - start)
        provides = u.reserve[0] >= 0
        s.constant[u.reserve[0][provides]] = up[provides]
        s.drop_columns(u.own[1])
        s.drop_rows(u.rows)

    def _one_way_flows(self, s: Substitution, reduced: Problem) -> None:
        """flow = sent - returned needs no row of its own."""
        for columns, items, sign in zip(self._one_way, self._link_items, (1.0, -1.0), strict=True):
            s.add((1.0, columns), (sign, self._flow), items=items, upper=reduced.upper[columns])
        s.drop_rows(self._link_rows)

    def substitute(self, reduced: Problem, window: Window) -> Substitution:
        """`reduced` is the window's problem after the template's reduction."""
        s = Substitution(reduced)
        for units in self._committed:
            self._operating_points(s, window, units)
        self._segments(s, window)
        self._one_way_flows(s, reduced)
        for offers in self._offers:
            s.allow_excess(self._template.reduction.rows(offers.rows))
        for columns, last, rows in self._blocks:
            s.equate(columns, last)
            s.drop_rows(rows)
        return s

    def complete(self, problem: Problem, solution: Solution, window: Window) -> Solution:
        """Fill in the reservoirs' levels, and share what each area takes among its offers."""
        x, (level, stored, _, free) = solution.x.copy(), self._water(window)
        levels = level + self._data.step * (stored - x[self._draw]).cumsum(axis=0)
        x[self._level[:, free]] = levels[:, free]
        excess = problem.matrix @ x - problem.row_lower
        for columns, rows, in_area in self._offers:
            offered = (in_area @ x[columns].T).T
            spare = (excess[rows] / np.maximum(offered, 1e-9)).clip(0, 1)
            x[columns] *= 1 - spare[:, in_area.tocsc().indices]
        return replace(solution, x=x)

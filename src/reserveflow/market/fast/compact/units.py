"""Clusters and reservoirs as a few parts of their output, each with all the reserve that fits.

Both forms hold as much reserve as they can. So they need reserve that is free, and that no other
row limits: `excess` makes it so for the requirements.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reserveflow.market.fast.compact.form import Lookup, Restore, always, put
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.water import DRAW, LEVEL
from reserveflow.market.model.names import ONLINE, OUTPUT
from reserveflow.market.model.window import Window
from reserveflow.solver.presolve.inspection import Inspection, same
from reserveflow.solver.presolve.substitution import Substitution
from reserveflow.solver.problem import Flags, Floats, Integers


class _Units(NamedTuple):
    """The last axis of every array is the cluster."""

    at: Integers
    """Its place in the table of units."""
    size: Floats
    number: Floats
    shares: Floats
    """Upward and downward, as is `reserve`."""
    output: Integers
    reserve: Integers
    own: Integers
    """The form's other columns."""
    rows: Integers
    """Headroom, footroom, and two of the form's own."""
    items: Integers

    def where(self, chosen: Flags) -> "_Units":
        arrays: list[Any] = [np.compress(chosen, array, axis=-1) for array in self]
        return _Units(*arrays)

    def holding(self, up: Floats, down: Floats) -> list[tuple[Floats, Integers]]:
        return [(up, self.reserve[0]), (down, self.reserve[1])]

    def hold_freely(self, seen: Inspection, known: Flags, turbines: Floats) -> Flags:
        """Whether more reserve never hurts, but in the form's rows of the clusters `known`.

        `turbines` are the MW available, up to which no bound may hold back output or reserve.
        """
        reserve, output = seen.columns(self.reserve), seen.columns(self.output)
        return always(
            seen.free_to(1, but_for=self.rows[..., known])[self.reserve],
            (reserve.cost == 0) & (reserve.lower == 0) & ~reserve.integer,
            (self.output >= 0) & (output.lower == 0) & ~output.integer,
            same(reserve.upper, turbines * self.shares[:, None]),
            same(output.upper, turbines),
        )


def _find(
    lookup: Lookup,
    data: CaseData,
    names: pd.Index,
    keys: list[str],
    own: list[str],
    rows: list[str],
) -> _Units:
    units, shares = data.system.units.loc[names], {s.key: s.unit_share for s in data.services}
    none = units["count"][:0]
    return _Units(
        at=data.system.units.index.get_indexer(names),
        size=units["p_max"].where(units["p_max"] > 0, 1.0).to_numpy(float),
        number=units["count"].to_numpy(float),
        shares=np.array(
            [shares.get(key, none).reindex(names, fill_value=0.0) for key in keys], float
        ),
        output=lookup.columns(OUTPUT, names),
        reserve=np.array([lookup.columns(f"Generator-reserve_{key}", names) for key in keys]),
        own=np.array([lookup.columns(variable, names) for variable in own]),
        rows=np.array(
            [lookup.rows(f"Generator-{row}", names) for row in ("headroom", "footroom", *rows)]
        ),
        items=lookup.number(own[0], 6, names),
    )


class _Shadow(NamedTuple):
    """What one MW more would save in each limit of a cluster."""

    headroom: Floats
    footroom: Floats
    up: Floats
    down: Floats
    river: Floats


def _shadow(slope: Floats, outputs: list[Floats], jumps: list[Floats]) -> _Shadow:
    """The duals at the best output of a cluster that pays `slope` per MW.

    Its cost is convex in its output, with kinks at `outputs`: the least, the one with all downward
    reserve, the last with all upward reserve, the river's, and the most. The slope rises by `jumps`
    at the middle three. Going up, each jump is taken for as long as the slope is below zero.
    """
    steep = abs(slope) + sum(jumps)
    rises, order = np.array([steep, *jumps, steep]), np.argsort(outputs, axis=0, kind="stable")
    in_turn = np.take_along_axis(rises, order, axis=0)
    before = slope - steep - jumps[0] + in_turn.cumsum(axis=0) - in_turn
    taken = np.empty_like(rises)
    np.put_along_axis(taken, order, np.clip(-before, 0, in_turn), axis=0)
    left = rises - taken
    return _Shadow(taken[2] + taken[4], left[0] + left[1], left[2], taken[1], taken[3])


def _worth(cost: Floats, columns: Integers) -> Floats:
    return np.where(columns >= 0, np.maximum(-cost[columns], 0.0), 0.0)


class OperatingPoints:
    """A committed cluster as the MW online at each of a few outputs.

    With least output m and reserve shares u and d, those are m, m + d, 1 - u and 1. One row then
    stands for headroom, footroom and the two limits on reserve.
    """

    def __init__(self, lookup: Lookup, data: CaseData, names: pd.Index, keys: list[str]) -> None:
        self._units = _find(lookup, data, names, keys, [ONLINE], [f"limit_{key}" for key in keys])
        self._integer = data.settings.commitment == "integer"

    def _fits(self, seen: Inspection, w: Window) -> Flags:
        u = self._units
        p, (up, down), (n,) = u.output, u.reserve, u.own
        high, low = w.p_max_available[:, u.at], w.p_min_available[:, u.at]
        limits = seen.reads(u.rows[2:], (1, u.reserve), (-high * u.shares[:, None], n), upper=0)
        known = always(
            seen.reads(u.rows[0], (1, p), (1, up), (-high, n), upper=0),
            seen.reads(u.rows[1], (1, p), (-1, down), (-low, n), lower=0),
            np.where(u.reserve >= 0, limits, u.rows[2:] < 0),
        )
        online = seen.columns(n)
        counts = always(
            (n >= 0) & (online.lower == 0) & (online.upper == u.number),
            (online.integer == self._integer) & (low >= 0) & (low <= high),
        )
        return known & counts & u.hold_freely(seen, known, high * u.number)

    def apply(self, s: Substitution, seen: Inspection, w: Window) -> Restore:
        u = self._units.where(self._fits(seen, w))
        high, low = w.p_max_available[:, u.at] / u.size, w.p_min_available[:, u.at] / u.size
        up, down = np.minimum(high * u.shares[:, None], high - low)
        most, points = u.size * u.number, []
        outputs = {0: low, 3: high} | ({1: low + down, 2: high - up} if u.shares.any() else {})
        for kind, output in sorted(outputs.items()):
            parts = u.holding(np.minimum(up, high - output), np.minimum(down, output - low))
            parts += [(output, u.output), *[(1 / u.size, u.own[0])] * (not self._integer)]
            points.append((1, s.add(*parts, items=u.items[kind], upper=most)))
        if self._integer:
            counted = s.add(
                (1.0, u.own[0]), items=u.items[4], upper=u.number, integer=True, scale=u.size
            )
            s.add_rows(*points, (-u.size, counted), items=u.items[5], equal=0.0)
        else:
            s.add_rows(*points, items=u.items[5], upper=most)
        s.drop_rows(u.rows)

        def restore(x: Floats, duals: Floats, cost: Floats) -> None:
            up, down = high * u.shares[:, None]
            jumps = [*_worth(cost, u.reserve[::-1]), 0 * low]
            shadow = _shadow(cost[u.output], [low, low + down, high - up, low, high], jumps)
            put(
                duals,
                u.rows,
                np.array([-shadow.headroom, shadow.footroom, -shadow.up, -shadow.down]),
            )

        return restore


class HydroSegments:
    """A reservoir that can neither run dry nor overflow in the window, as bounded parts of output.

    The first part gives downward reserve, the last costs upward reserve, and all beyond the
    river's own flow draws water. No row is left.
    """

    def __init__(self, lookup: Lookup, data: CaseData, keys: list[str]) -> None:
        lakes, rows = data.system.reservoirs, ["turbines", "water_balance"]
        self._units = _find(lookup, data, lakes.index, keys, [DRAW, LEVEL], rows)
        self._storable, self._hours = lakes["storable_share"].to_numpy(float), data.step

    def _water(self, w: Window) -> Floats:
        """The MW of the turbines, of the inflow that can be stored, and of the river's own flow."""
        u, stored = self._units, w.inflow * self._storable
        return np.array([w.p_max_available[:, u.at] * u.number, stored, w.inflow - stored])

    def _fits(self, seen: Inspection, w: Window) -> Flags:
        u, hours, (most, stored, river) = self._units, self._hours, self._water(w)
        p, (up, down), (draw, level) = u.output, u.reserve, u.own
        before = np.vstack([np.full_like(level[:1], -1), level[:-1]])
        gained = hours * stored + w.in_first_snapshot(w.level_before)
        known = always(
            seen.reads(u.rows[0], (1, p), (1, up), upper=most) | (up < 0) & (u.rows[0] < 0),
            seen.reads(u.rows[1], (1, p), (-1, down), lower=0) | (down < 0) & (u.rows[1] < 0),
            seen.reads(u.rows[2], (1, p), (-1, draw), upper=river),
            seen.reads(
                u.rows[3], (1, level), (-1, before), (hours, draw), lower=gained, upper=gained
            ),
        )
        may_fall, may_rise = (seen.free_to(way, but_for=u.rows[..., known]) for way in (-1, 1))
        drawn, kept = seen.columns(draw), seen.columns(level)
        plain = always(
            (u.own >= 0) & may_fall[u.own] & ~seen.columns(u.own).integer,
            (drawn.cost >= 0) & (drawn.lower == 0) & (drawn.upper >= most),
            may_rise[level] & (kept.cost == 0) & (stored >= 0) & (river >= 0),
            w.level_before - hours * most.cumsum(axis=0) > kept.lower,
            gained.cumsum(axis=0) < kept.upper,
        )
        return known & plain & u.hold_freely(seen, known, most)

    def apply(self, s: Substitution, seen: Inspection, w: Window) -> Restore:
        fits = self._fits(seen, w)
        u, (most, stored, river) = self._units.where(fits), self._water(w)[..., fits]
        (draw, level), (up, down) = u.own, most * u.shares[:, None]
        edges = np.sort([0 * most, down, most - up, np.minimum(river, most), most], axis=0)
        for items, (start, end) in zip(u.items, pairwise(edges), strict=False):
            middle = (start + end) / 2
            reserve = u.holding(-1.0 * (middle > most - up), 1.0 * (middle < down))
            drawn = (1.0 * (middle > river), draw)
            s.add((1.0, u.output), drawn, *reserve, items=items, upper=end - start)
        put(s.constant, u.reserve[0], up)
        s.drop_columns(level)
        s.drop_rows(u.rows)

        def restore(x: Floats, duals: Floats, cost: Floats) -> None:
            x[level] = w.level_before[fits] + self._hours * (stored - x[draw]).cumsum(axis=0)
            jumps = [*_worth(cost, u.reserve[::-1]), np.maximum(cost[draw], 0.0)]
            shadow = _shadow(cost[u.output], [0 * most, down, most - up, river, most], jumps)
            put(duals, u.rows[:3], np.array([-shadow.headroom, shadow.footroom, -shadow.river]))

        return restore

"""Equations that only define one column by others, and so need no row."""

import numpy as np
import pandas as pd

from reserveflow.market.fast.compact.form import Lookup, Restore, always, put
from reserveflow.market.model.constraints.grid import RETURNED, SENT
from reserveflow.market.model.names import FLOW
from reserveflow.market.model.services import Service
from reserveflow.market.model.window import Window
from reserveflow.solver.presolve.inspection import Inspection
from reserveflow.solver.presolve.substitution import Substitution
from reserveflow.solver.problem import Floats


class OneWayFlows:
    """flow = sent - returned, where the bounds of those two imply the flow's."""

    def __init__(self, lookup: Lookup, names: pd.Index) -> None:
        self._columns = np.array([lookup.columns(v, names) for v in (FLOW, SENT, RETURNED)])
        self._rows = lookup.rows("Link-no_detours", names)
        self._items = lookup.number("one way", 2, names)

    def apply(self, s: Substitution, seen: Inspection, _: Window) -> Restore:
        lower, upper, integer = seen.columns(self._columns)[1:]
        fits = always(
            seen.reads(self._rows, *zip((1, -1, 1), self._columns, strict=True), lower=0, upper=0),
            (self._columns >= 0) & ~integer,
            (lower[1:] == 0) & (upper[0] >= upper[1]) & (lower[0] <= -upper[2]),
        )
        (flow, *ways), rows = self._columns[..., fits], self._rows[:, fits]
        for columns, items, sign in zip(ways, self._items[:, fits], (1.0, -1.0), strict=True):
            s.add((1.0, columns), (sign, flow), items=items, upper=seen.problem.upper[columns])
        s.drop_rows(rows)

        def restore(x: Floats, duals: Floats, cost: Floats) -> None:
            duals[rows] = cost[flow]

        return restore


class ReserveBlocks:
    """One column for a provider's reserve in all snapshots of a reserve block.

    It is that of the last snapshot. No row then seems to look back in time, which `Hours.duals`
    goes by.
    """

    def __init__(self, lookup: Lookup, service: Service, component: str, hours: float) -> None:
        areas, providers = service.block_hours[service.block_hours == hours], service.of(component)
        names, self._key = providers.index[providers["area"].isin(areas.index)], service.key
        self._columns = lookup.columns(f"{component}-reserve_{service.key}", names)
        self._rows = lookup.rows(f"{component}-block_{service.key}", names)
        self._area = service.blocks.columns.get_loc(areas.index[0])

    def apply(self, s: Substitution, seen: Inspection, w: Window) -> Restore:
        """The first snapshot's row stays if it holds an award of the window before."""
        continues, count = w.continues(self._key)[:, self._area], len(self._rows)
        firsts, own = np.r_[0, 1 + np.flatnonzero(~continues[1:])], slice(int(continues[0]), None)
        inside = continues[own, None].astype(float)
        terms = (inside, self._columns[own]), (-inside, np.roll(self._columns, 1, axis=0)[own])
        fits = always(
            seen.reads(self._rows[own], *terms, lower=0, upper=0),
            (self._columns >= 0) & ~seen.columns(self._columns).integer,
        )
        columns, rows = self._columns[:, fits], self._rows[:, fits]
        blocks = np.split(np.arange(count), firsts[1:])
        s.equate(columns, columns[[block[-1] for block in blocks for _ in block]])
        s.drop_rows(rows[own])

        def restore(x: Floats, duals: Floats, cost: Floats) -> None:
            """The rows pass a block's reduced cost on to the snapshot whose bound is tightest."""
            lower, upper = seen.columns(columns)[1:3]
            for block in blocks:
                left = cost[columns[block]]
                total = left.sum(axis=0)
                tightest = np.where(total > 0, lower[block], -upper[block]).argmax(axis=0)
                left[tightest, np.arange(len(total))] -= total
                put(duals, rows[block[1:]], -left.cumsum(axis=0)[:-1])

        return restore

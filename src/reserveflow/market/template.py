"""The build-once path: a window's model as arrays, refilled for each later window."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array

from reserveflow.market.constraints.commitment import START
from reserveflow.market.constraints.dynamics import STOP
from reserveflow.market.constraints.energy import BALANCE, add_energy
from reserveflow.market.design import Design
from reserveflow.market.formulation import ONLINE, Feed, Formulation
from reserveflow.market.model import PARTS, formulate
from reserveflow.market.programs import InArrays
from reserveflow.market.window import Window
from reserveflow.solver.problem import Floats, Integers, Problem, Steps
from reserveflow.solver.reduction import Reduction

_IN_MATRIX = ("online", "weight")


def _tags(places: dict[str, pd.DataFrame]) -> Integers:
    """item x steps + step, for each column or row."""
    return np.argsort(np.hstack(list(places.values())).T.ravel())


class Template:
    """Serves every window as long as the one it was built from."""

    def __init__(self, design: Design, window: Window) -> None:
        arrays = InArrays(window.hours)
        f = formulate(arrays, design, window, (add_energy, *PARTS))
        self._columns, self._rows = arrays.columns, arrays.rows
        self._numbers = {kind: getattr(arrays, kind) for kind in ("lower", "upper", "cost", "rhs")}
        self._has_lower, self._has_upper = arrays.sense != "<", arrays.sense != ">"
        self._integers = np.flatnonzero(arrays.is_whole) if arrays.is_whole.any() else None
        starts = self.columns(START).ravel()
        self._whole_starts = starts if arrays.is_whole[starts].any() else None
        self._scale = np.ones(len(arrays.cost))
        for counted in (ONLINE, START, STOP):
            size = design.system.units["p_max"][self.items(counted)]
            self._scale[self.columns(counted)] = size.where(size > 0, 1.0)
        self.labels = [
            f"{kind} {name} {item}"
            for kind, places in (("column", self._columns), ("row", self._rows))
            for name, table in places.items()
            for item in table.columns
        ]
        """The name of each item of `Problem.steps`."""
        columns, rows = _tags(self._columns), _tags(self._rows)
        rows += sum(table.size for table in self._columns.values())
        self._steps = Steps(columns, rows, len(window.hours), design.system.per_hour)
        self._lay_out(arrays.matrix(), f)

        priced = np.concatenate([self.rows(name).ravel() for name in sorted(f.priced)])
        self.reduction = Reduction(self.problem(window), keep_rows=priced, fixed=self._fixed())

    def _fixed(self) -> Integers:
        """The online counts of rows that are always online."""
        online = self.columns(ONLINE).ravel()
        return online[self._numbers["lower"][online] == self._numbers["upper"][online]]

    def _entries(self, feed: Feed, height: int) -> Integers:
        """The coefficients that `feed` sets, each as column x height + row."""
        rows = self.rows(feed.name, feed.names)
        if feed.of is None:
            return self.columns(ONLINE, feed.names) * height + rows
        return self.columns(*feed.of)[:, None, :] * height + rows[:, :, None]

    def _lay_out(self, matrix: coo_array, f: Formulation) -> None:
        """Find each feed's places, and give every fed coefficient one, even if it is now zero."""
        height = matrix.shape[0]
        present = matrix.col.astype(np.int64) * height + matrix.row
        fed = {
            at: self._entries(feed, height)
            for at, feed in enumerate(f.feeds)
            if feed.kind in _IN_MATRIX
        }
        places = np.unique(np.concatenate([present, *(keys.ravel() for keys in fed.values())]))
        self._matrix = coo_array(
            (np.ones(len(places)), np.divmod(places, height)[::-1]), matrix.shape
        ).tocsc()
        self._numbers["matrix"] = np.zeros(len(places))
        self._numbers["matrix"][np.searchsorted(places, present)] = matrix.data
        self._feeds = []
        for at, feed in enumerate(f.feeds):
            if at in fed:
                where = np.searchsorted(places, fed[at])
            else:
                where = (self.rows if feed.kind == "rhs" else self.columns)(feed.name, feed.names)
            self._feeds.append((feed, where))

    def items(self, variable: str) -> pd.Index:
        """The items that `variable` exists for."""
        return (
            self._columns[variable].columns
            if variable in self._columns
            else pd.Index([], dtype="str")
        )

    def columns(self, variable: str, names: pd.Index | None = None) -> Integers:
        """Hours x items: where a variable stands in the problem."""
        table = self._columns.get(variable, self._columns["Generator-p"].iloc[:, :0])
        return (table if names is None else table[names]).to_numpy(np.int64)

    def find(self, name: str, items: pd.Index) -> Integers:
        """As `columns` or `rows`, but with -1 for the items that have none."""
        table = self._columns.get(name, self._rows.get(name, self._rows[BALANCE].iloc[:, :0]))
        return table.reindex(columns=items, fill_value=-1).to_numpy(np.int64)

    def all_columns(self) -> Integers:
        """Hours x all variables."""
        return np.hstack([self.columns(variable) for variable in self._columns])

    def rows(self, constraint: str, names: pd.Index | None = None) -> Integers:
        """Hours x items: where a constraint stands in the problem."""
        table = self._rows[constraint]
        return (table if names is None else table[names]).to_numpy(np.int64)

    def problem(self, window: Window) -> Problem:
        """The program of `window`."""
        numbers: dict[str, Floats] = {kind: array.copy() for kind, array in self._numbers.items()}
        for feed, where in self._feeds:
            values = feed.values(window)
            array = numbers["matrix" if feed.kind in _IN_MATRIX else feed.kind]
            array[where] = -values if feed.kind == "online" else values
        matrix = self._matrix.copy()
        matrix.data = numbers["matrix"]
        return Problem(
            cost=numbers["cost"],
            lower=numbers["lower"],
            upper=numbers["upper"],
            matrix=matrix,
            row_lower=np.where(self._has_lower, numbers["rhs"], -np.inf),
            row_upper=np.where(self._has_upper, numbers["rhs"], np.inf),
            integers=self._integers,
            scale=self._scale,
            steps=self._steps,
            # The LP spreads a start over steps. Each part rounded up would be a start of its own.
            rounded_last=self._whole_starts,
        )

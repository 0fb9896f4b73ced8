"""The build-once path: a window's PyPSA model as arrays, refilled for each later window."""

import linopy
import numpy as np
import pandas as pd
from scipy.sparse import coo_array

from reserveflow.market.constraints.commitment import START
from reserveflow.market.constraints.dynamics import STOP
from reserveflow.market.design import Design
from reserveflow.market.formulation import ONLINE, Feed, Formulation
from reserveflow.market.model import formulate, window_network
from reserveflow.market.programs import InArrays
from reserveflow.market.schedule import shedding_names
from reserveflow.market.window import Window
from reserveflow.solver.problem import Floats, Integers, Problem, Steps
from reserveflow.solver.reduction import Reduction

BALANCE = "Bus-nodal_balance"
_IN_MATRIX = ("online", "weight")


def _feed_pypsa(f: Formulation, design: Design) -> None:
    """Note the numbers in PyPSA's own constraints that change per window."""
    system = design.system
    zones, count = system.zones.index, system.units["count"].to_numpy()
    upper = "Generator-fix-p-upper"
    f.feed("rhs", BALANCE, zones, lambda w: w.load)
    f.feed("rhs", upper, system.units.index, lambda w: w.ceiling * count)
    f.feed("rhs", upper, shedding_names(zones), lambda w: np.maximum(w.load, 0.0))
    if len(system.marginal_cost.columns):
        f.feed("cost", "Generator-p", system.marginal_cost.columns, lambda w: w.cost)
    if len(system.ntc.columns):
        corridors = system.corridors.index
        f.feed("rhs", "Link-fix-p-upper", corridors, lambda w: w.ntc["forward"])
        f.feed("rhs", "Link-fix-p-lower", corridors, lambda w: -w.ntc["backward"])
    if len(abroad := system.neighbours):
        more, less = abroad["import_max"].to_numpy(), abroad["export_max"].to_numpy()
        f.feed("rhs", upper, abroad.index, lambda w: w.trade + more)
        f.feed("rhs", "Generator-fix-p-lower", abroad.index, lambda w: w.trade - less)
    if not system.storage.empty:
        names = system.storage.index
        f.feed(
            "rhs", "StorageUnit-energy_balance", names, lambda w: -w.in_first_hour(w.stored_before)
        )
    f.priced.add(BALANCE)


def _tags(places: dict[str, pd.DataFrame], size: int) -> Integers:
    """item x steps + step, for each of `size` columns or rows."""
    at, tags = np.hstack(list(places.values())).T.ravel(), np.zeros(size, dtype=np.int64)
    tags[at[at >= 0]] = np.flatnonzero(at >= 0)
    return tags


class Template:
    """Serves every window as long as the one it was built from."""

    def __init__(self, design: Design, window: Window) -> None:
        with linopy.options as options:
            options(semantics="v1")
            n = window_network(design, window)
            model = n.optimize.create_model(include_objective_constant=False, meshed_thresholds=[])
            arrays = InArrays(model, n.snapshots)
        f = formulate(arrays, design, window)
        _feed_pypsa(f, design)

        self._columns, self._rows = arrays.columns, arrays.rows
        self._numbers = {"upper": arrays.upper, "cost": arrays.cost, "rhs": arrays.rhs}
        self._lower = arrays.lower
        self._has_lower, self._has_upper = arrays.sense != "<", arrays.sense != ">"
        self._integers = np.flatnonzero(arrays.is_whole) if arrays.is_whole.any() else None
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
        columns, rows = _tags(self._columns, len(arrays.cost)), _tags(self._rows, len(arrays.rhs))
        rows += sum(table.size for table in self._columns.values())
        self._steps = Steps(columns, rows, len(window.hours), design.system.per_hour)
        self._lay_out(arrays.matrix(), f)

        priced = np.concatenate([self.rows(name).ravel() for name in sorted(f.priced)])
        self.reduction = Reduction(self.problem(window), keep_rows=priced, fixed=self._fixed())

    def _fixed(self) -> Integers:
        """The online counts of rows that are always online."""
        online = self.columns(ONLINE).ravel()
        return online[self._lower[online] == self._numbers["upper"][online]]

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
            lower=self._lower,
            upper=numbers["upper"],
            matrix=matrix,
            row_lower=np.where(self._has_lower, numbers["rhs"], -np.inf),
            row_upper=np.where(self._has_upper, numbers["rhs"], np.inf),
            integers=self._integers,
            scale=self._scale,
            steps=self._steps,
        )

"""The build-once path: a window's model as arrays, refilled for each later window."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array

from reserveflow.market.fast.energy import BALANCE, add_energy
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.commitment import START
from reserveflow.market.model.constraints.dynamics import STOP
from reserveflow.market.model.extra_functionality import PARTS, formulate
from reserveflow.market.model.formulation import ONLINE, Formulation, Parameter
from reserveflow.market.model.programs import InArrays
from reserveflow.market.model.window import Window
from reserveflow.solver.presolve.reduction import Reduction
from reserveflow.solver.problem import Floats, Integers, Problem, Steps

_IN_MATRIX = ("online", "weight")


def _tags(places: dict[str, pd.DataFrame]) -> Integers:
    """item x steps + step, for each column or row."""
    return np.argsort(np.hstack(list(places.values())).T.ravel())


class ParametricModel:
    """Serves every window as long as the one it was built from."""

    def __init__(self, data: CaseData, window: Window) -> None:
        arrays = InArrays(window.snapshots)
        f = formulate(arrays, data, window, (add_energy, *PARTS))
        self._columns, self._rows = arrays.columns, arrays.rows
        self._numbers = {kind: getattr(arrays, kind) for kind in ("lower", "upper", "cost", "rhs")}
        self._has_lower, self._has_upper = arrays.sense != "<", arrays.sense != ">"
        self._integers = np.flatnonzero(arrays.is_integer) if arrays.is_integer.any() else None
        starts = self.columns(START).ravel()
        self._whole_starts = starts if arrays.is_integer[starts].any() else None
        self._scale = np.ones(len(arrays.cost))
        for counted in (ONLINE, START, STOP):
            size = data.system.units["p_max"][self.items(counted)]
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
        self._steps = Steps(columns, rows, len(window.snapshots), data.system.per_hour)
        self._lay_out(arrays.matrix(), f)

        priced = np.concatenate([self.rows(name).ravel() for name in sorted(f.priced)])
        self.reduction = Reduction(self.problem(window), keep_rows=priced, fixed=self._fixed())

    def _fixed(self) -> Integers:
        """The online counts of rows that are always online."""
        online = self.columns(ONLINE).ravel()
        return online[self._numbers["lower"][online] == self._numbers["upper"][online]]

    def _entries(self, parameter: Parameter, height: int) -> Integers:
        """The coefficients that `feed` sets, each as column x height + row."""
        rows = self.rows(parameter.name, parameter.names)
        if parameter.of is None:
            return self.columns(ONLINE, parameter.names) * height + rows
        return self.columns(*parameter.of)[:, None, :] * height + rows[:, :, None]

    def _lay_out(self, matrix: coo_array, f: Formulation) -> None:
        """Find each feed's places, and give every fed coefficient one, even if it is now zero."""
        height = matrix.shape[0]
        present = matrix.col.astype(np.int64) * height + matrix.row
        fed = {
            at: self._entries(parameter, height)
            for at, parameter in enumerate(f.parameters)
            if parameter.kind in _IN_MATRIX
        }
        places = np.unique(np.concatenate([present, *(keys.ravel() for keys in fed.values())]))
        self._matrix = coo_array(
            (np.ones(len(places)), np.divmod(places, height)[::-1]), matrix.shape
        ).tocsc()
        self._numbers["matrix"] = np.zeros(len(places))
        self._numbers["matrix"][np.searchsorted(places, present)] = matrix.data
        self._parameters = []
        for at, parameter in enumerate(f.parameters):
            if at in fed:
                where = np.searchsorted(places, fed[at])
            else:
                where = (self.rows if parameter.kind == "rhs" else self.columns)(
                    parameter.name, parameter.names
                )
            self._parameters.append((parameter, where))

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
        for parameter, where in self._parameters:
            values = parameter.values(window)
            array = numbers["matrix" if parameter.kind in _IN_MATRIX else parameter.kind]
            array[where] = -values if parameter.kind == "online" else values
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

"""A window's model as arrays, in which the numbers that depend on the window are parameters."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csc_array

from reserveflow.market.fast.energy import add_energy
from reserveflow.market.model import extra_functionality
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.names import START
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.terms import Given, Numbers, Terms, refuse_gaps
from reserveflow.market.model.window import Window
from reserveflow.solver.presolve.reduction import Reduction
from reserveflow.solver.problem import Flags, Floats, Integers, Problem, Steps

Kind = Literal["lower", "upper", "cost", "rhs", "matrix"]
_ROW_BITS = 32


class Parameter(NamedTuple):
    """Numbers of the variable or constraint `name`, of which those that are `used` add to `at`."""

    kind: Kind
    name: str
    at: Integers
    values: Given
    used: Flags


class _InArrays:
    """A `Program`. An entry of the matrix is at its column, shifted left, plus its row."""

    def __init__(self, snapshots: pd.Index) -> None:
        self.snapshots = snapshots
        self.columns: dict[str, pd.DataFrame] = {}
        self.rows: dict[str, pd.DataFrame] = {}
        self.integer, self.sense = np.empty(0, dtype=bool), np.empty(0, dtype=str)
        self.constants: dict[Kind, list[tuple[Integers, Floats]]] = {}
        self.parameters: list[Parameter] = []

    def _after(self, count: int, names: pd.Index) -> pd.DataFrame:
        shape = len(self.snapshots), len(names)
        at = count + np.arange(shape[0] * shape[1]).reshape(shape)
        return pd.DataFrame(at, columns=names.rename("name"))

    def _put(self, kind: Kind, name: str, at: Integers, numbers: Numbers) -> None:
        constants = self.constants.setdefault(kind, [(np.empty(0, np.int64), np.empty(0))])
        if callable(numbers):
            self.parameters.append(Parameter(kind, name, at[at >= 0], numbers, at >= 0))
        else:
            used = (at >= 0) & (numbers != 0)
            refuse_gaps(name, numbers[used])
            constants.append((at[used], numbers[used]))

    def add_variable(
        self,
        name: str,
        names: pd.Index,
        lower: Numbers,
        upper: Numbers,
        cost: Numbers,
        integer: bool,
    ) -> None:
        self.columns[name] = table = self._after(len(self.integer), names)
        self.integer = np.append(self.integer, np.full(table.size, integer))
        self._put("lower", name, table.to_numpy(), lower)
        self._put("upper", name, table.to_numpy(), upper)
        self._put("cost", name, table.to_numpy(), cost)

    def add_constraint(self, name: str, lhs: Terms, sign: str, rhs: Numbers) -> None:
        self.rows[name] = table = self._after(len(self.sense), lhs.names)
        self.sense = np.append(self.sense, np.full(table.size, sign[0]))
        self._put("rhs", name, table.to_numpy(), rhs)
        for labels, weights in lhs.parts:
            self._put("matrix", name, (labels << _ROW_BITS) + table.to_numpy()[..., None], weights)


def _tags(tables: dict[str, pd.DataFrame]) -> Integers:
    """item x snapshots + snapshot, for each column or row."""
    return np.argsort(np.hstack([table.to_numpy() for table in tables.values()]).T.ravel())


class ParametricModel:
    """Serves every window with as many snapshots as `example`."""

    def __init__(self, data: CaseData, example: Window) -> None:
        f = Formulation(arrays := _InArrays(example.snapshots))
        for add in (add_energy, *extra_functionality.PARTS):
            add(f, data)
        self.positions = positions = Positions(arrays.columns, arrays.rows, f.priced)
        self._lazy = f.lazy
        self.labels = [
            f"{kind} {name} {item}"
            for kind, tables in (("column", arrays.columns), ("row", arrays.rows))
            for name, table in tables.items()
            for item in table.columns
        ]
        """The name of each item of `Problem.steps`."""
        height, width = len(arrays.sense), len(arrays.integer)
        tags = _tags(arrays.columns), width + _tags(arrays.rows)
        self._steps = Steps(*tags, len(example.snapshots), data.system.per_hour)
        self._has_lower, self._has_upper = arrays.sense != "<", arrays.sense != ">"
        self._integers = np.flatnonzero(arrays.integer) if arrays.integer.any() else None
        # The LP spreads a start over steps. Each part rounded up would be a start of its own.
        starts = positions.at(START).ravel()
        self._rounded_last = starts if arrays.integer[starts].any() else None
        self._scale = positions.in_mw(data.system.units["p_max"], width)
        self._lay_out(arrays, height, width)

        steady = {
            kind: np.ones(len(numbers), dtype=bool) for kind, numbers in self._numbers.items()
        }
        for parameter in self._parameters:
            steady[parameter.kind][parameter.at] = False
        fixed = self._numbers["lower"] == self._numbers["upper"]
        self.reduction = Reduction(
            self.problem(example),
            keep_rows=positions.priced,
            fixed=fixed & steady["lower"] & steady["upper"],
            steady=steady["matrix"],
        )

    def _lay_out(self, arrays: _InArrays, height: int, width: int) -> None:
        """Every entry that a parameter sets is in the matrix, even where it is zero."""
        constants = {
            kind: [np.concatenate(part) for part in zip(*parts, strict=True)]
            for kind, parts in arrays.constants.items()
        }
        at, values = constants["matrix"]
        entries, place = np.unique(at, return_inverse=True)
        values = np.bincount(place, values)
        entries, values = entries[values != 0], values[values != 0]
        varying = [p.at for p in arrays.parameters if p.kind == "matrix"]
        pattern = np.unique(np.concatenate([entries, *varying]))
        constants["matrix"] = [np.searchsorted(pattern, entries), values]
        columns, rows = np.divmod(pattern, 1 << _ROW_BITS)
        starts = np.searchsorted(columns, np.arange(width + 1))
        self._pattern, self._shape = (
            (rows.astype(np.int32), starts.astype(np.int32)),
            (height, width),
        )
        sizes = {"rhs": height, "matrix": len(pattern)}
        self._numbers = {
            kind: np.bincount(at, values, sizes.get(kind, width)).astype(float)
            for kind, (at, values) in constants.items()
        }
        self._parameters = [
            p._replace(at=np.searchsorted(pattern, p.at)) if p.kind == "matrix" else p
            for p in arrays.parameters
        ]

    def lazy_rows(self, window: Window) -> Integers:
        """Snapshots x items of the rows that are unlikely to bind."""
        rows = [self.positions.at(name)[:, chosen(window)] for name, chosen in self._lazy.items()]
        return np.hstack([self.positions.at(""), *rows])

    def problem(self, window: Window) -> Problem:
        """The program of `window`, as the constraints write it."""
        numbers = {kind: array.copy() for kind, array in self._numbers.items()}
        for kind, name, at, values, used in self._parameters:
            refuse_gaps(name, added := values(window)[used])
            np.add.at(numbers[kind], at, added)
        return Problem(
            cost=numbers["cost"],
            lower=numbers["lower"],
            upper=numbers["upper"],
            matrix=csc_array((numbers["matrix"], *self._pattern), shape=self._shape),
            row_lower=np.where(self._has_lower, numbers["rhs"], -np.inf),
            row_upper=np.where(self._has_upper, numbers["rhs"], np.inf),
            integers=self._integers,
            scale=self._scale,
            steps=self._steps,
            rounded_last=self._rounded_last,
        )

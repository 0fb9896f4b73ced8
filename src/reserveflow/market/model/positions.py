"""Where each named variable and constraint stands among a program's columns and rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reserveflow.market.model.names import ONLINE, OUTPUT, START, STOP
from reserveflow.solver.problem import Floats, Integers


@dataclass(frozen=True)
class Positions:
    """Each table is snapshots x items."""

    variables: dict[str, pd.DataFrame]
    constraints: dict[str, pd.DataFrame]
    priced_names: set[str]

    @cached_property
    def _empty(self) -> pd.DataFrame:
        return self.variables[OUTPUT].iloc[:, :0]

    def _table(self, name: str) -> pd.DataFrame:
        """Without items, a variable or a constraint is not in the program."""
        table = self.variables.get(name, self.constraints.get(name))
        return self._empty if table is None else table

    def items(self, name: str) -> pd.Index:
        """Those that a variable or constraint exists for."""
        return self._table(name).columns

    def find(self, name: str, items: pd.Index) -> Integers:
        """As `at`, but with -1 for the items that have no such variable or constraint."""
        table = self._table(name)
        at = table.columns.get_indexer(items)
        return np.column_stack([table.to_numpy(np.int64), np.full(len(table), -1)])[:, at]

    def at(self, name: str, items: pd.Index | None = None) -> Integers:
        """The columns of a variable, or the rows of a constraint."""
        if items is None:
            return self._table(name).to_numpy(np.int64)
        if ((found := self.find(name, items)) < 0).any():
            raise KeyError(f"{name} does not exist for all of {list(items)}")
        return found

    @cached_property
    def priced(self) -> Integers:
        """The rows whose duals become prices."""
        rows = (self.at(name).ravel() for name in sorted(self.priced_names))
        return np.concatenate([np.empty(0, np.int64), *rows])

    def in_mw(self, p_max: pd.Series, width: int) -> Floats:
        """How many MW one of each column stands for: a unit's size where it counts units."""
        scale = np.ones(width)
        for counted in (ONLINE, START, STOP):
            size = p_max[self.items(counted)]
            scale[self.at(counted)] = size.where(size > 0, 1.0)
        return scale

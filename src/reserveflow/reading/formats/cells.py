"""The cells of a table in one array, so that a wide table costs no more than a long one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reserveflow.reading.spelling.notation import MISSING


@dataclass(frozen=True)
class Cells:
    """Trimmed text, row after row."""

    flat: pa.Array
    index: pd.Index
    """The number of each row, as an editor shows it."""
    width: int
    typed: np.ndarray | None = None
    """For a workbook, which cells it holds as numbers."""

    @classmethod
    def of(cls, table: pd.DataFrame, typed: np.ndarray | None) -> "Cells":
        flat = pa.array(table.to_numpy(object).ravel(), pa.large_string())
        return cls(flat, table.index, len(table.columns), typed)

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, position: int) -> pd.Series:
        return self.stacked([position])

    def stacked(self, positions: Sequence[int]) -> pd.Series:
        """The columns at `positions`, one below the other."""
        places = np.add.outer(np.array(positions, int), self.width * np.arange(len(self))).ravel()
        index = self.index if len(positions) == 1 else np.tile(self.index, len(positions))
        return pd.Series(pd.array(self.flat.take(places), dtype="str"), index=index)

    def are_typed(self, positions: Sequence[int]) -> np.ndarray:
        """Which cells of `stacked` a workbook holds as numbers."""
        if self.typed is None:
            return np.zeros(len(positions) * len(self), bool)
        return self.typed[:, list(positions)].T.ravel()

    def row(self, place: int) -> list[str]:
        """The cells of one row, counted from 0."""
        return self.flat.slice(place * self.width, self.width).to_pylist()

    def head(self, count: int) -> "Cells":
        """The first rows."""
        typed = None if self.typed is None else self.typed[:count]
        return Cells(self.flat[: count * self.width], self.index[:count], self.width, typed)

    def where(self, keep: np.ndarray | pd.Series) -> "Cells":
        """The rows that `keep` marks."""
        keep = np.asarray(keep)
        typed = None if self.typed is None else self.typed[keep]
        flat = self.flat.filter(pa.array(np.repeat(keep, self.width)))
        return Cells(flat, self.index[keep], self.width, typed)

    def count(self, pattern: str) -> np.ndarray:
        """How many cells of each column start with `pattern`."""
        return self._by_column(pc.match_substring_regex(self.flat, f"^(?:{pattern})"))

    def count_filled(self) -> np.ndarray:
        """How many cells of each column do not stand for a missing value."""
        return len(self) - self._by_column(pc.is_in(pc.ascii_lower(self.flat), pa.array(MISSING)))

    def _by_column(self, marks: pa.Array) -> np.ndarray:
        return marks.to_numpy(zero_copy_only=False).reshape(-1, self.width).sum(axis=0)

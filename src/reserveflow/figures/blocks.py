"""The pieces of a page. All their strings are plain text, which the template escapes."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from reserveflow.figures.words import number, readable, trimmed


@dataclass(frozen=True)
class Text:
    """A paragraph. `style` is `plain`, `lead` or `caution`."""

    text: str
    style: str = "plain"


@dataclass(frozen=True)
class Link:
    """To a file beside the page."""

    text: str
    path: str


@dataclass(frozen=True)
class Listing:
    """Preformatted text, folded."""

    title: str
    text: str


@dataclass(frozen=True)
class Table:
    """The columns of `frame`, without its index. `source` is the result table behind it."""

    title: str
    frame: pd.DataFrame
    source: str = ""
    note: str = ""
    decimals: int | None = None
    folded: bool = False
    like: str = ""
    """Its counterpart in the study's paper."""

    @property
    def headings(self) -> list[str]:
        return [readable(name) for name in self.frame.columns]

    @property
    def numeric(self) -> list[bool]:
        return [dtype.kind in "iuf" for dtype in self.frame.dtypes]

    @property
    def rows(self) -> list[list[str]]:
        return [list(map(self._cell, row)) for row in self.frame.itertuples(index=False)]

    def _cell(self, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, int | float):
            if self.decimals is None:
                return trimmed(value, 4)
            return number(value, self.decimals if isinstance(value, float) else 0)
        return readable(value)


@dataclass(frozen=True)
class Chart:
    """A matplotlib figure, saved as `name`. `scope` is printed in the figure itself."""

    name: str
    title: str
    figure: Any
    source: str
    note: str = ""
    scope: str = ""
    like: str = ""


@dataclass(frozen=True)
class Explorer:
    """Hourly series to zoom into. `index` describes the rows of `packed`: see explorer.js."""

    index: dict[str, Any]
    packed: str
    note: str


Block = Text | Link | Listing | Table | Chart | Explorer


def wide(table: pd.DataFrame, index: str | list[str], columns: str, values: str) -> pd.DataFrame:
    """Sum `values` into a cross table whose rows and columns keep their first order."""
    keys = [index] if isinstance(index, str) else index
    summed = table.groupby([*keys, columns], sort=False)[values].sum(min_count=1)
    rows = summed.index.droplevel(columns).unique()
    return summed.unstack(columns).reindex(index=rows, columns=table[columns].unique())


def labelled(table: pd.DataFrame, *headings: str) -> pd.DataFrame:
    """The index as first columns, even if a user's name among the columns equals a heading."""
    return table.rename_axis(list(headings)).reset_index(allow_duplicates=True)


def pick(table: pd.DataFrame, **headings: str) -> pd.DataFrame:
    """Some columns, under the given headings."""
    return table[list(headings)].rename(columns=headings)

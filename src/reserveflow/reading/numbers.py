"""Numbers with decimal points or commas, and with or without thousands separators."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyarrow as pa

from reserveflow.reading.problems import first_few, quoted

if TYPE_CHECKING:
    from reserveflow.reading.sheet import Sheet

MISSING = ("", "-", "--", "n/e", "n/a", "na", "nan", "null", "none", "#n/a")
"""Cells that stand for no value, in any case."""

_OTHER_MARK = {".": ",", ",": "."}
_SPACES = "[ '\u2019\xa0\u202f\u2009]"


def _pattern(mark: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{_OTHER_MARK[mark]}]\d{{3}})+|(?:{_SPACES}\d{{3}})+)"
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    return rf"(?:[+-]?(?:{plain}|{grouped}(?:[{mark}]\d*)?))"


_PATTERNS = {mark: _pattern(mark) for mark in _OTHER_MARK}
_ANY_NUMBER = re.compile("|".join(_PATTERNS.values()), re.ASCII)
_EITHER_WAY = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"


def is_number(text: str) -> bool:
    """Whether `text` is a number under either decimal mark."""
    return bool(_ANY_NUMBER.fullmatch(text))


def is_missing(cells: pd.Series) -> pd.Series:
    """Which cells stand for no value."""
    return cells.str.lower().isin(MISSING)


def _text_cells(sheet: "Sheet", position: int) -> pd.Series:
    """The column's cells that still need parsing, with a plain minus sign."""
    cells = sheet.cells[position]
    if sheet.typed is not None:
        cells = cells[~sheet.typed[:, position]]
    return cells.str.replace("\u2212", "-")


def _decimal_mark(
    sheet: "Sheet", columns: Mapping[int, pd.Series], usual: str | None
) -> tuple[str, list[str]]:
    """The file's decimal mark, and the problem if its numbers conflict or leave it open."""
    file = sheet.file
    if file.own.decimal:
        return file.own.decimal, []
    proof: dict[str, tuple[int, str]] = {}
    doubt: dict[str, tuple[int, str]] = {}
    for cells in columns.values():
        marked = cells[cells.str.contains("[.,]")]
        open_ = marked.str.fullmatch(_EITHER_WAY)
        for mark in (mark for mark in _OTHER_MARK if mark not in proof):
            if len(sure := marked[~open_ & marked.str.fullmatch(_PATTERNS[mark])]):
                proof[mark] = (sure.index[0], sure.iloc[0])
            if len(unsure := marked[open_ & marked.str.contains(mark, regex=False)]):
                doubt.setdefault(mark, (unsure.index[0], unsure.iloc[0]))
    if len(proof) == 2:
        (row, point), (other_row, comma) = proof["."], proof[","]
        return "", [
            f"{file.at(other_row)}: {quoted(comma)} has a decimal comma, but {quoted(point)} in "
            f"row {row} has a decimal point. Use one decimal mark in the file."
        ]
    if proof or not doubt:
        return next(iter(proof), "."), []
    if sheet.separator in (",", " ") and "," not in doubt:
        return ".", []
    if settled := usual or file.general.decimal:
        return settled, []
    mark, (row, cell) = next(iter(doubt.items()))
    return "", [
        f"{file.at(row)}: {quoted(cell)} can mean {float(cell.replace(',', '.')):g} or "
        f"{cell.replace(mark, '')}, and no other number tells which. For the first, set "
        f'{file.setting("decimal", mark)}; for the second, set it to "{_OTHER_MARK[mark]}".'
    ]


def _convert(cells: pd.Series, mark: str) -> pd.Series:
    """The cells that are numbers under `mark`, correctly rounded."""
    cells = cells[cells.str.fullmatch(_PATTERNS[mark])]
    cells = cells.str.replace(f"[{_OTHER_MARK[mark]}]|{_SPACES}", "", regex=True)
    plain = pa.array(cells.str.replace(",", "."), pa.large_string())
    return pd.Series(plain.cast(pa.float64()).to_numpy(zero_copy_only=False), index=cells.index)


def _not_numbers(sheet: "Sheet", name: str, cells: pd.Series, mark: str) -> str:
    first = cells.iloc[0]
    remedy = "Write a plain, finite number, without a unit."
    if first.endswith("%"):
        remedy = "Write a share from 0 to 1, not a percentage."
    elif is_number(first) and not re.fullmatch(_PATTERNS[mark], first):
        remedy = f"Correct it, or set {sheet.file.setting('decimal', _OTHER_MARK[mark])}."
    others = f" (also rows {first_few(cells.index[1:])})" if len(cells) > 1 else ""
    return (
        f"{sheet.file.at(cells.index[0])}: {quoted(first)} in column {quoted(name)} is not a "
        f"number{others}. {remedy}"
    )


def parse_numbers(
    sheet: "Sheet", positions: Mapping[str, int], usual_mark: str | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """The named columns as floats, NaN where a cell is missing or bad, and the problems.

    All columns share one decimal mark. A single number that allows only one settles it.
    """
    texts = {position: _text_cells(sheet, position) for position in positions.values()}
    mark, problems = _decimal_mark(sheet, texts, usual_mark)
    index = sheet.cells.index
    columns = {}
    for name, position in positions.items():
        values = np.full(len(index), np.nan)
        if sheet.typed is not None:
            typed = sheet.typed[:, position]
            values[typed] = [float(cell) for cell in sheet.cells[position][typed]]
        if mark:
            parsed = _convert(texts[position], mark)
            values[index.get_indexer(parsed.index)] = parsed
            values[np.isinf(values)] = np.nan
            unread = sheet.cells[position][np.isnan(values)]
            if len(bad := unread[~is_missing(unread)]):
                problems.append(_not_numbers(sheet, name, bad, mark))
        columns[name] = values
    return pd.DataFrame(columns, index=index, dtype=float), problems

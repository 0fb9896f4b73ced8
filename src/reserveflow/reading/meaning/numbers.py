"""Numbers with decimal points or commas, and with or without thousands separators."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.problems import first_few, quoted
from reserveflow.reading.spelling.names import words
from reserveflow.reading.spelling.notation import (
    EITHER_WAY,
    LIKE_A_NUMBER,
    OTHER_MARK,
    PATTERNS,
    SPACES,
    is_missing,
    is_number,
)

_NO_QUANTITY = re.compile(r"\b(?:version|revision|id|code|nr|name|week|date|time|note)\b")

Examples = dict[str, tuple[int, str]]
"""A row and its cell, for each decimal mark."""


def _evidence(cells: pd.Series) -> tuple[Examples, Examples]:
    """A number that proves each decimal mark, and one in which each mark can be read both ways."""
    proof: Examples = {}
    doubt: Examples = {}
    for seen in OTHER_MARK:
        marked = cells[cells.str.contains(seen, regex=False)]
        if marked.empty:
            continue
        open_ = marked.str.fullmatch(EITHER_WAY)
        if open_.any():
            doubt[seen] = next(marked[open_].items())
        sure = marked[~open_]
        for mark in (seen, OTHER_MARK[seen]):
            if mark != seen:  # then only 1.000.000 and the like are left to prove anything
                sure = sure[sure.str.contains(f"[{seen}].*[{seen}]")]
            if mark not in proof and (fits := sure.str.fullmatch(PATTERNS[mark])).any():
                proof[mark] = next(sure[fits].items())
    return proof, doubt


def _mark_in_other_columns(sheet: Sheet, taken: Collection[int]) -> str | None:
    """The decimal mark that the columns which are not read agree on."""
    filled = sheet.cells.count_filled()
    numeric = np.flatnonzero(
        (sheet.cells.count(f"[€£$]?{LIKE_A_NUMBER}") >= filled) & (filled > 0)
    ).tolist()
    others = [
        p for p in numeric if p not in taken and not _NO_QUANTITY.search(words(sheet.header[p]))
    ]
    text = sheet.cells.stacked(others)[~sheet.cells.are_typed(others)]
    proof, _ = _evidence(text.str.lstrip("€£$"))
    return next(iter(proof)) if len(proof) == 1 else None


def _decimal_mark(
    sheet: Sheet, cells: pd.Series, usual: str | None, taken: Collection[int]
) -> tuple[str, list[str]]:
    """The file's decimal mark, and the problem if its numbers conflict or leave it open."""
    file = sheet.file
    if file.own.decimal:
        return file.own.decimal, []
    proof, doubt = _evidence(cells)
    if len(proof) == 2:
        (row, point), (other_row, comma) = proof["."], proof[","]
        return "", [
            f"{file.at(other_row)}: {quoted(comma)} has a decimal comma, but {quoted(point)} in "
            f"row {row} has a decimal point. Use one decimal mark in the file."
        ]
    if proof or not doubt:
        return next(iter(proof), "."), []
    if shown := _mark_in_other_columns(sheet, taken):
        return shown, []
    if sheet.separator in (",", " ") and "," not in doubt:
        return ".", []
    if settled := usual or file.general.decimal:
        return settled, []
    mark, (row, cell) = next(iter(doubt.items()))
    return "", [
        f"{file.at(row)}: {quoted(cell)} can mean {float(cell.replace(',', '.')):g} or "
        f"{cell.replace(mark, '')}, and no other number tells which. For the first, set "
        f'{file.setting("decimal", mark)}; for the second, set it to "{OTHER_MARK[mark]}".'
    ]


def _convert(cells: pd.Series, mark: str) -> np.ndarray:
    """Correctly rounded values, and NaN for cells that are no number under `mark`."""
    cells = cells.where(cells.str.fullmatch(PATTERNS[mark]))
    cells = cells.str.replace(f"[{OTHER_MARK[mark]}]|{SPACES}", "", regex=True)
    return _floats(cells.str.replace(",", ".") if mark == "," else cells)


def _floats(cells: pd.Series) -> np.ndarray:
    return pa.array(cells, pa.large_string()).cast(pa.float64()).to_numpy(zero_copy_only=False)


def _not_numbers(sheet: Sheet, name: str, cells: pd.Series, mark: str) -> str:
    first = cells.iloc[0]
    remedy = "Write a plain, finite number, without a unit."
    if first.endswith("%"):
        remedy = "Write a share from 0 to 1, not a percentage."
    elif is_number(first) and not re.fullmatch(PATTERNS[mark], first):
        remedy = f"Correct it, or set {sheet.file.setting('decimal', OTHER_MARK[mark])}."
    others = f" (also rows {first_few(cells.index[1:])})" if len(cells) > 1 else ""
    return (
        f"{sheet.file.at(cells.index[0])}: {quoted(first)} in column {quoted(name)} is not a "
        f"number{others}. {remedy}"
    )


def parse_numbers(
    sheet: Sheet,
    positions: Mapping[str, int],
    usual_mark: str | None = None,
    no_numbers: Collection[int] = (),
) -> tuple[pd.DataFrame, list[str]]:
    """The named columns as floats, NaN where a cell is missing or bad, and the problems.

    All columns share one decimal mark. A single number that allows only one settles it, in
    any column but those at `no_numbers`.
    """
    index, wanted = sheet.cells.index, list(positions.values())
    if not wanted:
        return pd.DataFrame(index=index), []
    cells, typed = sheet.cells.stacked(wanted), sheet.cells.are_typed(wanted)
    text = cells[~typed].str.replace("\u2212", "-")
    mark, problems = _decimal_mark(sheet, text, usual_mark, {*wanted, *no_numbers})
    values = np.full(len(cells), np.nan)
    values[typed] = _floats(cells[typed])
    if mark:
        if text.str.contains("[.,]").any():
            sheet.facts.append(f"Decimal mark: {'point' if mark == '.' else 'comma'}")
        values[~typed] = _convert(text, mark)
        values[np.isinf(values)] = np.nan
        unread = np.flatnonzero(np.isnan(values))
        bad = unread[~is_missing(cells.iloc[unread]).to_numpy()]
        names = list(positions)
        for column, group in cells.iloc[bad].groupby(bad // max(1, len(index))):
            problems.append(_not_numbers(sheet, names[column], group, mark))
    table = pd.DataFrame(values.reshape(len(wanted), len(index)).T, index, list(positions))
    return table, problems

"""Finding the separator and the header among a file's first rows."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reserveflow.reading.formats.text import ONE_COLUMN, WHITESPACE, Row
from reserveflow.reading.spelling.names import bare_key, clean, is_our_unit, key
from reserveflow.reading.spelling.notation import is_number
from reserveflow.reading.spelling.stamps import CLOCK, STAMP, TIME_WORDS
from reserveflow.reading.spelling.units import parse_unit

SEPARATORS = (ONE_COLUMN, "\t", ";", ",", "|", WHITESPACE)
"""In order of preference: a file with semicolons may have commas too, but seldom the reverse."""
_FIRST_CELLS = 100
"""Enough of a row to tell data from names."""


@dataclass(frozen=True)
class Header:
    """Where a table starts."""

    names: list[str]
    units: list[str]
    """From a row of units below or above the names, if there is one."""
    row: int
    first_row: int
    """The number of the first row that can hold data."""
    matches: int
    """How many of the expected names it has."""
    fitting: int
    """How many rows have its width, itself included."""


def extent(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is filled."""
    count = len(cells)
    while count and not cells[count - 1].strip():
        count -= 1
    return count


def join_clock(cells: list[str], width: int) -> list[str]:
    """Undo the split of a time stamp at its space, in a file that spaces separate."""
    if len(cells) == width + 1 > 1 and ":" in cells[1] and CLOCK.match(cells[1]):
        return [f"{cells[0]} {cells[1]}", *cells[2:]]
    return cells


def _has_stamp(cells: Sequence[str]) -> bool:
    return any(not cell.isdigit() and STAMP.fullmatch(cell) for cell in cells[:_FIRST_CELLS])


def _is_units(cells: Sequence[str], series: bool) -> bool:
    """Whether a row holds units. A series may have any, and a zone or a format for its time."""
    first, *others = cells
    filled = [cell for cell in others if cell]
    if series and not first and set(filled) == {"-"}:
        return True
    if series and not re.search(r"(?<![+-])\d\d", first) and any(map(parse_unit, filled[:20])):
        return all(parse_unit(cell) or not re.search(r"\d", cell) for cell in filled)
    named = any(is_our_unit(cell) and cell != "-" for cell in filled)
    return named and all(map(is_our_unit, filled)) and first.strip("[]()") in ("", "-", "UTC")


def _by_shape(rows: list[list[str]], series: bool) -> int:
    """The first row that is as wide as most; in a series, the last such row of words."""
    usual = Counter(extent(cells) for cells in reversed(rows)).most_common(1)[0][0]
    at = next(i for i, cells in enumerate(rows) if extent(cells) >= usual)
    while series and at + 1 < len(rows) and not _is_units(rows[at + 1], series):
        pair = rows[at] + rows[at + 1]
        if _has_stamp(pair) or any(map(is_number, pair)) or extent(rows[at + 1]) < usual:
            break
        at += 1
    return at


def find_header(head: Sequence[Row], expected: Sequence[str], series: bool) -> Header | None:
    """The row with most of the expected names, else the first that has the table's width."""
    numbers = [number for number, cells in head if extent(cells)]
    rows = [[clean(cell) for cell in cells] for _, cells in head if extent(cells)]
    if not rows:
        return None
    keys = set(map(key, expected)) | (TIME_WORDS if series else set())
    plain = set(map(bare_key, expected)) | keys
    numbered = any(name[:1].isdigit() for name in plain)

    def score(cells: list[str]) -> tuple[int, int]:
        if series and (_has_stamp(cells) or any(":" in c and CLOCK.fullmatch(c) for c in cells)):
            return 0, 0
        names = (c for c in cells if c and (numbered or not c[0].isdigit()))
        return len(set(map(bare_key, names)) & plain - {""}), sum(map(bool, cells))

    data = (
        i for i, c in enumerate(rows) if series and _has_stamp(c[:1]) and any(map(is_number, c))
    )
    scores = [score(cells) for cells in rows[: next(data, len(rows)) + 1]]
    at = scores.index(max(scores))
    matches = scores[at][0]
    if not matches:
        at = _by_shape(rows, series)
    names, body = rows[at][: extent(rows[at])], at + 1
    if series and not matches and (_has_stamp(names) or all(map(is_number, names))):
        names, body = [f"column {i + 1}" for i in range(len(rows[at]))], at
    units = [""] * len(names)
    if at < body < len(rows) and _is_units(rows[body], series):
        units = (rows[body] + units)[: len(names)]
        body += 1
    elif series and 0 < at < body and not rows[at - 1][0] and _is_units(rows[at - 1], series):
        units = (rows[at - 1] + units)[: len(names)]
    fitting = sum(extent(c) <= len(names) <= len(c) for c in rows[at:])
    first_row = numbers[body - 1] + 1 if body > at else numbers[at]
    return Header(names, units, numbers[at], first_row, matches, fitting)


def _plausible(separator: str, header: Header, head: Sequence[Row]) -> bool:
    body = [cells for number, cells in head if number >= header.first_row and extent(cells)]
    if separator == ONE_COLUMN:
        numeric = sum(is_number(cells[0].strip()) for cells in body)
        return not re.search("[,;\t]", header.names[0]) and numeric > len(body) / 2
    if separator == WHITESPACE:
        width = len(header.names)
        regular = sum(len(join_clock(cells, width)) == width for cells in body) > len(body) / 2
        return width > 1 and regular and not re.search("[,;]", "".join(header.names))
    return len(header.names) > 1


def find_separator(
    heads: Mapping[str, Sequence[Row]], expected: Sequence[str], series: bool
) -> tuple[str, Header] | None:
    """The separator under which the header has most expected names, and most rows fit it."""
    headers = {s: h for s, head in heads.items() if (h := find_header(head, expected, series))}
    plausible = [(s, h) for s, h in headers.items() if _plausible(s, h, heads[s])]
    if plausible:
        return max(plausible, key=lambda pair: (pair[1].matches, pair[1].fitting))
    return next(((s, headers[s]) for s in (",", *SEPARATORS) if s in headers), None)

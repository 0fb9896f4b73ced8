"""Any supported file as a header and cells of text."""

import csv
import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from reserveflow.errors import InputError
from reserveflow.reading import limits
from reserveflow.reading.formats.cells import Cells
from reserveflow.reading.formats.header import (
    SEPARATORS,
    Header,
    extent,
    find_header,
    find_separator,
    join_clock,
)
from reserveflow.reading.formats.text import (
    ONE_COLUMN,
    WHITESPACE,
    Row,
    find_encoding,
    is_comment,
    lines,
    text_rows,
)
from reserveflow.reading.formats.workbook import Number, is_workbook, workbook_rows
from reserveflow.reading.problems import listed, quoted
from reserveflow.reading.settings import FileSettings

logger = logging.getLogger(__name__)

HEAD_ROWS = 100
_HEAD_CELLS = 60_000
_CHUNK_CELLS = 200_000
_REMARK_LENGTH = 2_000
_OTHER_FORMATS = {
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
    b"\x89HDF": "a netCDF or HDF file",
    b"<!doctype": "a web page",
    b"<html": "a web page",
    b"<?xml": "an XML file",
    **dict.fromkeys((b'{"', b'[{"', b"{\n", b"{\r", b"[\n", b"[\r"), "a JSON file"),
    b"version https://git-lfs": "a Git LFS pointer",
}


@dataclass(frozen=True)
class Sheet:
    """The table in a file, before any cell is interpreted."""

    file: FileSettings
    header: list[str]
    units: list[str]
    cells: Cells
    separator: str | None
    """None for a workbook."""
    short_rows: list[int]
    empty_rows: list[int]
    remarks: str = ""
    """The titles, comments and footnotes around the table."""
    usual_zone: tuple[str, str] | None = None
    """The publisher whose layout this is, and the time zone that it uses."""
    facts: list[str] = field(default_factory=list)
    """What has been understood so far."""
    notes: list[str] = field(default_factory=list)
    """What has been changed, left out or assumed so far."""


def check_size(file: FileSettings) -> None:
    """Refuse a file that is missing or too large, without reading it."""
    if not file.path.is_file():
        raise InputError(f"Cannot read {file.path}: there is no such file. Check the path.")
    if (size := file.path.stat().st_size) > limits.MAX_BYTES:
        raise InputError(
            f"{file.path} has {size / 1e6:,.0f} MB, and the limit is "
            f"{limits.MAX_BYTES / 1e6:,.0f} MB. Keep only the years and columns that are needed."
        )


def _read_bytes(file: FileSettings) -> bytes:
    try:
        check_size(file)
        data = file.path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {file.path}: {error.strerror}. Check the path.") from None
    start = data[:200].lstrip().lower()
    for mark, kind in _OTHER_FORMATS.items():
        if start.startswith(mark.lower()):
            raise InputError(f"{file.path} is {kind}. Save or download the table as CSV or xlsx.")
    return data


def _head(rows: Iterable[Row]) -> list[Row]:
    """The first filled rows. An unclosed quote ends them, and is reported by the full read."""
    head: list[Row] = []
    cells = 0
    with suppress(InputError):
        for row in islice((row for row in rows if extent(row[1])), HEAD_ROWS):
            head.append(row)
            cells += extent(row[1])
            if len(row[1]) > limits.MAX_COLUMNS or (cells > _HEAD_CELLS and len(head) > 5):
                break
    return head


def _fit(
    rows: Iterable[Row], header: Header, separator: str | None, file: FileSettings
) -> Iterator[tuple[int, list[str], int]]:
    """Each data row at the header's width, with the number of cells that it had; 0 if empty."""
    width = len(header.names)
    for number, cells in rows:
        if number < header.first_row:
            continue
        if separator == WHITESPACE:
            cells = join_clock(cells, width)
        filled = extent(cells)
        if filled > width and separator is not None:
            raise InputError(
                f"{file.at(number)}: {filled} cells, but the header ({listed(header.names, 3)}) "
                f"has {width}. Name every column, and quote cells that hold {quoted(separator)}."
            )
        had = len(cells) if filled else 0
        yield number, cells if had == width else (cells + [""] * width)[:width], had


def _collect(
    rows: Iterable[Row], header: Header, separator: str | None, file: FileSettings
) -> Sheet:
    width = len(header.names)
    if width > limits.MAX_COLUMNS:
        raise InputError(f"{file.path} has over {limits.MAX_COLUMNS:,} columns. Cut it down.")
    numbers: list[int] = []
    short, empty, typed = [], [], []
    blocks = [pa.array([], pa.large_string())]
    fitted = _fit(rows, header, separator, file)
    while chunk := list(islice(fitted, _CHUNK_CELLS // width)):
        empty += [number for number, _, had in chunk if not had]
        short += [number for number, _, had in chunk if 0 < had < width and separator]
        numbers += [number for number, _, had in chunk if had]
        if len(numbers) * width > limits.MAX_CELLS:
            raise InputError(f"{file.path} has over {limits.MAX_CELLS:,} cells. Cut it down.")
        flat = [cell for _, cells, had in chunk if had for cell in cells]
        if separator is None:
            typed += [isinstance(cell, Number) for cell in flat]
        blocks.append(pc.utf8_trim_whitespace(pa.array(flat, pa.large_string())))
    mask = np.array(typed, dtype=bool).reshape(-1, width) if separator is None else None
    cells = Cells(pa.concat_arrays(blocks), pd.Index(numbers, dtype=int, name="row"), width, mask)
    return Sheet(file, header.names, header.units, cells, separator, short, empty)


def _commented_header(
    comments: list[tuple[int, str]], head: list[Row], separator: str, **how: Any
) -> Header | None:
    """The last comment above the table, if it has names that are expected, as Elexon's has."""
    for number, text in [comment for comment in comments if 0 < comment[0] < head[0][0]][-1:]:
        cells = next(csv.reader([text.lstrip("# ")], delimiter=separator, skipinitialspace=True))
        header = find_header([(number, cells), *head], **how)
        if header and header.matches and header.row == number and header.fitting > len(head) / 2:
            return header if len(header.names) == extent(head[0][1]) else None
    return None


def read_sheet(file: FileSettings, *, expected: Sequence[str], series: bool) -> Sheet:
    """Read a text file or a workbook. The `expected` names help to find the header."""
    data = _read_bytes(file)
    comments: list[tuple[int, str]] = []
    above: list[tuple[int, str]] = []
    rows: Iterable[Row]
    separator, header = None, None
    if is_workbook(data):
        title, rows = workbook_rows(data, file)
        form = f"the sheet {quoted(title)} of a workbook"
        comments = [(n, "\t".join(cells)) for n, cells in rows if cells and is_comment(cells[0])]
        rows = [(n, cells) for n, cells in rows if not (cells and is_comment(cells[0]))]
        comments.append((0, title))
        head = _head(rows)
        header = find_header(head, expected, series)
    else:
        encoding = find_encoding(data, file)
        start = "".join(islice(lines(data, encoding), 10 * HEAD_ROWS))
        possible = [s for s in SEPARATORS if s in start or s in (",", ONE_COLUMN)]
        heads = {s: _head(text_rows(lines(data, encoding), s, file, above)) for s in possible}
        separator, header = find_separator(heads, expected, series) or (",", None)
        head = heads[separator]
        parted = "in one column" if separator == ONE_COLUMN else f"separated by {separator!r}"
        form = f"{encoding.removesuffix('-sig')} text {parted}"
        rows = text_rows(lines(data, encoding), separator, file, comments)
    if header is None:
        raise InputError(f"{file.path} is empty, or holds no table. Export it again.")
    if not header.matches:
        how = {"expected": expected, "series": series}
        header = _commented_header(above or comments, head, separator or "\t", **how) or header
    sheet = _collect(rows, header, separator, file)
    width = len(header.names)
    remarks = [(n, " ".join(filter(None, cells))) for n, cells in head if n < header.row]
    for number, text in comments:
        like_a_row = 1 < width <= text.count(separator or "\t") + 1
        if number >= header.first_row and like_a_row:
            logger.warning("%s: left out as a comment: %s", file.at(number), quoted(text))
        elif number != header.row:
            remarks.append((number, text))
    sheet.facts.append(f"Format: {form}, with data from row {header.first_row}")
    return replace(sheet, remarks="\n".join(text[:_REMARK_LENGTH] for _, text in sorted(remarks)))

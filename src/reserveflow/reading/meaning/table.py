"""Tables with named columns."""

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.reading.formats.sheet import Sheet, read_sheet
from reserveflow.reading.meaning.numbers import parse_numbers
from reserveflow.reading.meaning.scaling import refuse_scaled_table
from reserveflow.reading.problems import InputProblems, first_few, listed, quoted
from reserveflow.reading.settings import file_settings
from reserveflow.reading.spelling.names import clean, match
from reserveflow.reading.spelling.notation import is_missing
from reserveflow.reading.time.moments import IN_UTC

logger = logging.getLogger(__name__)

_TOTALS = re.compile(
    r"(?:(?:grand )?totals?|totalt|totaal|sum|summe|summa|gesamt|i ?alt|yhteensä|average|mean)"
    r"(?:\W*|\W+(?:19|20)\d\d\W*)",
    re.IGNORECASE,
)


def is_total(label: str) -> bool:
    """Whether a row's label says that it sums up the others."""
    return bool(_TOTALS.fullmatch(label))


def keep_rows(sheet: Sheet, count: int) -> Sheet:
    """The sheet with only its first rows."""
    return replace(sheet, cells=sheet.cells.head(count))


def find_columns(
    sheet: Sheet, *, required: Sequence[str], others: Sequence[str], any_unit: bool = False
) -> dict[str, int]:
    """The position of each name that the header has. It must have the required ones."""
    found = match(sheet.header, [*required, *others], any_unit=any_unit)
    problems = [
        f"{sheet.file.path}: the column {quoted(name)} occurs {len(hits)} times. Keep one."
        for name, hits in found.items()
        if len(hits) > 1
    ]
    if missing := [name for name in required if name not in found]:
        problems.append(
            f"{sheet.file.path} has no column {listed(missing, 10)}. Its header has "
            f"{listed(sheet.header, 12)}. Add or rename columns."
        )
    if problems:
        raise InputProblems(problems, f"{sheet.file.path} has")
    return {name: hits[0] for name, hits in found.items()}


def _without_total(sheet: Sheet, text_positions: list[int]) -> Sheet:
    """Leave out a last row that is labelled as a total and lacks text that a row needs."""
    if len(sheet.cells):
        last = sheet.cells.row(len(sheet.cells) - 1)
        if is_total(last[0]) and not all(last[position] for position in text_positions):
            logger.warning("%s: left out a row of totals.", sheet.file.at(sheet.cells.index[-1]))
            return keep_rows(sheet, len(sheet.cells) - 1)
    return sheet


def _warn_of_hidden_errors(sheet: Sheet, optional: pd.DataFrame) -> None:
    """In xls and ods files, a cell such as #DIV/0! reaches us empty, and would take a default."""
    if sheet.separator is None and sheet.file.path.suffix.lower() in (".xls", ".ods"):
        for name, values in optional.items():
            if len(rows := values.index[values.isna()]):
                where, column = sheet.file.at(first_few(rows)), quoted(name)
                logger.warning("%s: %s is empty or an error, and takes its default.", where, column)


def _as_text(cells: pd.Series) -> pd.Series:
    return pd.Series([clean(cell) or None for cell in cells.tolist()], cells.index, "str")


def parse_table(
    path: str | Path,
    *,
    text: Sequence[str] = (),
    numbers: Sequence[str] = (),
    optional: Mapping[str, float | str] | None = None,
    options: Reading | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """As `read_table`, but bad cells become NaN and are returned as problems.

    The index holds row numbers, and optional columns that the file lacks are not added.
    """
    optional = optional or {}
    file = file_settings(path, options)
    sheet = read_sheet(file, expected=[*text, *numbers, *optional], series=False)
    positions = find_columns(sheet, required=[*text, *numbers], others=list(optional))
    sheet = _without_total(sheet, [positions[name] for name in text])
    words = {*text, *(name for name, default in optional.items() if isinstance(default, str))}
    numeric = {name: position for name, position in positions.items() if name not in words}
    values, problems = parse_numbers(sheet, numeric, no_numbers=positions.values())
    ours = {position: name for name, position in positions.items()}
    if numeric:
        _warn_of_hidden_errors(sheet, values[[name for name in numeric if name in optional]])
        refuse_scaled_table(sheet, [p for p in range(len(sheet.header)) if p not in ours])
    columns = {}
    for position, given in enumerate(sheet.header):
        name = ours.get(position, given)
        if position not in ours:
            if not given and (sheet.cells[position] == "").all():
                continue
            if not given or given in columns or given in positions:
                name = f"{given} (column {position + 1})".strip()
        columns[name] = values[name] if name in values else _as_text(sheet.cells[position])
    for name in (*text, *numbers):
        cells = sheet.cells[positions[name]]
        rows = cells.index[columns[name].isna() if name in words else is_missing(cells)]
        if len(rows):
            problems.append(
                f"{file.at(first_few(rows))}: no value in column {quoted(name)}. Fill it in, "
                "or delete the row if it is not part of the table."
            )
    table = pd.DataFrame(columns, index=sheet.cells.index)
    said = {name: f"{sheet.header[at]} {sheet.units[at]}" for name, at in positions.items()}
    if in_utc := [name for name, header in said.items() if "utc" in header.lower()]:
        table.attrs[IN_UTC] = in_utc
    return table, problems


def read_table(
    path: str | Path,
    *,
    text: Sequence[str] = (),
    numbers: Sequence[str] = (),
    optional: Mapping[str, float | str] | None = None,
    options: Reading | None = None,
    numbered: bool = False,
) -> pd.DataFrame:
    """Read a table from a text file or a workbook.

    Named columns match regardless of case and spacing; others stay text, NaN where empty.
    `text` and `numbers` need a value in every row. `optional` maps a column to the value
    that stands in for a missing column or an empty cell; a text value makes it a text column.
    With `numbered`, the index holds the file's row numbers, for later messages.
    """
    table, problems = parse_table(
        path, text=text, numbers=numbers, optional=optional, options=options
    )
    if problems:
        raise InputProblems(problems, f"{path} has")
    for name, default in (optional or {}).items():
        table[name] = table[name].fillna(default) if name in table else default
    return table if numbered else table.reset_index(drop=True)

"""The rows of one sheet of an xlsx workbook."""

import datetime as dt
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from reserveflow.errors import InputError
from reserveflow.reading import limits
from reserveflow.reading.names import key
from reserveflow.reading.problems import listed, quoted
from reserveflow.reading.settings import FileSettings
from reserveflow.reading.text import Row


class Number(str):
    """A cell that the workbook holds as a number, so that its point is a decimal point."""


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Number(value)
    if isinstance(value, dt.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, dt.timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)


def _choose_sheet(book: Any, file: FileSettings) -> str:
    filled = [
        sheet.title
        for sheet in book.worksheets
        if any(any(v is not None for v in row) for row in sheet.iter_rows(1, 200, values_only=True))
    ]
    shown = [title for title in filled if book[title].sheet_state == "visible"] or filled
    if not shown:
        raise InputError(f"{file.path} is empty. Export it again.")
    if len(shown) == 1 and file.own.sheet is None:
        return shown[0]
    wanted = file.value("sheet")
    for title in filled:
        if key(title) == key(wanted or file.path.stem):
            return title
    cause = f"has no sheet {quoted(wanted)}, only" if wanted else "has the sheets"
    raise InputError(
        f"{file.path} {cause} {listed(shown, 10)}. Choose one, as in "
        f"{file.setting('sheet', shown[0])}."
    )


def _cells(sheet: Any, file: FileSettings) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # some programs state a wrong size
    count = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        count += len(row) + 1
        if count > limits.MAX_CELLS:
            raise InputError(f"{file.path} has over {limits.MAX_CELLS:,} cells. Cut it down.")
        yield number, row


def _read(data: bytes, file: FileSettings) -> list[Row]:
    from openpyxl import load_workbook  # slow to import, and seldom needed

    with closing(load_workbook(io.BytesIO(data), read_only=True)) as book:
        title = _choose_sheet(book, file)
        rows, formulas = [], set()
        for number, row in _cells(book[title], file):
            rows.append((number, [_as_text(cell.value) for cell in row]))
            formulas |= {(number, i) for i, cell in enumerate(row) if cell.data_type == "f"}
    if formulas:
        with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
            for number, row in _cells(book[title], file):
                for i, cell in enumerate(row):
                    if (number, i) in formulas:
                        if cell.value is None and cell.data_type == "n":
                            raise InputError(
                                f"{file.at(number)}: the formula in {cell.coordinate} has no "
                                "stored result. Open the workbook in a spreadsheet and save it."
                            )
                        rows[number - 1][1][i] = _as_text(cell.value)
    return rows


def workbook_rows(data: bytes, file: FileSettings) -> list[Row]:
    """The configured sheet, else the only one, else the one named like the file."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > limits.MAX_BYTES:
            raise InputError(
                f"{file.path} unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
                f"{limits.MAX_BYTES / 1e6:,.0f} MB. Save the sheet that is needed as CSV."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions
            return _read(data, file)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, zlib, XML or openpyxl
        raise InputError(
            f"{file.path} is not a readable xlsx workbook ({quoted(error)}). Unpack it if it is "
            "an archive, or save it again as xlsx or CSV."
        ) from None

"""The rows of one sheet of a workbook: xlsx, xls or ods."""

import datetime as dt
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from reserveflow.errors import InputError
from reserveflow.reading import limits
from reserveflow.reading.formats.text import Row
from reserveflow.reading.problems import listed, quoted
from reserveflow.reading.settings import FileSettings
from reserveflow.reading.spelling.names import key

_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Number(str):
    """A cell that the workbook holds as a number, so that its point is a decimal point."""


def _as_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Number(str(value).removesuffix(".0"))
    if isinstance(value, dt.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, dt.timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)


def _choose_sheet(filled: list[str], hidden: list[str], file: FileSettings) -> str:
    shown = [title for title in filled if title not in hidden] or filled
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


def _check_count(count: int, file: FileSettings) -> None:
    if count > limits.MAX_CELLS:
        raise InputError(f"{file.path} has over {limits.MAX_CELLS:,} cells. Cut it down.")


def _cells(sheet: Any, file: FileSettings) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # some programs state a wrong size
    count = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        count += len(row) + 1
        _check_count(count, file)
        yield number, row


def _read_xlsx(data: bytes, file: FileSettings) -> tuple[str, list[Row]]:
    """Through openpyxl, which can tell a formula without a stored result from an empty cell."""
    from openpyxl import load_workbook  # slow to import, and seldom needed

    with closing(load_workbook(io.BytesIO(data), read_only=True)) as book:
        filled = [
            sheet.title
            for sheet in book.worksheets
            if any(v is not None for row in sheet.iter_rows(1, 200, values_only=True) for v in row)
        ]
        hidden = [title for title in filled if book[title].sheet_state != "visible"]
        title = _choose_sheet(filled, hidden, file)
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
    return title, rows


def _read_other(data: bytes, file: FileSettings) -> tuple[str, list[Row]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        about = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = {sheet.name: book.get_sheet_by_name(sheet.name) for sheet in about}
        filled = [title for title, sheet in sheets.items() if sheet.height]
        hidden = [sheet.name for sheet in about if sheet.visible != SheetVisibleEnum.Visible]
        title = _choose_sheet(filled, hidden, file)
        last_row, last_column = sheets[title].end or (0, 0)
        _check_count((last_row + 1) * (last_column + 1), file)
        rows = sheets[title].to_python(skip_empty_area=False)
    return title, [(number, list(map(_as_text, row))) for number, row in enumerate(rows, start=1)]


def _is_xlsx(data: bytes, file: FileSettings) -> bool:
    """Whether an archive, which must not unpack to too much, is not of another known kind."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        other = {"content.xml", "xl/workbook.bin"} & set(archive.namelist())
    if unpacked > limits.MAX_BYTES:
        raise InputError(
            f"{file.path} unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
            f"{limits.MAX_BYTES / 1e6:,.0f} MB. Save the sheet that is needed as CSV."
        )
    return not other


def is_workbook(data: bytes) -> bool:
    """By the content, since many a download named .xls is text."""
    return data.startswith((_ZIP, _XLS))


def workbook_rows(data: bytes, file: FileSettings) -> tuple[str, list[Row]]:
    """The title and rows of the configured sheet, else the only one, else one named as the file."""
    try:
        if data.startswith(_XLS) or not _is_xlsx(data, file):
            return _read_other(data, file)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions
            return _read_xlsx(data, file)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, zlib, XML or either library
        raise InputError(
            f"{file.path} is not a readable xlsx, xls or ods workbook ({quoted(error)}). Unpack it "
            "if it is an archive, remove any password, or save it again as xlsx or CSV."
        ) from None

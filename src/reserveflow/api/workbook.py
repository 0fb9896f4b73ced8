"""A finished run as a workbook: its summary tables, and a sheet of hourly values for each zone."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from reserveflow.api.results import Results
from reserveflow.errors import InputError
from reserveflow.figures.words import SYNTHETIC
from reserveflow.workflow.output import atomic

MOST_ROWS = 1_048_575
_LONGEST_TITLE = 31
_SUMMARIES = (
    "costs savings welfare zones generation emissions shedding reserves reserve_exchange "
    "corridors cable_values elements balancing balancing_schedules market_design_system agents "
    "backtest sweep sweep_summary sweep_gains comparison"
)
_UNITS = (
    "In the summary sheets, money is in EUR and energy in MWh over the period, and reserve and "
    "flows are mean MW. A zone's sheet is in MW, with prices in EUR/MWh and reserve prices in "
    "EUR/MW/h. Exports, charging and flexible load are negative. Times are UTC, and mark the "
    "start of the step."
)


def _title(name: str, taken: list[str]) -> str:
    """What Excel accepts as a sheet's name."""
    stem = re.sub(r"[\\/*?:\[\]']", "_", name)[:_LONGEST_TITLE]
    title, number = stem, 1
    while title.lower() in (other.lower() for other in taken):
        number += 1
        title = f"{stem[: _LONGEST_TITLE - 4]} {number}"
    return title


def _add_sheet(book: Workbook, name: str, table: pd.DataFrame) -> None:
    if len(table) > MOST_ROWS:
        raise InputError(f"The sheet {name} would be too long for Excel. Choose fewer --cases.")
    sheet = book.create_sheet(_title(name, book.sheetnames))
    sheet.freeze_panes = "A2"
    for number, heading in enumerate(table.columns, start=1):
        sheet.column_dimensions[get_column_letter(number)].width = max(len(heading) + 2, 18)

    def cell(value: Any) -> Any:
        """Text is marked as text, so that no name becomes a formula."""
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        text.data_type = "s"
        return text

    headings = [cell(heading) for heading in table.columns]
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in table.astype(object).where(table.notna(), None).itertuples(index=False):
        sheet.append([cell(value) for value in row])


def _sheets(results: Results, zones: list[str], cases: list[str]) -> Iterator[tuple[str, Any]]:
    about = [f"reserveflow run {results.config.get('name', results.folder.name)}", _UNITS]
    yield "About", pd.DataFrame({"About": [*about, *[SYNTHETIC] * results.synthetic]})
    for name in _SUMMARIES.split():
        if name in results.tables and len(table := results.table(name)):
            yield name, table
    hourly = {(case, zone): results.hourly(case, zone) for case in cases for zone in zones}
    for zone in zones:
        table = pd.concat({case: hourly[case, zone] for case in cases}, names=["case"], sort=False)
        yield zone, (table.round(4) + 0.0).reset_index()


def write_workbook(results: Results, file: Path, zones: list[str], cases: list[str]) -> None:
    sheets, book = list(_sheets(results, zones, cases)), Workbook(write_only=True)
    for name, table in sheets:
        _add_sheet(book, name, table)
    with atomic(file) as scratch:
        book.save(scratch)

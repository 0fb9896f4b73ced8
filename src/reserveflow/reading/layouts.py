"""Layouts of single publishers, each known by its header and rewritten for the general reader."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.cells import Cells
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.problems import quoted
from reserveflow.reading.regelleistung import in_utc
from reserveflow.reading.spelling.names import bare_key, key
from reserveflow.reading.spelling.stamps import PARTS, STAMP, parse_dates, split
from reserveflow.workflow.output import TIME_FORMAT

_BLOCK = r"(?i)^(POS|NEG|NEGPOS)_([01]\d|2[0-3])_[0-2]\d$"
_WEEK = {"week", "weekno", "weeknumber", "kw", "woche", "uke", "uge", "vecka"}
_PERIOD = re.compile(
    r"(?:h|hour|hr|he|std|stunde|time|timme|p|sp|period)?\.? ?_?"
    r"(\d{1,3}(?::\d\d)?(?::00)?(?: ?[-\u2013] ?\d\d?(?::\d\d)?)?) ?[abh]?",
    re.IGNORECASE,
)
_PERIODS_A_DAY = (24, 25, 48, 50, 96, 100)
VALUE = "value"


def _frame(sheet: Sheet) -> pd.DataFrame:
    return pd.DataFrame({position: sheet.cells[position] for position in range(len(sheet.header))})


def _with_time(sheet: Sheet, cells: pd.DataFrame, **first: pd.Series) -> Sheet:
    """The columns `first`, and then those that `cells` has kept."""
    typed = sheet.cells.typed
    if typed is not None:
        typed = np.pad(typed[:, cells.columns], ((0, 0), (len(first), 0)))
    return replace(
        sheet,
        header=[*first, *(sheet.header[position] for position in cells)],
        units=[*[""] * len(first), *(sheet.units[position] for position in cells)],
        cells=Cells.of(pd.concat([*first.values(), cells], axis="columns"), typed),
    )


def _has_dates(sheet: Sheet) -> list[int]:
    first = sheet.cells.row(0)
    return [at for at, cell in enumerate(first) if not cell.isdigit() and STAMP.fullmatch(cell)]


def regelleistung(sheet: Sheet, wanted: Sequence[str]) -> Sheet:
    """Results of regelleistung.net, whose product, such as POS_08_12, holds the time of day."""
    at = {key(name): position for position, name in enumerate(sheet.header)}
    if not {"datefrom", "product"} <= at.keys():
        return sheet
    cells = _frame(sheet)
    if (block := cells[at["product"]].str.extract(_BLOCK)).isna().any(axis=None):
        return sheet
    days = parse_dates(split(cells[at["datefrom"]], STAMP, sheet.file)["date"], sheet.file, None)
    time = in_utc(days, block[1].astype(int)).dt.strftime(TIME_FORMAT)
    cells[at["product"]] = block[0]
    sheet.facts.append("Layout: regelleistung.net, with the product's hours in German local time")
    dates = [position for name, position in at.items() if name in ("datefrom", "dateto")]
    return _with_time(sheet, cells.drop(columns=dates), time=time)


def mimer(sheet: Sheet, wanted: Sequence[str]) -> Sheet:
    """Svenska kraftnät's reserve markets, which write autumn's second 02:00 as 02:01."""
    if key(sheet.header[0]) != "period" or not re.search("Volym|Pris", " ".join(sheet.header)):
        return sheet
    cells = _frame(sheet)
    cells[0] = cells[0].str.replace(r"(-10-[23]\d 02):01", r"\1:00", regex=True)
    return replace(_with_time(sheet, cells), usual_zone=("Mimer", "Europe/Stockholm"))


def tennet(sheet: Sheet, wanted: Sequence[str]) -> Sheet:
    """TenneT's Dutch downloads."""
    if "timeintervalstartloc" not in map(key, sheet.header):
        return sheet
    return replace(sheet, usual_zone=("TenneT", "Europe/Amsterdam"))


def year_and_week(sheet: Sheet, wanted: Sequence[str]) -> Sheet:
    """Weeks as ISO 8601 numbers them, or from 1 January, as the PECD's 53 weeks a year are."""
    keys = list(map(bare_key, sheet.header))
    at = [[p for p, name in enumerate(keys) if name in words] for words in (PARTS["year"], _WEEK)]
    if not all(at) or _has_dates(sheet) or (PARTS["day"] | PARTS["hour"]) & set(keys):
        return sheet
    cells = _frame(sheet)
    year, week = (pd.to_numeric(cells.pop(found[0]), errors="coerce") for found in at)
    if (wrong := ~(week.isin(range(1, 54)) & year.isin(range(1900, 2200)))).any():
        raise InputError(f"{sheet.file.at(wrong.idxmax())}: give a year, and a week from 1 to 53.")
    year, week = year.astype(int).astype("str"), week.astype(int)
    start = pd.to_datetime(year + week.map("-{:02}-1".format), format="%G-%V-%u", errors="coerce")
    counted = "as in ISO 8601, from Monday"
    if start.hasnans:
        start = pd.to_datetime(year, format="%Y") + pd.to_timedelta(week - 1, "W")
        counted = "from 1 January, since there is a week 53 that ISO 8601 lacks"
    sheet.notes.append(f"the weeks were counted {counted}")
    return _with_time(sheet, cells, date=start.dt.strftime("%Y-%m-%d"))


def day_per_row(sheet: Sheet, wanted: Sequence[str]) -> Sheet:
    """A row for each date, and a column for each hour or shorter period of the day."""
    found = {p: m[1] for p, name in enumerate(sheet.header) if (m := _PERIOD.fullmatch(name))}
    dates, names = _has_dates(sheet), {key(sheet.header[position]) for position in found}
    if len(found) not in _PERIODS_A_DAY or not dates or names <= set(map(key, wanted)):
        return sheet
    if sheet.cells[dates[0]].str.contains(r"(?:[1-9]\d|\d[1-9]|\b[1-9]):\d\d").any():
        return sheet
    if asked := [name for name in wanted if key(name) in names]:
        raise InputError(
            f"{sheet.file.path} has a column for each period of the day, so {quoted(asked[0])} is "
            f"no series. Ask for the column `{VALUE}`, which joins them all."
        )
    cells, labels = _frame(sheet), np.array(list(found.values()))
    values = cells[list(found)].to_numpy()
    row, column = np.nonzero(values != "")
    places = [f"{r}, column {p + 1}" for r in cells.index for p in found]
    index = pd.Index(places)[row * len(found) + column]
    rest = cells.drop(columns=list(found)).iloc[row].set_axis(index)
    name = "Period" if len(found) > 25 and labels[0].isdigit() else "Hour"
    joined = {name: labels[column], VALUE: values[row, column]}
    typed = sheet.cells.typed
    if typed is not None:
        own = typed[:, list(found)][row, column]
        typed = np.column_stack([typed[row][:, rest.columns], own & False, own])
    sheet.facts.append(f"Layout: a row for each day, with {len(found)} periods side by side")
    return replace(
        sheet,
        header=[*(sheet.header[position] for position in rest), *joined],
        units=[*(sheet.units[position] for position in rest), "", sheet.units[min(found)]],
        cells=Cells.of(rest.assign(**joined), typed),
    )


_LAYOUTS: tuple[Callable[[Sheet, Sequence[str]], Sheet], ...] = (
    *(regelleistung, mimer, tennet),
    *(year_and_week, day_per_row),
)


def in_general_form(sheet: Sheet, wanted: Sequence[str]) -> Sheet:
    """`wanted` are the names of the series that the caller looks for."""
    for layout in _LAYOUTS if len(sheet.cells) else ():
        sheet = layout(sheet, wanted)
    return sheet

"""Files whose dates have no year, with a column for each climate year, as PECD and ERAA have."""

import calendar
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.problems import listed
from reserveflow.reading.time.steps import DAY

_YEAR = re.compile(r"(?:cy|wy)?[ _]?((?:19|20)\d\d)(?:[.,]0)?", re.IGNORECASE)
_TARGET = re.compile(r"^\W*(?:target )?year\W+((?:19|20)\d\d)\b", re.IGNORECASE | re.MULTILINE)


def year_of(name: str) -> int | None:
    """The climate year that a column is named for, as in 2009, 2009.0 or CY2009."""
    found = _YEAR.fullmatch(name)
    return int(found[1]) if found else None


def calendar_year(sheet: Sheet, positions: Mapping[str, int], wanted: int | None) -> int:
    """The year of the dates: the column's own, else the caller's, the setting's or the title's."""
    file, headers = sheet.file, [sheet.header[position] for position in positions.values()]
    years = set(map(year_of, headers))
    if len(years) > 1:
        raise InputError(
            f"{file.path} has a column for each climate year: {listed(headers)}. Choose one. For "
            "weather and load, `format: pecd` takes that of `weather.year`."
        )
    title = _TARGET.search(sheet.remarks)
    sources = {
        "the name of the column": next(iter(years), None),
        "the setting `year`": file.own.year,
        "`weather.year`": wanted,
        "a title": title and int(title[1]),
    }
    for source, year in sources.items():
        if year:
            sheet.notes.append(f"the dates have no year, and were read as {year}, from {source}")
            return year
    raise InputError(
        f"{file.path}: the dates have no year. Give one, as in {file.setting('year', 2030)}."
    )


def with_leap_day(
    sheet: Sheet, values: pd.DataFrame, starts: np.ndarray, year: int
) -> tuple[pd.DataFrame, np.ndarray]:
    """Climate years have 365 days, so 29 February repeats the day before it."""
    if not calendar.isleap(year) or len(starts) < 2:
        return values, starts
    distances = np.diff(starts)
    leap = np.datetime64(f"{year}-02-29", "s").astype(np.int64)
    gaps = (distances == DAY + distances.min()) & (np.abs(starts[1:] - DAY - leap) < DAY / 2)
    if not gaps.any():
        return values, starts
    after = int(gaps.argmax()) + 1
    before = np.flatnonzero(starts[:after] >= starts[after] - 2 * DAY)
    sheet.notes.append("the file has no 29 February, so 28 February was repeated")
    rows = np.insert(np.arange(len(starts)), after, before)
    return values.iloc[rows], np.insert(starts, after, starts[before] + DAY)

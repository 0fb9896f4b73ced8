"""Reading a flow-based domain, in our own form or as JAO publishes it."""

import logging
from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import read_sheet
from reserveflow.reading.meaning.table import parse_table
from reserveflow.reading.problems import InputProblems, listed
from reserveflow.reading.settings import FileSettings, file_settings
from reserveflow.reading.spelling.names import key, match
from reserveflow.reading.spelling.notation import is_number
from reserveflow.reading.time.moments import parse_moments, refuse_unread_times

logger = logging.getLogger(__name__)

_NAMES = ("element", "cnecName", "cneName", "cb")
_QUALIFIERS = ("direction", "contName", "co")
"""JAO's further columns that tell apart the rows of one line."""
_TIMES = ("time", "dateTimeUtc", "mtu", "timestep")
_BINDING = ("presolved", "nonRedundant", "cnec")
"""JAO's flags. A row with a false one is implied by others, or is only monitored."""
_FLAGS = {"true": True, "1": True, "false": False, "0": False}
_IN_THE_MARGIN = "ptdf_CH"
"""Switzerland is outside Core's coupling, so the margin holds its forecast exchanges."""
_PREFIX = "ptdf_"
_LARGEST_PTDF = 2


def _elements(table: pd.DataFrame, name: str, time: pd.Series) -> pd.Series:
    """JAO's rows get their direction and contingency, and a number if that is not enough."""
    names = table[name]
    if name == _NAMES[0]:
        return names
    for more in (column for column in _QUALIFIERS if column in table):
        names = names + (" | " + table[more]).fillna("")
    repeat = names.groupby([time, names], dropna=False).cumcount()
    return names.mask(repeat > 0, names + " (" + (repeat + 1).astype("str") + ")")


def _foreign(table: pd.DataFrame, others: list[str], *, prefixed: bool) -> list[str]:
    """The columns that hold PTDFs of places that the system lacks."""
    found = []
    for column in others:
        cells = table[column].dropna()
        if (key(column).startswith(key(_PREFIX)) or not prefixed) and cells.map(is_number).all():
            sizes = pd.to_numeric(cells.str.replace(",", "."), errors="coerce").abs()
            found += [column] * bool(0 < sizes.max() <= _LARGEST_PTDF)
    return found


def _binding(table: pd.DataFrame, file: FileSettings) -> pd.DataFrame:
    """The rows that the market coupling was given."""
    for column in table.columns.intersection(_BINDING):
        flags = table[column].fillna("true").str.lower().map(_FLAGS)
        if flags.hasnans:
            row = flags.isna().idxmax()
            raise InputError(f"{file.at(row)}: write true or false in the column {column}.")
        table = table[flags.astype(bool)]
    return table


def read_domain(path: Path, places: list[str], options: Reading | None) -> pd.DataFrame:
    """The columns time, element and ram, and one for each of `places` that the file has."""
    file = file_settings(path, options)
    header = read_sheet(file, expected=[*_NAMES, "ram"], series=False).header
    name = next(iter(sorted(match(header, _NAMES), key=_NAMES.index)), _NAMES[0])
    prefixed = {_PREFIX + place: place for place in places}
    columns = {c: prefixed[c] for c in match(header, list(prefixed))}
    columns = columns or {place: place for place in match(header, places)}
    words = dict.fromkeys((*_QUALIFIERS, *_TIMES, *_BINDING), "")
    table, problems = parse_table(
        path, text=[name], numbers=["ram", *columns], optional=words, options=options
    )
    others = [column for column in table if column not in (name, "ram", *columns, *words)]
    if _IN_THE_MARGIN in columns:
        logger.warning(
            "%s: JAO's margins already hold the forecast exchanges of CH, so a zone CH counts "
            "them twice. Make it a row of neighbours.csv.",
            path,
        )
    others = [column for column in others if key(column) != key(_IN_THE_MARGIN)]
    table = _binding(table, file)
    if foreign := _foreign(table, others, prefixed=any(c in prefixed for c in columns)):
        problems.append(
            f"{path}: the column {listed(foreign)} is not a zone of zones.csv or a hub of "
            "corridors.csv. Add it there, or take its flow off `ram` and delete the column."
        )
    if table.empty and name != _NAMES[0]:
        problems.append(
            f"{path} has JAO's header but no element, so nothing would limit trade. Download "
            "the domain again, or delete the file to run without one."
        )
    if problems:
        raise InputProblems(problems, f"{path} has")
    stamped = next((column for column in _TIMES if column in table), None)
    if not stamped:
        refuse_unread_times(table[others], file)
    time = parse_moments(table[stamped], file) if stamped else pd.Series(pd.NaT, table.index)
    values = table[["ram", *columns]].rename(columns=columns)
    return values.assign(time=time, element=_elements(table, name, time))

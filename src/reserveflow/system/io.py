"""System tables as a folder of files."""

import csv
import difflib
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading import read_regions, read_series
from reserveflow.reading.meaning.table import parse_table
from reserveflow.reading.problems import InputProblems, listed, quoted
from reserveflow.reading.settings import file_settings
from reserveflow.reading.spelling.names import bare_key, key
from reserveflow.reading.spelling.notation import is_number
from reserveflow.reading.time.moments import parse_moments, refuse_unread_times
from reserveflow.system.checks.series import all_series, ntc_columns, requirement_columns
from reserveflow.system.checks.tables import KEYWORDS
from reserveflow.system.domain_file import read_domain
from reserveflow.system.layouts import LAYOUTS
from reserveflow.system.names import HYDROLOGY, SUFFIXES
from reserveflow.system.period import steps_per_hour
from reserveflow.system.tables import SERIES, System, make_system
from reserveflow.system.validate import check_zone_count, find_problems
from reserveflow.workflow.output import TIME_FORMAT, as_text, atomic, write_hourly

logger = logging.getLogger(__name__)

_OTHER_SUFFIXES = (".xlsm", ".tsv", ".csv.gz", ".csv.txt", ".csv.csv")
_MATRICES = ("ptdf", "past_inflow", "domain")
"""Tables with a column per zone or reservoir."""
_ADDED_LATER = (
    "co2",
    "min_flow",
    "reserve_cost",
    "role",
    "from_hub",
    "to_hub",
    "markup",
    "premium",
)
"""Columns whose look-alikes were free to use in an earlier release, and so only get a note."""
_REQUIRED = (*(name for name, layout in LAYOUTS.items() if layout.required), "load")


def _write_table(table: pd.DataFrame, path: Path) -> None:
    table = table.reset_index(drop=table.index.names[0] is None, allow_duplicates=True)
    for column in table.select_dtypes("datetime"):
        table[column] = table[column].dt.strftime(TIME_FORMAT)
    rows = [list(table.columns), *table.astype(object).where(table.notna(), "").to_numpy().tolist()]
    with path.open("w", encoding="utf-8", newline="") as stream:
        plain, quoting = (
            csv.writer(stream, lineterminator="\n"),
            csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC),
        )
        for row in rows:
            like_comment = str(row[0]).startswith(("#", "```"))
            (quoting if like_comment else plain).writerow(map(as_text, row))


def write_system(system: System, folder: str | Path) -> None:
    """Write the tables that have content as clean CSV, replacing `folder`.

    Numbers keep every digit. Text that a spreadsheet would run as a formula gets a leading
    apostrophe, which `read_system` takes off.
    """
    with atomic(folder) as scratch:
        scratch.mkdir()
        for name in (*LAYOUTS, *_MATRICES):
            if name in _REQUIRED or not getattr(system, name).empty:
                _write_table(getattr(system, name), scratch / f"{name}.csv")
        for name, series in all_series(system).items():
            if Path(name).name != name:
                raise InputError(f"{quoted(name)} cannot be a file's name. Rename the hydrology.")
            if not series.empty:
                write_hourly(series, scratch / f"{name}.csv")


@dataclass
class _Folder:
    """A folder as far as it has been read."""

    options: Reading | None
    minutes: int
    files: dict[str, Path] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)
    problems: list[str] = field(default_factory=list)
    notes: list[tuple[str, str]] = field(default_factory=list)

    def refuse(self, name: str, *problems: str) -> None:
        self.unread.add(name)
        self.problems += problems

    @contextmanager
    def reading(self, name: str) -> Iterator[Path]:
        """Keep the problems of a file, so that the other files are checked too."""
        try:
            yield self.files[name]
        except InputError as error:
            self.refuse(
                name, *(error.problems if isinstance(error, InputProblems) else [str(error)])
            )

    def stop_at_problems(self, folder: str | Path) -> None:
        if self.problems:
            raise InputProblems(self.problems, f"The system in {folder} has")

    def names(self, table: str, column: str) -> list[str]:
        """The distinct values of a column, if it was read."""
        values = self.tables.get(table, {}).get(column)
        return [] if values is None else list(values.dropna().unique())

    def system(self) -> System:
        tables = {"load": pd.DataFrame(index=pd.DatetimeIndex([])), **self.tables}
        others = [name for name in tables if name.startswith(HYDROLOGY)]
        hydrologies = {name.removeprefix(HYDROLOGY): tables.pop(name) for name in others}
        return make_system(hydrologies=hydrologies, **tables)


def _table_name(file: Path, suffixes: tuple[str, ...]) -> str | None:
    for suffix in suffixes:
        if file.name.lower().endswith(suffix):
            stem = file.name[: -len(suffix)]
            if stem.lower().startswith(HYDROLOGY):
                return HYDROLOGY + stem[len(HYDROLOGY) :]
            return {key(name): name for name in (*LAYOUTS, *SERIES, *_MATRICES)}.get(key(stem))
    return None


def _find_files(path: Path, folder: _Folder) -> None:
    try:
        files = sorted(path.iterdir())
    except OSError as error:
        raise InputError(
            f"Cannot read the folder {path}: {error.strerror}. Set `system` to a folder that "
            "holds zones.csv and the other system tables."
        ) from None
    found: dict[str, list[Path]] = {}
    for file in files:
        if name := _table_name(file, SUFFIXES):
            found.setdefault(name, []).append(file)
    for name, same in found.items():
        if len(same) > 1:
            folder.refuse(name, f"{path} has {listed(f.name for f in same)}. Keep one of them.")
        else:
            folder.files[name] = same[0]
    for file in files:
        if (name := _table_name(file, _OTHER_SUFFIXES)) and name not in found:
            folder.refuse(name, f"{file} cannot be used. Save it as {name}.csv or {name}.xlsx.")
    for name in _REQUIRED:
        if name not in found and name not in folder.unread:
            folder.refuse(name, f"{path} has no {name}.csv or {name}.xlsx. Add it.")


def _check_spelling(table: str, folder: _Folder, others: list[str], absent: list[str]) -> None:
    """An optional column under a slightly wrong name would be ignored without a word."""
    for column in others:
        for close in difflib.get_close_matches(bare_key(column), map(key, absent), 1, cutoff=0.8):
            name = next(name for name in absent if key(name) == close)
            text = (
                f"{folder.files[table]}: the column {quoted(column)} is not read. Name it {name} "
                "and use that column's unit, or give it a name that is less alike."
            )
            if name in _ADDED_LATER:
                logger.warning("%s", text)
                folder.notes.append((table, text))
            else:
                folder.problems.append(text)


def _read_table(name: str, folder: _Folder) -> None:
    layout = LAYOUTS[name]
    text = [*([layout.key] if layout.key else []), *layout.text]
    with folder.reading(name) as path:
        table, problems = parse_table(
            path,
            text=text,
            numbers=layout.numbers,
            optional=layout.optional,
            options=folder.options,
        )
        others = [c for c in table if c not in (*text, *layout.numbers, *layout.optional)]
        absent = [column for column in layout.optional if column not in table]
        folder.problems += problems
        _check_spelling(name, folder, others, absent)
        for (owner, column), words in KEYWORDS.items():
            if owner == name and column in table:
                ours = table[column].str.lower().map({word.lower(): word for word in words})
                table[column] = table[column].mask(ours.notna(), ours)
        for column in layout.times:
            file = file_settings(path, folder.options)
            if column in table:
                table[column] = parse_moments(table[column], file)
            else:
                refuse_unread_times(table[others], file)
        folder.tables[name] = table


def _read_ptdf(folder: _Folder, zones: list[str]) -> None:
    with folder.reading("ptdf") as path:
        table, problems = parse_table(
            path, text=["corridor"], numbers=zones, options=folder.options
        )
        folder.problems += problems
        table = table.dropna(subset="corridor").set_index("corridor")
        for column in table.columns.difference(zones):
            if not column.startswith("(") and table[column].dropna().map(is_number).any():
                folder.problems.append(
                    f"{path}: the column {quoted(column)} is not a zone of zones.csv. Delete it."
                )
        folder.tables["ptdf"] = table[zones]


def _read_past_inflow(folder: _Folder, reservoirs: list[str]) -> None:
    with folder.reading("past_inflow") as path:
        keys = ["year", "week"]
        table, problems = parse_table(path, numbers=[*keys, *reservoirs], options=folder.options)
        if problems:
            raise InputProblems(problems, f"{path} has")
        folder.tables["past_inflow"] = table.set_index(keys)[reservoirs]


def _read_series(name: str, folder: _Folder, names: list[str]) -> None:
    with folder.reading(name) as path:
        power = name not in ("availability", "must_run")  # shares, whatever unit a title gives
        step = f"{folder.minutes}min"
        read = read_series if name == "marginal_cost" else partial(read_regions, columns=None)
        series = read(path, names=names, step=step, as_power=power, options=folder.options)
        values = series.values
        folder.notes += [(name, note) for note in series.notes]
        if (name == "load" or name.startswith("inflow")) and set(values) == set(names):
            values = values[names]
        load = folder.tables.get("load")
        if load is not None and len(values) > len(load) and load.index.isin(values.index).all():
            values = values.loc[load.index[0] : load.index[-1]]
            note = f"{path.name}: left out the hours that the load does not cover"
            logger.warning("%s.", note)
            folder.notes.append((name, note))
        folder.tables[name] = values


def _add_notes(folder: _Folder) -> None:
    rows = [{"input": name, "status": "user", "note": note} for name, note in folder.notes]
    if rows:
        parts = [folder.tables.get("provenance"), pd.DataFrame(rows)]
        folder.tables["provenance"] = pd.concat([part for part in parts if part is not None])


def _read_folder(folder: str | Path, options: Reading | None, minutes: int) -> _Folder:
    state = _Folder(options, minutes)
    _find_files(Path(folder), state)
    for name in (name for name in LAYOUTS if name in state.files):
        _read_table(name, state)
        check_zone_count(len(state.tables.get("zones", ())))
    zones, units = state.names("zones", "zone"), state.names("units", "unit")
    reservoirs = state.names("reservoirs", "unit")
    if "ptdf" in state.files and zones:
        _read_ptdf(state, zones)
    if "past_inflow" in state.files and "reservoirs" not in state.unread:
        _read_past_inflow(state, reservoirs)
    if "domain" in state.files and zones and "corridors" not in state.unread:
        hubs = [*state.names("corridors", "from_hub"), *state.names("corridors", "to_hub")]
        with state.reading("domain") as path:
            state.tables["domain"] = read_domain(path, list(dict.fromkeys(zones + hubs)), options)
    neighbours = state.names("neighbours", "neighbour")
    names = {
        "load": zones,
        "availability": units,
        "must_run": units,
        "marginal_cost": [*units, *neighbours],
        "trade": neighbours,
        "ntc": ntc_columns(state.names("corridors", "corridor")),
        "hourly_requirements": requirement_columns(
            state.names("zones", "area"), state.names("requirements", "product")
        ),
    }
    for name in (*SERIES, *(name for name in state.files if name.startswith(HYDROLOGY))):
        if name in state.files:
            _read_series(name, state, names.get(name, reservoirs))
    _add_notes(state)
    return state


def read_system(folder: str | Path, options: Reading | None = None, minutes: int = 60) -> System:
    """Read and validate a folder of system tables, as CSV or workbooks. Other files are ignored.

    Series get steps of `minutes`: finer ones are averaged, and coarser ones held.
    One InputError lists every problem. Notes on filled gaps and the like join `provenance`.
    """
    state = _read_folder(folder, options, minutes)
    system = state.system()
    for name, text in find_problems(system, unread=state.unread):
        state.problems.append(f"{state.files.get(name, Path(folder) / f'{name}.csv')}: {text}")
    state.stop_at_problems(folder)
    return system


def read_prepared(folder: str | Path) -> System:
    """A valid system that `write_system` wrote, at the length of step that it has.

    Every job reads it, so only the rule `check_config` validates it again.
    """
    first = pd.read_csv(Path(folder) / "load.csv", usecols=[0], nrows=2).iloc[:, 0]
    state = _read_folder(folder, None, 60 // steps_per_hour(pd.DatetimeIndex(first)))
    state.stop_at_problems(folder)
    return state.system()

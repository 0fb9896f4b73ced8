"""Reading and checking folders of observed tables."""

import logging
from collections.abc import Iterator, Sequence
from math import nan
from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.inputs.past_year import layout
from reserveflow.inputs.past_year.record import Record, read_corridors, read_zones, week_ends
from reserveflow.inputs.series.profile import hours_of
from reserveflow.reading import read_series, read_table
from reserveflow.reading.problems import InputProblems, listed
from reserveflow.system.layouts import LAYOUTS
from reserveflow.system.names import SUFFIXES
from reserveflow.system.tables import WAYS

logger = logging.getLogger(__name__)

MAY_BE_OUTSIDE = "GB"
"""ENTSO-E has had no British data since 2021. Without a load, Britain is a neighbour."""
_ENDS = 3
"""Hours that may lack at either end, as in a year on a local clock."""
_WEEKS_APART = pd.Timedelta(weeks=4)
_OVERFULL = 1.1
_HELP = "See docs/observed-tables.md."


def _names() -> dict[str, list[str]]:
    """The columns that each series may have. The flows may have others, to neighbours."""
    zones, corridors = list(read_zones().index), list(read_corridors().index)
    return {
        "load": zones,
        "generation": [f"{zone} {carrier}" for zone in zones for carrier in layout.CARRIERS],
        "flows": corridors,
        "ntc": [f"{corridor} {way}" for corridor in corridors for way in WAYS],
        "fuels": list(layout.FUELS),
        layout.PRICES: zones,
    }


class Folders:
    """Folders of observed tables. A later one adds to the earlier ones, column by column."""

    def __init__(self, folders: Sequence[str | Path], reading: Reading | None = None) -> None:
        self._folders, self._reading = [Path(folder) for folder in folders], reading
        self._notes: list[dict[str, str]] = []

    def _files(self, name: str) -> list[Path]:
        files = []
        for folder in self._folders:
            same = [f for f in folder.iterdir() if f.name.lower() in [name + s for s in SUFFIXES]]
            if len(same) > 1:
                raise InputError(f"{folder} has {listed(f.name for f in same)}. Keep one of them.")
            files += same
        if not files and name not in layout.OPTIONAL:
            raise InputError(f"{self._folders[-1]} has no {name}.csv or {name}.xlsx. {_HELP}")
        return files

    def _series(self, name: str) -> Iterator[tuple[Path, pd.DataFrame]]:
        known, power = _names()[name], name not in ("fuels", layout.PRICES)
        for file in self._files(name):
            read = read_series(file, names=known, as_power=power, options=self._reading)
            self._notes += [{"input": name, "status": "user", "note": n} for n in read.notes]
            strange = [column for column in read.values if column not in known]
            if strange and name not in ("flows", layout.PRICES):
                raise InputError(
                    f"{file}: {listed(strange)} is not a column of this table. Rename it like "
                    f"{known[0]}, or delete it. {_HELP}"
                )
            yield file, read.values

    def _whole_year(self, name: str, hours: pd.DatetimeIndex) -> pd.DataFrame:
        columns: dict[str, pd.Series] = {}
        for file, values in self._series(name):
            if len(lacking := hours.difference(values.index)):
                if lacking.isin(hours[_ENDS:-_ENDS]).any():
                    raise InputError(
                        f"{file} covers {values.index[0]:%Y-%m-%d} to {values.index[-1]:%Y-%m-%d}, "
                        f"but the back-test needs all of {hours[0].year}. Extend the file, or "
                        "change `backtest.year`."
                    )
                note = f"{file.name}: repeated the nearest hour for {len(lacking)} at the ends"
                logger.warning("%s.", note)
                self._notes.append({"input": name, "status": "user", "note": note})
            columns |= dict(values.reindex(hours, method="nearest").items())
        return pd.DataFrame(columns, hours)

    def _levels(self) -> pd.DataFrame:
        zones = read_zones()["reservoir_gwh"].dropna().index
        columns: dict[str, pd.Series] = {}
        for file in self._files("levels"):
            optional = dict.fromkeys(zones, nan)
            table = read_table(
                file, numbers=["year", "week"], optional=optional, options=self._reading
            )
            try:
                ends = week_ends(table["year"].astype(int), table["week"].astype(int))
            except ValueError as error:
                raise InputError(f"{file}: {error}. Use ISO years and weeks.") from None
            if ends.has_duplicates:
                raise InputError(f"{file} has a week twice. Keep one row for each.")
            columns |= dict(table[zones].set_axis(ends).dropna(axis=1, how="all").items())
        return pd.DataFrame(columns).reindex(columns=zones).sort_index()

    def _installed(self) -> pd.Series:
        sizes: dict[tuple[str, str], float] = {}
        for file in self._files("installed"):
            keys = ["zone", "carrier"]
            table = read_table(file, text=keys, numbers=["capacity"], options=self._reading)
            table = table.assign(
                zone=table["zone"].str.upper(), carrier=table["carrier"].str.lower()
            )
            known = table["zone"].isin(read_zones().index) & table["carrier"].isin(layout.INSTALLED)
            if (wrong := ~known | table.duplicated(keys) | (table["capacity"] < 0)).any():
                zone, carrier = table[wrong].iloc[0][keys]
                raise InputError(
                    f"{file}: the row of {zone} {carrier} is unknown, repeated or negative. Give "
                    f"each zone one row for any of {', '.join(layout.INSTALLED)}."
                )
            sizes |= table.set_index(keys)["capacity"].to_dict()
        return pd.Series(sizes)

    def _provenance(self) -> pd.DataFrame:
        columns, parts = LAYOUTS["provenance"], []
        files = self._files("provenance")
        for file in files:
            parts.append(read_table(file, text=columns.text, optional=columns.optional))
        told = {file.parent for file in files}
        own = [
            {"input": "observed tables", "status": "user", "source": str(folder)}
            for folder in self._folders
            if folder not in told
        ]
        return pd.concat([*parts, pd.DataFrame([*own, *self._notes])], ignore_index=True)

    def record(self, year: int | None = None) -> Record:
        """All but the prices, of `year` or else of the year in the middle of the load."""
        if year is None:
            times = next(self._series("load"))[1].index
            year, self._notes = times[len(times) // 2].year, []
        series = {name: self._whole_year(name, hours_of(year)) for name in layout.SERIES}
        record = Record(
            **series,
            levels=self._levels(),
            installed=self._installed(),
            provenance=self._provenance(),
        )
        if problems := list(_problems(record)):
            raise InputProblems(problems, f"The observed tables in {self._folders[-1]} have")
        return record

    def reserves(self) -> list[Path]:
        """The file of observed reserve markets, if there is one."""
        return self._files(layout.RESERVES)[-1:]

    def prices(self, hours: pd.DatetimeIndex) -> pd.DataFrame:
        """EUR/MWh by zone, for the comparison alone. They need not cover the year."""
        columns: dict[str, pd.Series] = {}
        for _, values in self._series(layout.PRICES):
            columns |= dict(values.items())
        return pd.DataFrame(columns).reindex(hours).filter(items=_names()[layout.PRICES])


def _level_problems(record: Record) -> Iterator[str]:
    start, end = record.hours[0], record.hours[-1]
    for zone, level in record.levels.items():
        known = level.dropna().loc[start - _WEEKS_APART : end + _WEEKS_APART]
        marks = known.index.union(pd.DatetimeIndex([start, end]))
        size = 1e3 * record.zones["reservoir_gwh"].get(zone, nan)
        if (marks.diff() > _WEEKS_APART).any():
            yield f"levels: {zone} lacks over four weeks of {start.year}. Add them."
        elif known.min() < 0 or known.max() > _OVERFULL * size or known.max() < size / 100:
            yield f"levels: {zone} does not fit a reservoir of {size:,.0f} MWh. Give it in MWh."


def _problems(record: Record) -> Iterator[str]:
    zones, corridors = record.zones, read_corridors()
    lakes = read_zones()["reservoir_gwh"].dropna().index
    needed = {
        "load": read_zones().index.drop(MAY_BE_OUTSIDE),
        "generation": lakes + " hydro",
        "fuels": pd.Index(layout.FUELS[: None if MAY_BE_OUTSIDE in zones.index else -1]),
    }
    for name, columns in needed.items():
        if len(lacking := columns.difference(getattr(record, name).columns)):
            yield f"{name}: add a column for {listed(lacking)}."
    for zone in ("DE", "NL"):
        if not record.capacity(zone, "gas"):
            yield f"installed: add a row for {zone} gas."
    places = {*zones.index, *zones["country"]}
    for name in record.flows.columns.difference(corridors.index):
        start, _, end = name.partition("-")
        if f"{end}-{start}" in corridors.index:
            yield f"flows: name {name} {end}-{start}, and change its sign."
        elif not end or start not in (places if end in places else zones.index):
            yield f"flows: name {name} like DE-FR, with one of our zones first."
        elif {start, end} <= set(zones.index):
            yield f"flows: {name} is no corridor. Move it to `overrides.corridors`."
    if (record.ntc < 0).any(axis=None):
        yield "ntc: a limit is negative. Give both ways as positive MW."
    yield from _level_problems(record)

"""A user's recorded imbalances."""

import datetime as dt
import logging

import pandas as pd

from reserveflow.config.balancing import Recorded
from reserveflow.config.changes import in_utc
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading import SeriesFile, read_regions
from reserveflow.reading.series import NoValuesError
from reserveflow.system.names import require_known
from reserveflow.system.period import WEEK
from reserveflow.system.tables import System

logger = logging.getLogger(__name__)

KEY = "balancing.imbalance.recorded"
STEP = pd.Timedelta(minutes=15)


def _shortage(series: SeriesFile, name: str, source: Recorded) -> pd.Series:
    """One column with shortages positive. What the file says of its signs beats `positive`."""
    values = series.values[name]
    if name in series.signed:
        if source.positive == "surplus":
            logger.warning("%s gives its own signs, so `positive` is not used.", source.file)
        return values
    long_enough = len(values) * STEP >= pd.Timedelta(hours=WEEK)
    if long_enough and values.min() >= 0 and values.nunique() > 1:
        raise InputError(
            f"{source.file}: {(source.columns or {}).get(name, name)!r} is never negative in a "
            "week or more, so it seems to lack its sign. Give shortages and surpluses opposite "
            "signs, or add a column that says `deficit` or `surplus`."
        )
    return values if source.positive == "shortage" else -values


def read_shortages(
    source: Recorded,
    places: list[str],
    between: tuple[dt.datetime, dt.datetime],
    reading: Reading | None,
    *,
    key: str,
) -> pd.DataFrame:
    """MW of shortage by quarter-hour, with a column for each of `places` that the file has."""
    require_known(source.columns or (), places, "area or country", key)
    series = read_regions(
        source.file,
        columns=source.columns,
        names=places,
        step="15min",
        between=between,
        as_power=True,
        options=reading,
    )
    if unknown := [name for name in series.values if name not in places]:
        raise InputError(
            f"{source.file}: the column {unknown[0]!r} is no area or country of the system. "
            f"Rename it, or pick the columns with `columns` under `{key}`."
        )
    return pd.DataFrame({name: _shortage(series, name, source) for name in series.values})


def shift_of(source: Recorded, system: System) -> pd.Timedelta:
    """The file's time less the system's."""
    return pd.Timestamp(in_utc(source.start or system.times[0])) - system.times[0]


def read_recorded(
    source: Recorded, system: System, quarters: pd.DatetimeIndex, reading: Reading | None
) -> pd.DataFrame:
    """The shortages laid on the system's `quarters`, by area or country."""
    places = list(dict.fromkeys([*system.areas, *system.zones["country"]]))
    if (shift := shift_of(source, system)) % STEP:
        raise InputError(f"Config key `{KEY}`: `start` must be on a quarter of an hour.")
    wanted = quarters + shift
    remedy = f"set `start` under `{KEY}` to its time that stands for {system.times[0]} UTC."
    try:
        values = read_shortages(source, places, (wanted[0], wanted[-1] + STEP), reading, key=KEY)
    except NoValuesError as error:
        raise InputError(f"{error} If the file is of another year, {remedy}") from None
    if len(missing := wanted.difference(values.index)):
        raise InputError(f"{source.file} has no value for {missing[0]} UTC. Extend it, or {remedy}")
    return values.loc[wanted].set_axis(quarters)

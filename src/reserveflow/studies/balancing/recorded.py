"""A user's recorded imbalances, laid on the system's calendar."""

import logging

import pandas as pd

from reserveflow.config.balancing import Recorded
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading import SeriesFile, read_regions
from reserveflow.reading.series import NoValuesError
from reserveflow.system.names import require_known
from reserveflow.system.period import WEEK
from reserveflow.system.tables import System

logger = logging.getLogger(__name__)

KEY = "balancing.imbalance.recorded"
_STEP = pd.Timedelta(minutes=15)


def _shortage(series: SeriesFile, name: str, source: Recorded) -> pd.Series:
    """One column with shortages positive. What the file says of its signs beats `positive`."""
    values = series.values[name]
    if name in series.signed:
        if source.positive == "surplus":
            logger.warning("%s gives its own signs, so `positive` is not used.", source.file)
        return values
    long_enough = len(values) * _STEP >= pd.Timedelta(hours=WEEK)
    if long_enough and values.min() >= 0 and values.nunique() > 1:
        raise InputError(
            f"{source.file}: {(source.columns or {}).get(name, name)!r} is never negative in a "
            "week or more, so it seems to lack its sign. Give shortages and surpluses opposite "
            "signs, or add a column that says `deficit` or `surplus`."
        )
    return values if source.positive == "shortage" else -values


def read_recorded(
    source: Recorded, system: System, quarters: pd.DatetimeIndex, reading: Reading | None
) -> pd.DataFrame:
    """MW of shortage at `quarters`, with a column for each area or country in the file."""
    places = list(dict.fromkeys([*system.areas, *system.zones["country"]]))
    shift = pd.Timedelta(0)
    if source.start:
        start = pd.Timestamp(source.start)
        shift = (start.tz_convert(None) if start.tz else start) - system.times[0]
    if shift % _STEP:
        raise InputError(f"Config key `{KEY}`: `start` must be on a quarter of an hour.")
    require_known(source.columns or (), places, "area or country", KEY)
    wanted = quarters + shift
    remedy = f"set `start` under `{KEY}` to its time that stands for {system.times[0]} UTC."
    try:
        series = read_regions(
            source.file,
            columns=source.columns,
            names=places,
            step="15min",
            between=(wanted[0], wanted[-1] + _STEP),
            as_power=True,
            options=reading,
        )
    except NoValuesError as error:
        raise InputError(f"{error} If the file is of another year, {remedy}") from None
    values = series.values
    if unknown := [name for name in values if name not in places]:
        raise InputError(
            f"{source.file}: the column {unknown[0]!r} is no area or country of the system. "
            f"Rename it, or pick the columns with `columns` under `{KEY}`."
        )
    if len(missing := wanted.difference(values.index)):
        raise InputError(f"{source.file} has no value for {missing[0]} UTC. Extend it, or {remedy}")
    table = {name: _shortage(series, name, source).loc[wanted].to_numpy() for name in values}
    return pd.DataFrame(table, quarters)

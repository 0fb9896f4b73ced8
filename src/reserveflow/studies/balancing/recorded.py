"""A user's recorded imbalances, laid on the system's calendar."""

import pandas as pd

from reserveflow.config.balancing import Recorded
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading import read_series
from reserveflow.reading.series import NoValuesError
from reserveflow.system.names import require_known
from reserveflow.system.period import WEEK
from reserveflow.system.tables import System

KEY = "balancing.imbalance.recorded"
_STEP = pd.Timedelta(minutes=15)


def _require_signs(values: pd.DataFrame, file: str) -> None:
    """Some operators publish the size in one column, and the direction in another."""
    if len(values) * _STEP < pd.Timedelta(hours=WEEK):
        return
    for column, series in values.items():
        if series.min() >= 0 and series.nunique() > 1:
            raise InputError(
                f"{file}: {column!r} is never negative in a week or more, so it seems to lack its "
                "sign. Give shortages and surpluses opposite signs."
            )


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
        values = read_series(
            source.file,
            columns=list(dict.fromkeys(source.columns.values())) if source.columns else None,
            names=places,
            step="15min",
            between=(wanted[0], wanted[-1] + _STEP),
            as_power=True,
            options=reading,
        ).values
    except NoValuesError as error:
        raise InputError(f"{error} If the file is of another year, {remedy}") from None
    columns = source.columns or {name: name for name in values}
    if unknown := [name for name in columns if name not in places]:
        raise InputError(
            f"{source.file}: the column {unknown[0]!r} is no area or country of the system. "
            f"Rename it, or pick the columns with `columns` under `{KEY}`."
        )
    if len(missing := wanted.difference(values.index)):
        raise InputError(f"{source.file} has no value for {missing[0]} UTC. Extend it, or {remedy}")
    _require_signs(values, source.file)
    sign = 1.0 if source.positive == "shortage" else -1.0
    table = {name: sign * values.loc[wanted, column].to_numpy() for name, column in columns.items()}
    return pd.DataFrame(table, quarters)

"""A system's series at another length of step."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.system.period import HOUR
from reserveflow.system.tables import SERIES, System


def with_series(system: System, change: Callable[[pd.DataFrame], pd.DataFrame]) -> System:
    """`system` with `change` applied to each of its series."""
    return replace(
        system,
        hydrologies={name: change(table) for name, table in system.hydrologies.items()},
        **{name: change(getattr(system, name)) for name in SERIES},
    )


def in_hours(system: System) -> System:
    """Each hour's mean."""
    return system if system.per_hour == 1 else with_series(system, lambda t: t.resample("h").mean())


def _shaped(table: pd.DataFrame, per_hour: int) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The columns that are constant in every hour, lines through their middles, and those means."""
    held = table.loc[:, (table == table.groupby(table.index.floor("h")).transform("first")).all()]
    places, middles = np.arange(len(held)), np.arange(0, len(held), per_hour) + (per_hour - 1) / 2
    lines = held.apply(lambda column: np.interp(places, middles, column.to_numpy()[::per_hour]))
    return held, lines, lines.groupby(lines.index.floor(HOUR)).transform("mean")


def interpolated(system: System, carriers: list[str]) -> System:
    """Hourly load, and the availability of `carriers`, shaped within the hour at the same mean.

    A series that already varies within the hour stays as it is.
    """
    if system.per_hour == 1:
        return system
    load, availability = system.load.copy(), system.availability.copy()
    held, lines, means = _shaped(load, system.per_hour)
    load[held.columns] = lines + held - means
    weather = system.units.index[system.units["carrier"].isin(carriers)]
    names = availability.columns.intersection(weather).difference(system.must_run.columns)
    held, lines, means = _shaped(availability[names], system.per_hour)
    swing = lines - means
    hour = swing.groupby(swing.index.floor(HOUR))
    room = np.minimum(held / -hour.transform("min"), (1 - held) / hour.transform("max"))
    availability[held.columns] = (held + swing * room.abs().clip(upper=1).fillna(0)).clip(0, 1)
    return replace(system, load=load, availability=availability)

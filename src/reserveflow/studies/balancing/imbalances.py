"""Imbalances by quarter-hour and zone: seeded per area or recorded, and shared by demand."""

import zlib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reserveflow.config.balancing import Imbalance, Measured, Size
from reserveflow.config.common import Carriers
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.solver.problem import Floats
from reserveflow.studies.balancing.week import by_quarter, quarter_hours, split_weeks
from reserveflow.studies.common.noise import autoregressive
from reserveflow.system.imbalance_growth import base_variance, grown, weather_variance
from reserveflow.system.names import require_known
from reserveflow.system.period import QUARTERS
from reserveflow.system.recorded import KEY, read_recorded
from reserveflow.system.tables import System, sum_by
from reserveflow.workflow.paths import DATA

_MEASURED = "balancing.imbalance.measured"


@dataclass(frozen=True)
class Imbalances:
    """MW, positive for a shortage."""

    by_zone: pd.DataFrame
    sources: pd.Series
    """Where each area's series comes from."""


def built_in_measurements(system: System) -> dict[str, Measured]:
    """Those of the areas and countries that `system` has."""
    table = pd.read_csv(DATA / "balancing" / "imbalances.csv", index_col="name")
    table = table[table.index.isin([*system.areas, *system.zones["country"]])]
    return {
        str(name): Measured(
            std=row["std"],
            persistence=row["persistence"],
            size=Size(**row[list(Size.model_fields)]) if pd.notna(row["load"]) else None,
        )
        for name, row in table.iterrows()
    }


def _without_weather(system: System, name: str, measured: Measured) -> Measured:
    if measured.size is None:
        return measured
    load = system.mean_load[zones_of(system, name)].sum()
    return measured.model_copy(
        update={"std": base_variance(measured.std, measured.size, load) ** 0.5}
    )


def zones_of(system: System, name: str) -> pd.Index:
    """The zones of the area `name`, or else of that country."""
    return system.zones.index[system.zones["area" if name in system.areas else "country"] == name]


def demand_shares(system: System, zones: pd.Index) -> pd.Series:
    """Each zone's part of their demand over all hours; equal parts if they have none."""
    demand = system.load[zones].mean().clip(lower=0)
    return demand / demand.sum() if demand.any() else demand + 1 / len(zones)


def area_processes(
    system: System, settings: Imbalance, measured: dict[str, Measured]
) -> pd.DataFrame:
    """Each area's `std` and `persistence`, without the wind part.

    Areas are independent, so a country's variance, less that of its measured areas, is shared
    among its other areas by demand.
    """
    zones = system.zones
    require_known(measured, [*system.areas, *zones["country"]], "area or country", _MEASURED)
    variance = settings.spread**2 * system.load[zones.index].mean().clip(lower=0)
    persistence = pd.Series(settings.persistence, zones.index)
    fixed = zones.index[:0]
    for name in sorted(measured, key=lambda name: name not in system.areas):
        own, given = zones_of(system, name), measured[name]
        left, rest = given.std**2 - variance[own.intersection(fixed)].sum(), own.difference(fixed)
        if left < 0 or rest.empty:
            raise InputError(
                f"Config key `{_MEASURED}`: the figures for the areas of {name} leave no room for "
                "its own. Change theirs too, or leave it out."
            )
        variance[rest] = left * demand_shares(system, rest)
        if given.persistence is not None:
            persistence[rest] = given.persistence
        fixed = fixed.union(rest)
    area = zones["area"]
    table = {
        "std": variance.groupby(area).sum() ** 0.5,
        "persistence": persistence.groupby(area).mean(),
    }
    return pd.DataFrame(table).loc[system.areas]


def _noise(system: System, persistence: Floats | float, seed: int, stream: int) -> Floats:
    """x(t) = r x(t-1) + sqrt(1 - r^2) e(t), with r^4 = persistence, for all quarter-hours

    Each area draws from its own name, so that other areas do not change its series.
    """
    seeds = ([seed, stream, zlib.crc32(area.encode())] for area in system.areas)
    count = QUARTERS * len(system.times)
    shocks = np.column_stack([np.random.default_rng(s).standard_normal(count) for s in seeds])
    return autoregressive(shocks, persistence ** (1 / QUARTERS))


def seeded(
    system: System,
    hours: pd.DatetimeIndex,
    settings: Imbalance,
    *,
    processes: pd.DataFrame,
    carriers: Carriers,
    scaled: bool,
) -> pd.DataFrame:
    """std x(t) + wind_left wind_error wind(t) y(t) by area, less each week's mean.

    If `scaled`, it is sqrt(std^2 + the variance from the hour's wind and sun) x(t). A mean would be
    energy bought or sold, and in a few weeks it would swamp the cost of balancing.
    """
    area, std = system.zones["area"], processes["std"].to_numpy()
    base = _noise(system, processes["persistence"].to_numpy(), settings.seed, 0)
    if scaled:
        weather = sum_by(weather_variance(system, carriers), area, system.areas).to_numpy()
        values = np.sqrt(std**2 + by_quarter(weather)) * base
    else:
        turbines = system.units.index[system.units["carrier"].isin(carriers.wind)]
        power = (system.available(system.times) * system.capacity)[turbines]
        output = sum_by(power, system.units["zone"].map(area), system.areas)
        wind_std = settings.wind_left * settings.wind_error * by_quarter(output.to_numpy())
        values = std * base + wind_std * _noise(system, settings.wind_persistence, settings.seed, 1)
    table = pd.DataFrame(values, quarter_hours(system.times), system.areas)
    weeks = (table.loc[quarter_hours(week)] for week in split_weeks(hours))
    return pd.concat([week - week.mean() for week in weeks])


def build_imbalances(
    system: System,
    hours: pd.DatetimeIndex,
    settings: Imbalance,
    *,
    carriers: Carriers,
    built_in: bool,
    scaled: bool = False,
    reading: Reading | None = None,
) -> Imbalances:
    """The imbalances in `hours`. A recorded series replaces the process, wind part included."""
    measured = (built_in_measurements(system) if built_in else {}) | settings.measured
    if scaled:
        measured = {name: _without_weather(system, name, own) for name, own in measured.items()}
    processes = area_processes(system, settings, measured)
    by_area = seeded(system, hours, settings, processes=processes, carriers=carriers, scaled=scaled)
    by_zone = pd.DataFrame(0.0, by_area.index, system.zones.index)
    sources, recorded = pd.Series("seeded", system.areas), system.zones.index[:0]

    def share(name: str, series: pd.Series) -> pd.Index:
        zones = zones_of(system, name)
        by_zone[zones] = np.outer(series, demand_shares(system, zones))
        return zones

    for area, series in by_area.items():
        share(area, series)
    for source in settings.recorded:
        for name, series in read_recorded(source, system, by_area.index, reading).items():
            zones = share(
                name, grown(series, source.size, system, zones_of(system, name), carriers)
            )
            if len(twice := recorded.intersection(zones)):
                raise InputError(f"Config key `{KEY}`: two series cover {twice[0]}. Keep one.")
            recorded = recorded.union(zones)
            sources[system.zones["area"][zones].unique()] = source.file
    return Imbalances(by_zone, sources)


def imbalance_table(system: System, imbalances: Imbalances) -> pd.DataFrame:
    """Each area's series in figures."""
    series = sum_by(imbalances.by_zone, system.zones["area"], system.areas)
    centred = series - series.mean()
    variance = (centred**2).mean()
    later = centred.reindex(centred.index + pd.Timedelta(hours=1)).to_numpy()
    table = {
        "source": imbalances.sources,
        "mean": series.mean(),
        "std": variance**0.5,
        "persistence": (centred * later).mean() / variance.where(variance > 0),
        "lowest": series.min(),
        "highest": series.max(),
    }
    return pd.DataFrame(table).reset_index()

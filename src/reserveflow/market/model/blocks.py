"""Reserve blocks: the steps through which a product is bought as one."""

import numpy as np
import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.config.products import Product
from reserveflow.errors import InputError
from reserveflow.market.model.borders import areas_in
from reserveflow.system.period import DAY, spans
from reserveflow.system.tables import System


def block_hours(system: System, name: str, product: Product) -> pd.Series:
    """By area. Without blocks, it is the length of a step."""
    hours = pd.Series(product.block_hours or 0.0, system.areas)
    for place, own in sorted(product.block_hours_in.items(), key=lambda e: e[0] in system.areas):
        hours[areas_in(system, [place], f"products.{name}.block_hours_in")] = own or 0.0
    return hours.clip(lower=1 / system.per_hour)


def block_starts(
    system: System, settings: CaseSettings, hours: pd.Series, timezone: str | None
) -> pd.DataFrame:
    """Steps x areas: the position among the system's steps at which each step's block begins.

    Blocks count from midnight in `timezone`, or else from the start of the period.
    """
    times, first = system.times, spans(system.times, settings.period)[0][0]
    clock = times - first
    if timezone:
        clock = times.tz_localize("UTC").tz_convert(timezone).tz_localize(None) - pd.Timestamp(0)
    steps = np.asarray(clock // pd.Timedelta(minutes=settings.period.minutes))[:, None]
    number, passed = np.divmod(steps, (hours * system.per_hour).round().to_numpy(int))
    begins = np.diff(number, axis=0, prepend=number[:1]) != 0
    begins |= (passed == 0) & (hours <= 1).to_numpy()  # the hour that autumn has twice
    positions = np.arange(len(times))[:, None]
    starts = np.maximum.accumulate(np.where(begins, positions, -passed[:1]))
    return pd.DataFrame(starts, times, hours.index)


def require_look_ahead(system: System, settings: CaseSettings, name: str, at: pd.DataFrame) -> None:
    """The window that buys a block must see all of it, or the next might fail to hold it."""
    day, starts, needed = DAY * system.per_hour, at.to_numpy(), 0
    for stretch in spans(system.times, settings.period):
        for first in system.times.get_indexer(stretch[day::day]):
            needed = max(needed, (starts[first : first + day] < first).sum(axis=0).max())
    if (hours := -(-needed // system.per_hour)) > settings.operation.look_ahead:
        raise InputError(
            f"products.{name}: a block in local time runs {hours} h past the end of a day in "
            f"UTC. Set `operation.look_ahead` to at least {hours}."
        )

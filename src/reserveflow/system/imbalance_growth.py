"""How an area's imbalances grow with its load, wind and sun.

variance = base x load + PER_MW[wind] x wind + PER_MW[solar] x solar

The errors of many sites are taken as independent, so their variances add up.
"""

import pandas as pd

from reserveflow.config.balancing import Size
from reserveflow.config.common import Carriers
from reserveflow.system.tables import System, sum_by

PER_MW = {"wind": 1.6, "solar": 9.5}
"""MW of variance per MW of output: Germany's area control error of 2019, squared and regressed on
its wind and solar output in each quarter-hour. Assumption: the same holds elsewhere and later."""


def weather_variance(system: System, carriers: Carriers) -> pd.DataFrame:
    """Hours x zones, from the available wind and solar power."""
    units = system.units
    weight = sum(v * units["carrier"].isin(getattr(carriers, kind)) for kind, v in PER_MW.items())
    power = system.available(system.times) * system.capacity
    return sum_by(power * weight, units["zone"], system.zones.index)


def base_variance(std: float, then: Size, load: float) -> float:
    """What wind and sun did not explain of a measured `std`, grown to today's `load`."""
    weather = sum(variance * getattr(then, kind) for kind, variance in PER_MW.items())
    return max(std**2 - weather, 0.0) * load / then.load


def grown(
    series: pd.Series, then: Size | None, system: System, zones: pd.Index, carriers: Carriers
) -> pd.Series:
    """A recorded series, scaled from the area's size `then` to that of `zones` in the system."""
    std = series.std(ddof=0)
    if then is None or not std:
        return series
    variance = base_variance(std, then, system.mean_load[zones].sum())
    variance += weather_variance(system, carriers)[zones].mean().sum()
    return series * variance**0.5 / std

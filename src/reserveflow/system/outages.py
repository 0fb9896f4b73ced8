"""Outages from the config, as hourly NTCs and availability."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.config.changes import Outage
from reserveflow.errors import InputError
from reserveflow.system.names import require_known
from reserveflow.system.period import HOUR
from reserveflow.system.tables import WAYS, System


def _left(system: System, outage: Outage, key: str) -> pd.Series:
    """The share of the capacity in each step. A step that the outage touches is out."""
    (start, end), times = outage.span, system.times
    out = (times + HOUR / system.per_hour > start) & (times < end)
    if not out.any():
        raise InputError(
            f"Config key `{key}`: it lies outside the system's series, which cover "
            f"{times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d}. Give dates on that calendar."
        )
    return pd.Series(np.where(out, outage.available, 1.0), times)


def apply_outages(system: System, outages: dict[str, Outage | None]) -> System:
    """Outages that overlap multiply, and what must run falls with what is available."""
    for name, outage in outages.items():
        if outage is None:
            continue
        key = f"overrides.outages.{name}"
        left, times = _left(system, outage, key), system.times
        if corridor := outage.corridor:
            require_known([corridor], system.corridors.index, "corridor", key)
            cut = {f"{corridor} {way}": left * system.limits(way, times)[corridor] for way in WAYS}
            system = replace(system, ntc=system.ntc.assign(**cut))
        elif unit := outage.unit:
            require_known([unit], system.units.index, "row of units", key)
            availability, must_run = system.availability.copy(), system.must_run.copy()
            availability[unit] = left * availability.get(unit, 1.0)
            if unit in must_run:
                must_run[unit] = must_run[unit].clip(upper=availability[unit])
            system = replace(system, availability=availability, must_run=must_run)
    return system

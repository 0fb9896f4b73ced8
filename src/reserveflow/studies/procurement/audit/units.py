"""Checks of units: limits, commitment from day to day, minimum times and ramps."""

import numpy as np
import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit.offers import spinning_up
from reserveflow.studies.procurement.audit.saved import Evidence


def _always_online(e: Evidence) -> pd.Series:
    units = e.system.units
    return (units["p_min"] == 0) & (units["fixed_cost"] == 0) & (units["start_cost"] == 0)


def _change(e: Evidence, table: pd.DataFrame, name: str = "") -> pd.DataFrame:
    return table - e.previous(table, table, name)


def unit_limits(e: Evidence) -> float:
    units, output, running = e.system.units, e.units("p"), e.units("online") * e.available
    return worst(
        output + spinning_up(e) - running * units["p_max"],
        running * units["p_min"] - output + e.reserve("units", "down"),
    )


def must_run(e: Evidence) -> float:
    """Downward reserve comes on top of the output that must run."""
    units = e.system.units
    least = e.hourly(units["count"] * 0, e.system.must_run) * units["count"] * units["p_max"]
    return worst(least - e.units("p") + e.reserve("units", "down"))


def commitment(e: Evidence) -> float:
    """Counts are possible and whole where asked, and every start is paid, across midnight too."""
    online, start, count = e.units("online"), e.units("start"), e.system.units["count"]
    unpaid = _change(e, online, "online").clip(lower=0) - start
    whole = e.settings["commitment"] == "integer"
    return worst(
        -online,
        online - count,
        (count - online).loc[:, _always_online(e)],
        unpaid if e.settings["operation"]["ramps"] else abs(unpaid),
        *(abs(table - table.round()) for table in (online, start) if whole),
    )


def minimum_times(e: Evidence) -> float:
    online, start = e.units("online"), e.units("start")
    stop = start - _change(e, online, "online")

    def recent(events: pd.Series, hours: float) -> pd.Series:
        window = events.groupby(e.piece).rolling(
            max(int(np.ceil(hours / e.step)), 1), min_periods=1
        )
        return window.sum().droplevel(0)

    excesses = []
    for name, unit in e.system.units[~_always_online(e)].iterrows():
        excesses.append(recent(start[name], unit["min_up_time"]) - online[name])
        excesses.append(recent(stop[name], unit["min_down_time"]) + online[name] - unit["count"])
    return worst(*excesses)


def ramps(e: Evidence) -> float:
    units, online, start = e.system.units, e.units("online"), e.units("start")
    ramp = e.step * units["ramp_limit"] * units["p_max"]
    step = np.maximum(ramp, units["p_min"])
    rise = _change(e, e.units("p"), "output")
    gained = _change(e, e.available) * units["count"] * units["p_max"]
    steady, stop = (online - start) * ramp, start - _change(e, online, "online")
    limited = units["ramp_limit"] < (
        1 / e.step if e.settings["operation"].get("ramps_within_hour") else 1
    )
    return worst(
        (rise - steady - start * step - gained.clip(lower=0)).loc[:, limited],
        (-rise - steady - stop * step + gained.clip(upper=0)).loc[:, limited],
    )

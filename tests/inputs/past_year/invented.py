"""The observed tables of an invented year, in round figures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.config.load import load_config
from reserveflow.inputs.past_year.build import build_backtest
from reserveflow.inputs.past_year.record import Record, read_corridors, read_zones
from reserveflow.inputs.series.profile import hours_of

YEAR = 2022
HOURS = hours_of(YEAR).rename("time")
ZONES = read_zones()
LAKES = ZONES["reservoir_gwh"].dropna()
DAY = pd.Series(np.where((HOURS.hour >= 6) & (HOURS.hour < 18), 1.0, -1.0), HOURS)
"""1 by day and -1 by night."""
PRICES = pd.DataFrame({"DE": 80 + 20 * DAY, "NO2": 50.0})
PAST_INFLOW = pd.DataFrame(
    1000.0,
    pd.MultiIndex.from_product([[2000], range(1, 53)], names=["year", "week"]),
    ZONES["node"].unique(),
)


def invented(**changes):
    """Each zone has a load of 1 GW. The reservoirs stay half full, and make 800 MW."""
    generation = {f"{zone} hydro": 800 + 300 * DAY for zone in LAKES.index}
    generation |= {"DE wind": 400 - 200 * DAY, "DE gas": 500 + 100 * DAY, "DE biofuel": 50.0}
    weeks = pd.date_range(f"{YEAR - 1}-12-27", periods=55, freq="7D")
    sizes = {(zone, "gas"): 4000.0 for zone in ("DE", "NL", "GB")}
    record = Record(
        load=pd.DataFrame(1000.0, HOURS, list(ZONES.index)),
        generation=pd.DataFrame(generation),
        flows=pd.DataFrame(dict.fromkeys([*read_corridors().index, "DE-FR"], 100 + 400 * DAY)),
        ntc=pd.DataFrame({"SE1-SE2 forward": 3000.0}, HOURS),
        fuels=pd.DataFrame({"gas": 20.0, "coal": 69.8, "co2": 10.0, "british_co2": 30.0}, HOURS),
        levels=pd.DataFrame(dict(500.0 * LAKES), weeks),
        installed=pd.Series(sizes | {("DE", "battery"): 200.0}),
        provenance=pd.DataFrame([{"input": "all", "status": "assumed", "source": "invented"}]),
    )
    return replace(record, **changes)


def calibration(**changes):
    return load_config({"calibration": changes}).calibration


def built(record=None, **changes):
    return build_backtest(record or invented(), PAST_INFLOW, calibration(**changes))

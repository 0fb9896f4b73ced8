"""Where each input of a back-test comes from."""

import pandas as pd

from reserveflow.inputs.common.tables import with_licences
from reserveflow.inputs.past_year import source_ids as ids
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER

_ROWS = [
    ("load", "measured", ids.NORWEGIAN_LOAD, "NO1 to NO5"),
    ("load", "measured", ids.SWEDISH_LOAD, "SE1 to SE4"),
    ("load", "measured", ids.CONSUMPTION, "Finland; Denmark, split in fixed shares"),
    ("load", "measured", ids.GERMAN_LOAD, "Germany"),
    ("load", "measured", ids.DUTCH_LOAD, "the Netherlands"),
    ("load", "derived", ids.BRITISH_GRID, "Britain, with the year's statistical difference"),
    ("wind, solar and nuclear", "measured", MEASURED_WEATHER, "by hour, with gaps filled"),
    ("heat-led plant, biofuel, rivers", "derived", MEASURED_WEATHER, "weekly or yearly means"),
    ("zonal shares and turbines", "derived", ids.ZONAL_OUTPUT, "mean and highest output"),
    ("trade with neighbours", "measured", ids.SWEDISH_FLOWS, "Poland and Lithuania"),
    *(("trade with neighbours", "measured", source, "Germany's") for source in ids.GERMAN_TRADE),
    ("trade with neighbours", "measured", ids.BRITISH_GRID, "France and Ireland"),
    ("trade with neighbours", "derived", ids.PRODUCTION, "Russia and Estonia, by difference"),
    ("trade with neighbours", "derived", ids.DUTCH_BALANCE, "Belgium, by month"),
    ("NTCs", "measured", ids.SWEDISH_NTC, "Sweden's borders, by hour"),
    ("NTCs", "assumed", "data/backtest/corridors.csv", "the others are constant"),
    *(
        ("inflow", "derived", source, "weekly hydro output and the change in the reservoirs")
        for source in (ids.NORWEGIAN_FILLING, ids.NORDIC_LEVELS, ids.ZONAL_LEVELS)
    ),
    ("past inflow", "derived", ids.WEEKLY_INFLOW, "1983 to 2015"),
    ("fuel and CO2 prices", "measured", ids.FUEL_PRICES, "gas, coal and CO2 by day"),
    ("exchange rate", "measured", ids.EXCHANGE_RATES, "by month"),
    ("fossil capacity", "measured", MEASURED_WEATHER, "installed at the start of the year"),
    ("fossil efficiency", "assumed", "data/backtest/fleet.csv", ""),
    ("requirements", "assumed", "Torhaug (2018), Table 3.4", ""),
    ("calibrated parameters", "derived", "config: calibration, water", "fitted to 2018"),
]


def provenance(year: int) -> pd.DataFrame:
    return with_licences(
        [
            (name, status, source.format(year, year + 1), note)
            for name, status, source, note in _ROWS
        ]
    )

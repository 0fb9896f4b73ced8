"""Where the observed tables of each year come from."""

import pandas as pd

from reserveflow.inputs.common.tables import with_licences
from reserveflow.inputs.past_year.published import source_ids as ids
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER

_EARLY = [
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
    ("fuel and CO2 prices", "measured", ids.FUEL_PRICES, "gas, coal and CO2 by day"),
    ("exchange rate", "measured", ids.EXCHANGE_RATES, "by month"),
    ("fossil capacity", "measured", MEASURED_WEATHER, "installed at the start of the year"),
]


def _recent(year: int) -> list[tuple[str, str, str, str]]:
    """The first file stands for a source that has several."""
    forecast, solar, wind, british = (
        ids.monthly(start, year)[0]
        for start in (ids.LOAD_FORECAST, ids.DUTCH_SOLAR, ids.DUTCH_WIND, ids.BRITISH_GENERATION)
    )
    levels = (ids.NORWEGIAN_LEVELS, ids.SWEDISH_LEVELS.format("SE"), ids.FINNISH_LEVELS)
    return [
        ("load", "measured", ids.NORDIC_LOAD.format("NO"), "Norway, Sweden and Finland"),
        ("load", "derived", forecast, "the shares of the Norwegian and Swedish zones"),
        ("load", "measured", ids.DANISH_LOADS["DK1"], "Denmark"),
        ("load", "measured", ids.continental_load("DE", year), "Germany and the Netherlands"),
        ("load", "derived", ids.DUTCH_BALANCE, "Dutch monthly load, fuels, wind and solar"),
        ("load", "derived", ids.BRITISH_DEMAND, "Britain, with embedded wind and solar"),
        ("generation", "measured", ids.NORDIC_GENERATION.format("NO"), "Nordic, by type"),
        ("generation", "measured", ids.generation("DE", year), "DE, NL, DK1, DK2, NO2 and SE4"),
        ("generation", "measured", british, "Britain"),
        ("generation", "derived", solar, "Dutch solar, an estimate"),
        ("generation", "derived", wind, "Dutch onshore wind, an estimate"),
        ("flows", "measured", ids.NORDIC_FLOWS.format("NO1"), "Nordic borders, physical"),
        ("flows", "measured", ids.KONTI_SKAN, "SE3 to DK1, physical"),
        ("flows", "measured", ids.german_schedules("FR", year)[0], "Germany's borders, scheduled"),
        ("flows", "measured", ids.DUTCH_FLOWS[0], "Dutch borders, physical"),
        ("NTCs", "measured", ids.DANISH_NTC["DK1-DE"], "DK1 to Germany and the Netherlands"),
        *(("reservoir levels", "measured", source, "by week") for source in levels),
        ("fuel prices", "measured", ids.FUTURES, "gas and coal, front month"),
        ("CO2 prices", "measured", ids.ALLOWANCES, "EU and British allowances"),
        ("exchange rate", "measured", ids.EXCHANGE_RATES, "by month"),
        ("fossil capacity", "measured", ids.capacity("DE", year), "Germany and the Netherlands"),
        ("batteries, British plant", "assumed", "data/backtest/installed.csv", ""),
    ]


def provenance(year: int) -> pd.DataFrame:
    rows = _EARLY if year in ids.EARLY_YEARS else _recent(year)
    return with_licences(
        [(name, status, source.format(year, year + 1), note) for name, status, source, note in rows]
    )

"""The downloads behind a back-test. The workflow reads this without pandas."""

from reserveflow.inputs.past_year.layout import area_code
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER, catalogue

EARLY_YEARS = (2017, 2018)
PRICED_RECENT_YEAR = 2024

CONSUMPTION = "mijautanj/EPF/data/consumptionCountries/consumption-per-country_{}_hourly.xls"
PRODUCTION = "mijautanj/EPF/data/productionCountries/production-per-country_{}_hourly.xls"
NORWEGIAN_LOAD = "Itera/load-forecasting/data/NordPool/merged_data/train_set.csv"
SWEDISH_LOAD = "reventhtv/sweden-electricity-consumption/RawData/consumption-se-areas_{}_hourly.csv"
DUTCH_LOAD = (
    "Jeltebommel/flexpower_sim/data/Total Load - Day Ahead _ Actual_{}01010000-{}01010000.csv"
)
GERMAN_LOAD = (
    "ProKoMoProject/Enhancing-Energy-System-Models-Using-Better-Load-Forecasts/01_data/"
    "Load_DayAheadForecastAndActual_DL-LU_2016to2019.xlsx"
)
BRITISH_GRID = "RamiKrispin/UKgrid/data/UKgrid.rda"
SWEDISH_NTC = "Bergaren/master_thesis/data/elspot_dayahead/elspot-capacities-se_{}_hourly.csv"
SWEDISH_FLOWS = "Bergaren/master_thesis/data/elspot_dayahead/elspot-flow-se_{}_hourly.csv"
GERMAN_TRADE = tuple(
    f"LE-KIT/BDA/data/Produktion und Infrastruktur/Kommerzieller_Au_enhandel_{span}_1.csv"
    for span in ("201506010000_201706012359", "201706020000_201906022359")
)
DUTCH_BALANCE = (
    "nlparzival/KIIRA-PAY/data/cbs-data/data/complete/energie/84575ENG/84575ENG_full_data.csv"
)
NORWEGIAN_FILLING = "mstromsnes/inf358/data/{}/hydro_reservoir.csv"
NORDIC_LEVELS = "mijautanj/EPF/data/hydroReservoir/hydro-reservoir_{}_weekly.xls"
ZONAL_LEVELS = (
    "vttresearch/north_european_model/timeseries/Basic_processing/Hydro/Reservoir_levels/input/"
    "ts_reservoir_level.csv"
)
ZONAL_OUTPUT = "ElisNycander/nordic_model/Data/gen_stats.xlsx"
FUEL_PRICES = (
    "BTU-EnerEcon/Electricity_price_forecasting_with_fundamental_model_input/"
    "Econometric Models/Input data/EPF_2015-2020.xlsx"
)
EXCHANGE_RATES = "datasets/exchange-rates/data/monthly.csv"

NORWEGIAN_FLOWS = "mstromsnes/inf358/data/2018/elspot-flow-no_2018_hourly.csv"
NORWEGIAN_FLOWS_YEAR = 2018
NORDIC_PRICES = "MCRen88/dsnd-capstone/data/elspot-prices_{}_hourly_eur.csv"
GERMAN_PRICES = tuple(
    f"LE-KIT/BDA/data/strompreise/DE_Großhandelspreise_{span}_1.csv"
    for span in ("201506010000_201706012359", "201706010000_201906012359")
)
BRITISH_PRICES = (
    "sdwhardy/cordoba.jl/test/data/input/scenarios/time series data_w_BE/Based_on_{}_prices/"
    "UK_0.csv"
)

_NORDIC = "jariikonen/predict_np_spot_prices/data"
NORDIC_LOAD = _NORDIC + "/preprocessed/load_{}_2020-01-01--2025-11-30.pqt"
NORDIC_GENERATION = _NORDIC + "/preprocessed/generation_per_prod_type_{}_2020-01-01--2025-11-30.pqt"
NORDIC_GENERATION_OF = ("NO", "NO4", "SE", "SE1", "SE3", "FI")
NORDIC_FLOWS = _NORDIC + "/entsoe/physical_flows_{}_2020-01-01--2025-11-30.pqt"
NORDIC_FLOWS_OF = ("NO1", "NO2", "NO4", "NO5", "SE2", "SE4", "FI")
SWEDISH_LEVELS = (
    _NORDIC + "/entsoe/water_reservoirs_and_hydro_storage_{}_2019-12-29--2025-11-30.pqt"
)
SWEDISH_LEVELS_OF = ("SE", "SE1", "SE3")
NORWEGIAN_LEVELS = "Aleksandersenmartin/electricity_forecast/data/raw/reservoir_nve_all.parquet"
FINNISH_LEVELS = "Jstavik/pp-dashboard/data/history/hydro_reservoirs.csv"
GENERATION_OF = ("DE", "NL", "DK1", "DK2", "NO2", "SE4")
GERMAN_BORDERS = ("AT", "BE", "CH", "CZ", "FR", "PL", "NL", "DK1", "DK2")
DUTCH_FLOWS = tuple(
    "banzuzi-carioni/cross-border-electricity-flow-prediction/feature_pipeline/data/"
    f"NL_{way}_flow.csv"
    for way in ("export", "import")
)
_DANISH = "yahei-DTU/day_ahead_v2/data/"
DANISH_LOADS = {
    zone: f"{_DANISH}Total Load - Day Ahead _ Actual_{{}} - {zone}.csv" for zone in ("DK1", "DK2")
}
DANISH_NTC = {
    f"DK1-{end[:2]}": f"{_DANISH}Forecasted Transfer Capacities - Day Ahead_{{}} - DK1 to {end}.csv"
    for end in ("DE-LU", "NL")
}
KONTI_SKAN = _DANISH + "Cross-Border Physical Flow_{} - DK1 to SE3.csv"
BRITISH_DEMAND = "Saptaparnineogi/BESSPriceForecasting/data/demanddata_{}.csv"
FUTURES = (
    "Aleksandersenmartin/electricity_forecast/data/raw/"
    "commodity_yfinance_2020-01-01_2026-02-22.parquet"
)
ALLOWANCES = "g-dolphin/WorldCarbonPricingDatabase/_raw/price/_icap/icap_prices_20260322.csv"
RECENT_BRITISH_PRICES = "devipramita/Wind_Farm_Curtailment/imrp_actuals.csv"

GERMAN_AFRR = "julienjomaux/German-aFRR-2025/aFRR2024.csv"
SWEDISH_RESERVES = "tunaftw/electricity-price/Resultat/marknadsdata/mimer/{}/2024.csv"
SWEDISH_RESERVE_NAMES = {"afrr": "afrr", "mfrr": "mfrr_cm"}
_NUCS = "haakonnh/mfrr_activation_classify/mfrr_classify/data/raw/"
NO1_RESERVES = {
    "afrr": f"{_NUCS}afrr/nucs_hourly_2024_2025_updown.csv",
    "mfrr": f"{_NUCS}capacity_market/nucs_mfrr_contracted_hourly_directional.csv",
}
DANISH_RESERVES = {
    ("DK1", "afrr"): "skj-1964/df-data/afrr/DK1_2024.csv",
    ("DK1", "mfrr"): "skj-1964/df-data/mfrr_cap/DK1_2024.csv",
    ("DK2", "mfrr"): "skj-1964/df-data/mfrr_cap/DK2_2024.csv",
}
DK2_AFRR = "ThorneMadsen/Master/data/afrr_reserves_dk2_2023_today.csv"

# These come in files by month, whose names start so.
LOAD_FORECAST = "runyao-yu/PriceFM/Data/Raw/Day-ahead_load_forecast_{}"
RECENT_PRICES = "runyao-yu/PriceFM/Data/Raw/Day-ahead_price_{}"
DUTCH_SOLAR = "MaykThewessen/Solar-DA-value-EPEX---NED-api/data/data_export_NED_PV_{}"
DUTCH_WIND = "MaykThewessen/Solar-DA-value-EPEX---NED-api/data/data_export_NED_Wind_{}"
BRITISH_GENERATION = "Ventusltd/data-gb-electricity/generation/dataset=fuelhh/year={}"

_CONTINENTAL = "source246/MEF_Calculation_2024"


def monthly(start: str, year: int) -> list[str]:
    """The files of a source that comes by month."""
    return [name for name in catalogue() if name.startswith(start.format(year))]


def generation(zone: str, year: int) -> str:
    folder = "gen_2024" if year == 2024 else f"out_gen/{year}"
    return f"{_CONTINENTAL}/input/neighbors/{folder}/actual_gen_{area_code(zone)}_{year}.csv"


def continental_load(zone: str, year: int) -> str:
    return f"{_CONTINENTAL}/input/neighbors/out_load/{year}/load_{area_code(zone)}_{year}.csv"


def capacity(zone: str, year: int) -> str:
    return f"{_CONTINENTAL}/input/neighbors/cap_out/{year}/capacity_{area_code(zone)}_{year}.csv"


def german_schedules(other: str, year: int) -> list[str]:
    """Out of Germany, and into it."""
    folder = "out_schex_2024" if year == 2024 else f"out_schex/{year}"
    ways = (f"DE_LU_{area_code(other)}", f"{area_code(other)}_DE_LU")
    return [f"{_CONTINENTAL}/flows/{folder}/schex_{way}_{year}.csv" for way in ways]


def _early(year: int) -> list[str]:
    yearly = (CONSUMPTION, PRODUCTION, SWEDISH_LOAD, DUTCH_LOAD, SWEDISH_NTC, SWEDISH_FLOWS)
    return [
        *(MEASURED_WEATHER, NORWEGIAN_LOAD, GERMAN_LOAD, BRITISH_GRID, *GERMAN_TRADE),
        *(ZONAL_LEVELS, ZONAL_OUTPUT, FUEL_PRICES),
        *(name.format(year, year + 1) for name in yearly),
        *(name.format(y) for name in (NORWEGIAN_FILLING, NORDIC_LEVELS) for y in (year - 1, year)),
        *[NORWEGIAN_FLOWS] * (year == NORWEGIAN_FLOWS_YEAR),
    ]


def _recent(year: int) -> list[str]:
    yearly = (*DANISH_LOADS.values(), *DANISH_NTC.values(), KONTI_SKAN, BRITISH_DEMAND)
    by_month = (LOAD_FORECAST, DUTCH_SOLAR, DUTCH_WIND, BRITISH_GENERATION)
    return [
        *(NORWEGIAN_LEVELS, FINNISH_LEVELS, *DUTCH_FLOWS, FUTURES, ALLOWANCES),
        *map(NORDIC_LOAD.format, ("NO", "SE", "FI")),
        *map(NORDIC_GENERATION.format, NORDIC_GENERATION_OF),
        *map(NORDIC_FLOWS.format, NORDIC_FLOWS_OF),
        *map(SWEDISH_LEVELS.format, SWEDISH_LEVELS_OF),
        *(name.format(year) for name in yearly),
        *(name for start in by_month for name in monthly(start, year)),
        *(generation(zone, year) for zone in GENERATION_OF),
        *(find(zone, year) for find in (continental_load, capacity) for zone in ("DE", "NL")),
        *[capacity("DE", PRICED_RECENT_YEAR)] * (year != PRICED_RECENT_YEAR),
        *(name for other in GERMAN_BORDERS for name in german_schedules(other, year)),
    ]


def inputs(year: int) -> list[str]:
    """What the system of `year` is built from."""
    return [DUTCH_BALANCE, EXCHANGE_RATES, *(_early if year in EARLY_YEARS else _recent)(year)]


def prices(year: int) -> list[str]:
    """The files of the prices that its results are compared with. The blind year has none."""
    if year in EARLY_YEARS:
        return [NORDIC_PRICES.format(year), *GERMAN_PRICES, BRITISH_PRICES.format(year)]
    priced = year == PRICED_RECENT_YEAR
    return [*monthly(RECENT_PRICES, year), RECENT_BRITISH_PRICES] if priced else []


def reserves(year: int) -> list[str]:
    """The same for the reserve markets."""
    swedish = map(SWEDISH_RESERVES.format, SWEDISH_RESERVE_NAMES.values())
    files = [GERMAN_AFRR, *swedish, *NO1_RESERVES.values(), *DANISH_RESERVES.values(), DK2_AFRR]
    return files if year == PRICED_RECENT_YEAR else []

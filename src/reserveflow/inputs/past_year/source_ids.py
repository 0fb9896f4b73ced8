"""The downloads behind a back-test. The workflow reads this without pandas."""

from reserveflow.inputs.series.downloads import WEEKLY_INFLOW
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER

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

PRICED_YEAR = 2018
"""The year whose prices and Norwegian flows are among the sources."""
NORDIC_PRICES = "MCRen88/dsnd-capstone/data/elspot-prices_2018_hourly_eur.csv"
BRITISH_PRICES = (
    "sdwhardy/cordoba.jl/test/data/input/scenarios/time series data_w_BE/Based_on_2018_prices/"
    "UK_0.csv"
)
NORWEGIAN_FLOWS = "mstromsnes/inf358/data/2018/elspot-flow-no_2018_hourly.csv"


def inputs(year: int) -> list[str]:
    """What the system of `year` is built from."""
    yearly = (CONSUMPTION, PRODUCTION, SWEDISH_LOAD, DUTCH_LOAD, SWEDISH_NTC, SWEDISH_FLOWS)
    return [
        *(MEASURED_WEATHER, NORWEGIAN_LOAD, GERMAN_LOAD, BRITISH_GRID, *GERMAN_TRADE),
        *(WEEKLY_INFLOW, DUTCH_BALANCE, ZONAL_LEVELS, ZONAL_OUTPUT, FUEL_PRICES, EXCHANGE_RATES),
        *(name.format(year, year + 1) for name in yearly),
        *(name.format(y) for name in (NORWEGIAN_FILLING, NORDIC_LEVELS) for y in (year - 1, year)),
    ]


def observations(year: int) -> list[str]:
    """The further files that its results are compared with."""
    return [NORDIC_PRICES, BRITISH_PRICES, NORWEGIAN_FLOWS] if year == PRICED_YEAR else []

import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.config.market_design import MarketDesign
from reserveflow.market.water.values import COLUMNS, WaterValues
from reserveflow.studies.market_design.engine import make_engine
from reserveflow.studies.market_design.grid import make_grid
from reserveflow.studies.market_design.market import make_market
from reserveflow.system.io import read_system
from reserveflow.system.tables import make_system
from reserveflow.workflow.paths import WORKFLOW


@pytest.fixture(scope="session")
def configure():
    """The study's default settings, with the given keys replaced."""

    def settings(**keys):
        config = load_config({"market_design": keys})
        return MarketDesign.model_validate(config.part("market_design")["market_design"])

    return settings


@pytest.fixture(scope="session")
def engine():
    return make_engine(load_config().solver)


@pytest.fixture(scope="session")
def no_water():
    return WaterValues(pd.DataFrame(columns=COLUMNS))


@pytest.fixture(scope="session")
def example():
    return lambda name: read_system(WORKFLOW / "examples" / name)


@pytest.fixture(scope="session")
def small_system():
    """One hour. `load` is by zone, and a zone's area is the first letter of its name."""

    def system(load, units, corridors=(), **tables):
        zones = pd.DataFrame({"zone": list(load), "area": [zone[0] for zone in load]})
        plain = {"carrier": "gas", "count": 1, "marginal_cost": 0, "reserve_share": 0}
        plain |= {"p_min": 0, "fixed_cost": 0, "start_cost": 0}
        columns = ["from_zone", "to_zone", "type", "ntc_forward", "ntc_backward"]
        lines = pd.DataFrame(list(corridors), columns=columns)
        return make_system(
            zones=zones.assign(country="X", region="X", grid="X"),
            units=pd.DataFrame([{"unit": f"u{i}", **plain, **u} for i, u in enumerate(units)]),
            corridors=lines.assign(corridor=[f"c{i}" for i in lines.index]),
            load=pd.DataFrame(load, index=pd.DatetimeIndex(["2030-01-07"])),
            **tables,
        )

    return system


@pytest.fixture(scope="session")
def market_of(configure):
    settings = configure(value_of_lost_load=1000, shortfall_price=500, default_offer_price=0.1)

    def market(system, **water):
        return make_market(
            system,
            make_grid(system),
            system.times,
            settings=settings,
            wind_carriers=["wind"],
            water_values=pd.Series(water),
        )[0]

    return market

from pathlib import Path

import pytest

from reserveflow.config.europe import Europe
from reserveflow.config.load import load_config
from reserveflow.config.series import Series
from reserveflow.inputs.series.build import build_series
from reserveflow.inputs.thesis.build import Year, build_europe
from reserveflow.inputs.thesis.scenario import read_scenario

NO_DOWNLOADS = Path("no such folder")


@pytest.fixture(scope="session")
def europe_config():
    """The section `europe` with some keys overridden."""
    return lambda **keys: Europe.model_validate(
        load_config({"europe": keys}).part("europe")["europe"]
    )


@pytest.fixture(scope="session")
def europe_year():
    """The default load and inflow, with synthetic weather."""
    config = load_config({"weather": {"source": "synthetic"}}).part("weather", "load", "inflow")
    tables = build_series(Series.model_validate(config), downloads=NO_DOWNLOADS)
    others = {name: tables.pop(f"inflow_{name}") for name in ("wet", "dry")}
    return Year(hydrologies=others, **tables)


@pytest.fixture(scope="session")
def build(europe_config, europe_year):
    def system(downloads=NO_DOWNLOADS, **keys):
        config = europe_config(**keys)
        return build_europe(config, scenario=read_scenario(config, downloads), year=europe_year)

    return system


@pytest.fixture(scope="session")
def europe(build):
    return build()

from pathlib import Path

import pytest

from reserveflow.config.load import load_config, merge
from reserveflow.config.series import Series
from reserveflow.inputs.series.build import read_zones
from reserveflow.inputs.series.files import Context


@pytest.fixture(scope="session")
def configure():
    """The default settings with some keys replaced."""
    defaults = load_config().part("weather", "load", "inflow")
    return lambda **sections: Series.model_validate(merge(defaults, sections))


@pytest.fixture(scope="session")
def zones():
    return read_zones()


@pytest.fixture(scope="session")
def context(zones):
    return lambda year, downloads=Path("no-downloads"): Context(year, zones, downloads, None)

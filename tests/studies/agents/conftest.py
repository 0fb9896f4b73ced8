import numpy as np
import pandas as pd
import pytest

from reserveflow.config.agents import Agents, Sensitivities
from reserveflow.config.load import load_config
from reserveflow.studies.agents import simulate
from reserveflow.studies.agents.market import Market
from reserveflow.studies.agents.parties import Parties
from reserveflow.studies.agents.study import run_study


@pytest.fixture(scope="session")
def configure():
    """The default settings with some changed; short runs without sensitivities unless asked."""
    defaults = load_config().part("agents")["agents"]

    def settings(*, varied=False, **changes):
        small = {"runs": 2, "rounds": 20} | ({} if varied else {"sensitivities": None})
        return Agents.model_validate(defaults | small | changes)

    return settings


@pytest.fixture
def write(tmp_path):
    def file(name, *lines):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return str(tmp_path / name)

    return file


@pytest.fixture(scope="session")
def two_areas():
    """NL and Nordic, with one BRP each and a border of 30 MW into NL and 50 MW out of it."""
    areas = pd.DataFrame(
        {
            "portfolio": [1000, 2000],
            "day_ahead_price": [40, 30],
            "regulation_pricing": "marginal",
            "imbalance_pricing": ["dual", "single"],
            "brps": 1,
            "forecast_error": [0.1, 0.05],
            "autocorrelation": 0,
            "swing": [0.04, 0],
        },
        index=["NL", "Nordic"],
    )
    border = {"from_area": "Nordic", "to_area": "NL", "ntc_forward": 30, "ntc_backward": 50}
    ladders = pd.DataFrame(
        [
            *(("NL", "up", 50, 60), ("NL", "up", 30, 80), ("NL", "down", 100, 20)),
            *(("Nordic", "up", 200, 35), ("Nordic", "down", 200, 25)),
        ],
        columns=["area", "direction", "volume", "price"],
    )
    return Market(areas, pd.DataFrame([border]), ladders, pd.DataFrame([[0.0]]))


@pytest.fixture(scope="session")
def by_hand(configure, two_areas):
    """Plays the two runs that test_tables.py works by hand, and returns the study's tables."""
    surplus = np.array([[-100, -60, 20, -40], [20, 80, -10, -10]])

    class Scripted(Parties):
        def __init__(self, batch):
            super().__init__(batch)
            self.shocks = (surplus - [10, 10, 20, 20]) / 100

    def tables(**changes):
        varied = {name: [] for name in Sensitivities.model_fields}
        varied |= {"price_response": [0], "border_room": [0]}
        given = {"rounds": 2, "round_minutes": 30, "options": [0.01], "price_response": 1}
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(simulate, "Parties", Scripted)
            return run_study(two_areas, configure(**given, sensitivities=varied, **changes))

    return tables

"""The volumes of the reserve markets, on an invented year moved to 2023 and 2024."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config, merge, read_yaml
from reserveflow.inputs.past_year.build import build_backtest
from reserveflow.inputs.past_year.reserves import market_tables
from reserveflow.inputs.series.profile import hours_of
from reserveflow.system.validate import validate_system
from reserveflow.workflow.paths import WORKFLOW
from tests.inputs.past_year.invented import PAST_INFLOW, ZONES, calibration, invented


@pytest.fixture(scope="module")
def hourly():
    """Each zone has the same load, so a Swedish one has a quarter of its country's volume."""
    hours = hours_of(2023).append(hours_of(2024))
    record = replace(invented(), load=pd.DataFrame(1000.0, hours, list(ZONES.index)))
    return market_tables(record)["hourly_requirements"]


@pytest.mark.parametrize(
    ("column", "time", "before", "after"),
    [
        ("SE2 afrr up", "2024-01-10 00:00", 26.5, 0),  # 01:00 in winter
        ("SE2 afrr up", "2024-06-30 03:00", 0, 26.5),  # 05:00 in summer
        ("SE2 afrr up", "2024-06-30 23:00", 26.5, 26.5),
        ("DK1 afrr down", "2024-10-01 22:00", 0, 100),
        ("SE4 mfrr up", "2023-10-14 22:00", 0, 75),
        ("SE4 mfrr up", "2024-05-31 22:00", 75, 87.5),
        ("DK2 mfrr up", "2023-12-31 23:00", 260, 245),
    ],
)
def test_volumes_change_on_the_local_clock(hourly, column, time, before, after):
    assert hourly.loc[:time, column].iloc[-2:].tolist() == [before, after]


def test_each_zone_is_an_area_and_denmarks_idle_gas_plant_is_engines():
    system = build_backtest(invented(), PAST_INFLOW, calibration(), reserve_markets=True)
    validate_system(system)
    assert list(system.areas) == list(ZONES.index)
    needs = system.requirements.set_index(["product", "area"])
    assert needs.loc[("afrr", "DE"), ["up", "down"]].tolist() == [1940, 1823]
    assert needs.loc["fcr", "up"].filter(like="SE").sum() == approx(235 + 567 / 2, abs=2)
    assert system.capacity["DK1 gas engines"] == 991


def test_the_products_choose_between_the_markets_and_the_thesis():
    recent = read_yaml(WORKFLOW / "config/backtest-2024.yaml")
    shared = merge(recent, {"products": {"afrr": {"requirement_share": 0.3}}})
    early = read_yaml(WORKFLOW / "config/backtest-2018.yaml")
    found = [load_config(config).backtest.reserve_markets for config in (recent, shared, early)]
    assert found == [True, False, False]

"""The shipped back-tests on sample weeks, run as a user does."""

import shutil

import pandas as pd
import pytest

from reserveflow.config.load import merge, read_yaml
from reserveflow.inputs.past_year.record import write_record
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER
from reserveflow.studies.backtest.reserves import score
from reserveflow.workflow.paths import WORKFLOW
from tests.calls import planned, run
from tests.inputs.past_year.invented import PRICES, invented


def shipped(year, **changes):
    return merge(read_yaml(WORKFLOW / f"config/backtest-{year}.yaml"), changes)


def compared(folder, name):
    file = folder / "results" / name / "tables/backtest.csv"
    return pd.read_csv(file, index_col=["quantity", "name"])


def assert_reserve_markets(folder, output):
    """The weeks lie in February, May, August and mid-November, up to the coupling."""
    table = pd.read_csv(folder / "tables/backtest.csv")
    found = score(table)
    assert (found.markets, f"a factor of {found.factor:.2f}" in output) == (20, True)
    assert found.factor <= 1.5
    assert found.correlation >= 0.4
    assert table["share_at_penalty"].max() < 0.01
    volumes = table[table["quantity"] == "reserve_volume"].set_index("name")["model"]
    assert volumes.filter(regex=r"SE\d afrr up").sum() < 50
    assert volumes["DK1 mfrr up"] == pytest.approx(300 + 55, abs=10)
    assert volumes[["DK1 mfrr up", "DK2 mfrr up"]].sum() == pytest.approx(545, abs=1)


@pytest.mark.parametrize(("year", "most", "german"), [(2018, 6, 6), (2024, 15, 15)])
def test_sample_weeks_are_as_accurate_as_the_year(
    mirror, weather_wheel, tmp_path, year, most, german
):
    wheel = tmp_path / "resources/downloads" / MEASURED_WEATHER
    wheel.parent.mkdir(parents=True)
    shutil.copyfile(weather_wheel, wheel)
    output = run(tmp_path, shipped(year, period={"sample_weeks": 4}))
    assert f"In {year}, the modelled hourly price is off by" in output
    prices = compared(tmp_path, f"backtest-{year}").loc["price"]
    assert len(prices) == 15
    assert prices["mae"].mean() <= most
    assert prices.at["DE", "mae"] <= german
    assert prices.at["DE", "correlation"] >= 0.85
    if year == 2024:
        assert prices.loc[["NO4", "SE1"], "model"].max() < 0.7 * prices.at["NO2", "model"]
        assert_reserve_markets(tmp_path / "results/backtest-2024", output)


def test_a_users_folder_is_a_year_of_its_own_and_an_edit_reruns_it(mirror, tmp_path):
    write_record(invented(), PRICES, tmp_path / "mine")
    config = shipped(2024, name="mine", period={"days": 2}, water={"method": "foresight"})
    config["backtest"] = {"folder": "mine"}
    assert "In 2022, the modelled hourly price is off by" in run(tmp_path, config)
    assert compared(tmp_path, "mine").loc["price", "observed"].to_dict() == {"NO2": 50, "DE": 80}
    (invented().fuels * 2).to_csv(tmp_path / "mine/fuels.csv")
    assert ("build_past_year",) in planned(run(tmp_path, config, "-n"))

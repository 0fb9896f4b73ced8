"""The shipped back-test of 2018, run as a user does, against the accuracy that the docs claim."""

import shutil

import pandas as pd

from reserveflow.config.load import read_yaml
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER
from reserveflow.workflow.paths import WORKFLOW
from tests.calls import run

FUELS = ["DE lignite", "DE hard coal", "GB gas", "GB hard coal", "NL gas", "NL hard coal"]


def test_the_model_reproduces_2018(mirror, weather_wheel, tmp_path):
    wheel = tmp_path / "resources/downloads" / MEASURED_WEATHER
    wheel.parent.mkdir(parents=True)
    shutil.copyfile(weather_wheel, wheel)
    output = run(tmp_path, read_yaml(WORKFLOW / "config/backtest-2018.yaml"))
    assert "In 2018, the modelled hourly price is off by" in output
    tables = tmp_path / "results/backtest-2018/tables"
    assert pd.read_csv(tables / "backtest_prices.csv").shape == (8760, 16)
    table = pd.read_csv(tables / "backtest.csv", index_col=["quantity", "name"])

    prices = table.loc["price"]
    assert len(prices) == 15
    assert prices["mae"].mean() <= 5.5
    assert prices.at["DE", "mae"] <= 5.9
    assert prices.at["DE", "correlation"] >= 0.87
    assert (prices["model"] / prices["observed"]).between(0.9, 1.1).all()
    nordic = prices.drop(["DE", "NL", "GB"])
    assert (nordic["model_std"] / nordic["observed_std"]).between(0.7, 1.3).all()

    energy = pd.concat([table.loc["generation"].loc[FUELS], table.loc["flow"]])
    allowed = (0.15 * energy["observed"].abs()).clip(lower=5)
    assert list(energy.index[(energy["model"] - energy["observed"]).abs() > allowed]) == []

"""Fetching a year through entsoe-py, from a local stand-in for the Transparency Platform."""

import pandas as pd
import pytest
from pytest import approx

from reserveflow.errors import InputError
from reserveflow.inputs.past_year.entsoe import fetch
from reserveflow.inputs.past_year.folder import Folders
from reserveflow.system.validate import validate_system
from tests.calls import run
from tests.inputs.past_year.invented import HOURS, LAKES, YEAR, built, invented
from tests.inputs.past_year.stand_in import TOKEN, platform

CONFIG = {"backtest": {"year": YEAR, "folder": "mine", "entsoe": True}}
TARGET = f"resources/entsoe/{YEAR}"


@pytest.fixture
def server(monkeypatch):
    with platform() as server:
        monkeypatch.setattr("entsoe.entsoe.URL", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server


@pytest.mark.slow
def test_the_rule_resumes_after_a_failure_and_fills_the_tables(server, tmp_path):
    (tmp_path / "mine").mkdir()
    invented().fuels[::24].drop(columns="british_co2").to_csv(tmp_path / "mine/fuels.csv")
    access = {"ENTSOE_ENDPOINT_URL": server.url, "ENTSOE_API_KEY": TOKEN}
    server.down = {"A72"}
    output = run(tmp_path, CONFIG, TARGET, fails=True, **access)
    assert "the server answered 503. Run again later" in output
    assert not (tmp_path / TARGET).exists()

    server.down, server.asked = set(), []
    output += run(tmp_path, CONFIG, TARGET, **access)
    assert not {"A65", "A75"} & set(server.asked)
    written = (file.read_bytes() for file in tmp_path.rglob("*") if file.is_file())
    assert TOKEN not in output
    assert not any(TOKEN.encode() in content for content in written)

    folders = Folders([tmp_path / TARGET, tmp_path / "mine"])
    record = folders.record(YEAR)
    assert record.load["DE"].iloc[:2].tolist() == [1100, 1000]
    # NO2 makes 1,050 MW and exports 270, so the statistical difference leaves it a load of 780.
    assert record.load["NO2"].to_numpy() == approx(780)
    assert record.generation.mean()[["DE wind", "DE solar", "NO2 hydro"]].tolist() == [200, 20, 900]
    # Germany uses 850 MW net of trade and 40 for pumping, and has 250 besides gas.
    assert record.generation["DE gas"].mean() == approx(640, abs=0.2)
    assert record.flows.iloc[0].to_dict() == {"NO2-DE": 200, "NO2-GB": 70, "DK1-NL": 0, "DE-FR": 50}
    assert record.flows["DK1-NL"]["2022-06-30 23:00":].iloc[:2].tolist() == [0, 600]
    assert record.ntc.iloc[23:25].to_dict("list") == {"NO2-DE forward": [1400, 700]}
    assert record.levels.at[pd.Timestamp("2022-01-10"), "NO2"] == 500 * LAKES["NO2"] + 2
    assert record.installed.to_dict() == {("DE", "gas"): 2 * YEAR, ("NL", "gas"): 2 * YEAR}
    assert folders.prices(HOURS).mean(skipna=False).to_dict() == {"DE": -12.5}
    system = built(record, ntc_de_nl=None, ntc_dk1_de=None)
    validate_system(system)
    assert list(system.corridors.index) == ["NO2-DE", "DK1-NL"]


@pytest.mark.parametrize(
    ("token", "year", "message"),
    [
        ("", YEAR, "Set ENTSOE_API_KEY to it"),
        ("wrong", YEAR, r"refused the token \(401\)"),
        (TOKEN, 2018, "a whole year from 2019 on"),
    ],
)
def test_a_missing_or_wrong_token_or_year_is_named(
    server, monkeypatch, tmp_path, token, year, message
):
    monkeypatch.setenv("ENTSOE_API_KEY", token)
    with pytest.raises(InputError, match=message):
        fetch(year, tmp_path)

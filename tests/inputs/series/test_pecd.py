"""A folder of look-alikes of the PECD files: a file per zone, and a column per climate year."""

import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.config.runs import sweep_scenarios
from reserveflow.errors import InputError
from reserveflow.inputs.series.weather import capacity_factors
from tests.calls import run

HOURS = pd.date_range("2030-01-01", periods=8760, freq="h")
COUNTRIES = ["NOS0", "SE02", "FI00", "DKW1", "DE00", "NL00", "UK00"]
OFFSHORE = ["NOSOH01", "SEOH003", "FIOH001", "DKWOR01", "DEOH001", "NLOH001", "UKOH003"]


def write(folder, kind, zone, level, columns=("1982.0", "1996.0")):
    title = f"Climate data\n,\nPECD Zone,{zone}\nTarget Year,2030\n" + ",\n" * 6
    table = pd.DataFrame({"Date": HOURS.strftime("%d.%m."), "Hour": HOURS.hour + 1})
    table = table.assign(**{name: level * (1 + n) for n, name in enumerate(columns)})
    name = f"PECD_{kind}_2030_{zone}_edition 2023.2.csv"
    (folder / name).write_text(title + table.to_csv(index=False))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("PECD")
    for zone, sea in zip(COUNTRIES, OFFSHORE, strict=True):
        write(folder, "Wind_Onshore", zone, 0.15)
        write(folder, "LFSolarPV", zone, 0.05)
        write(folder, "Wind_Offshore", sea, 0.2)
    write(folder, "Wind_Offshore", "DEOH002", 0.3)
    write(folder, "Wind_Onshore", "SE01", 0.25)
    write(folder, "Wind_Onshore", "SE04", 0.0)
    for other in ("FR00", "UKNI", "DEKF"):
        write(folder, "Wind_Onshore", other, 0.45)
    return folder


def scenarios(folder):
    overrides = {"plan": {"name": "tyndp2024"}, "sweep": {"pecd_folder": str(folder)}}
    return {s.label: s.config for s in sweep_scenarios(overrides, load_config(overrides))}


def test_each_climate_year_is_a_scenario_with_its_own_weather_and_inflow(folder, context):
    found = scenarios(folder)
    years = {name: (c.weather.year, c.inflow.year) for name, c in found.items()}
    assert years == {"1982 with mean inflow": (1982, None), "1996": (1996, 1996)}
    factors, origins = capacity_factors(found["1996"].weather, context(1996), curtailed={})
    expected = {
        "SE1 onwind": 0.5,
        "SE2-north onwind": 0.3,
        "SE4 onwind": 0.4,
        "NO5-west solar": 0.1,
    }
    expected |= {"DE-50Hertz offwind": 0.5, "GB-Scotland onwind": 0.3, "DE-Amprion onwind": 0.3}
    assert factors[list(expected)].mean().to_dict() == pytest.approx(expected)
    assert [dict(origins)[f"{name} onwind"].status for name in ("SE1", "SE")] == ["user", "assumed"]


def test_projected_weather_keeps_the_mean_inflow(tmp_path, context):
    write(tmp_path, "Wind_Onshore", "SE02", 0.15, columns=("WS01", "WS02"))
    config = scenarios(tmp_path)["WS02 with mean inflow"]
    weather = config.weather.model_copy(update={"source": "synthetic"})
    assert capacity_factors(weather, context(2018))[0]["SE2-south onwind"].mean() == pytest.approx(
        0.3
    )
    with pytest.raises(InputError, match="No weather of 2018 is given for NO1 onwind"):
        capacity_factors(config.weather, context(2018))


def test_a_folder_must_hold_one_edition(tmp_path):
    with pytest.raises(InputError, match="has no wind or solar file of our zones"):
        scenarios(tmp_path)
    write(tmp_path, "Wind_Onshore", "SE02", 0.1)
    write(tmp_path, "Wind_Onshore", "SE03", 0.1, columns=("WS01",))
    with pytest.raises(InputError, match="has other climate years"):
        scenarios(tmp_path)


def test_one_setting_runs_them_all(folder, mirror, tmp_path):
    config = {"plan": {"name": "tyndp2024"}, "sweep": {"pecd_folder": str(folder)}}
    config |= {"period": {"days": 1}, "water": {"blocks_per_week": 1}}
    config |= {"cases": {"no_frr": None, "integrated": None}, "market": {"local_share": 0}}
    output = run(tmp_path, config)
    assert "Warning" not in output
    results = tmp_path / "results/default"
    for name, level in (("1982_with_mean_inflow", 0.15), ("1996", 0.3)):
        made = pd.read_csv(results / f"sweep/{name}/tables/generation.csv", index_col=[1, 2])
        assert made.at[("DE", "onwind"), "available"] == pytest.approx(24 * 115_001 * level)
    assert "A sweep of 2 scenarios" in (results / "report.html").read_text()

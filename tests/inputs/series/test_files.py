import numpy as np
import pandas as pd
import pytest

from reserveflow.config.countries import COUNTRIES
from reserveflow.config.series import WeatherFile
from reserveflow.errors import InputError
from reserveflow.inputs.series import layouts
from reserveflow.inputs.series.files import factors_in_file
from reserveflow.inputs.series.load import load_shares
from reserveflow.inputs.series.profile import hours_of
from reserveflow.inputs.series.weather import capacity_factors
from reserveflow.inputs.sources.catalogue import OPSD, sha256_of

HOURS = hours_of(2015)
DAILY = np.asarray(HOURS.hour) / 100


@pytest.fixture
def table(tmp_path):
    def write(name, columns, index=HOURS, **options):
        pd.DataFrame(columns, index=index).to_csv(tmp_path / name, **options)
        return str(tmp_path / name)

    return write


@pytest.fixture
def weather(configure, context):
    def build(*files, year=2015, source="synthetic", **keys):
        settings = configure(weather={"source": source, "year": year, "files": files, **keys})
        factors, origins = capacity_factors(settings.weather, context(year))
        return factors, dict(origins)

    return build


@pytest.fixture
def load(configure, context):
    return lambda *files: load_shares(configure(load={"files": files}).load, context(2015))


def test_the_finest_level_wins_whatever_the_order(weather, table):
    fine = table("fine.csv", {"NO2-south onwind": 0.3, "no2 ONWIND": 0.2})
    factors, origins = weather({"path": fine}, {"path": table("coarse.csv", {"NO onwind": 0.1})})
    chosen = factors[["NO3 onwind", "NO2-west onwind", "NO2-south onwind"]]
    assert chosen.drop_duplicates().to_numpy().tolist() == [[0.1, 0.2, 0.3]]
    assert [origins[n].status for n in ("NO2 onwind", "SE onwind")] == ["user", "synthetic"]
    assert origins["NO2 onwind"].source == "fine.csv"


def test_what_no_file_covers_is_an_error_until_it_is_borrowed(weather, table):
    columns = {f"{c} {k}": 0.2 for c in COUNTRIES for k in ("onwind", "offwind", "solar")}
    del columns["FI offwind"]
    file = {"path": table("most.csv", columns | {"SE offwind": 0.4})}
    with pytest.raises(InputError, match=r"No weather of 2015 is given for FI offwind\."):
        weather(file, source="files")
    factors, origins = weather(file, source="files", borrow={"FI offwind": "SE3 offwind"})
    assert set(factors["FI offwind"]) == {0.4}
    assert "follows SE3 offwind" in origins["FI offwind"].note
    assert "not the weather year's own" in origins["GB hydro"].note


def test_mean_factors_rescale_a_region(weather):
    factors, _ = weather(mean_factors={"DE onwind": 0.25, "TenneT onwind": 0.3})
    means = factors[["DE-Amprion onwind", "DE-TenneT-north onwind", "NL onwind"]].mean()
    assert means.tolist() == pytest.approx([0.25, 0.3, 0.213])
    with pytest.raises(InputError, match=r"mean factor cannot be 0\.8"):
        weather(mean_factors={"DE solar": 0.8})
    with pytest.raises(InputError, match="Did you mean `DE onwind`"):
        weather(mean_factors={"DE wind": 0.3})


@pytest.mark.parametrize(
    ("columns", "index", "message"),
    [
        ({"DE onwind": 35.0}, HOURS, "not percent or MW"),
        ({"DE onwnd": 0.3}, HOURS, "Did you mean `DE onwind`"),
        ({"NO hydro": 0.3}, HOURS, "is no series"),
        ({"DE onwind": 0.3}, hours_of(2014), "no value"),
        ({"DE onwind": 0.3}, HOURS[:-48], "lacks 48 hours from 2015-12-30"),
    ],
)
def test_bad_tables_are_refused(context, table, columns, index, message):
    with pytest.raises(InputError, match=message):
        factors_in_file(WeatherFile(path=table("bad.csv", columns, index)), context(2015))


def test_gaps_and_a_local_year_are_filled_and_reported(context, table):
    local = (HOURS - pd.Timedelta(hours=1)).tz_localize("UTC").tz_convert("Europe/Oslo")
    values = np.roll(DAILY, 1)
    values[100] = np.nan
    path = table("local.csv", {"Wind": values}, local, sep=";", decimal=",")
    entry = WeatherFile(path=path, columns={"NO onwind": "wind"})
    profile = factors_in_file(entry, context(2015))["NO", "onwind"]
    np.testing.assert_allclose(profile.values[:-1], DAILY[:-1])
    assert "filled" in profile.origin.note
    assert "1 h at the ends" in profile.origin.note


def test_emhires_bidding_zones_are_dated_from_1986(context, tmp_path, monkeypatch):
    record = pd.date_range(layouts.EMHIRES_START, periods=layouts.EMHIRES_HOURS, freq="h")
    assert record[-1] == HOURS[-1]
    years = record.year[record.year <= 1988]
    monkeypatch.setattr(layouts, "EMHIRES_HOURS", len(years))
    lines = ["NO1 SW3 DK1", *(f"0.{year} 0.5 0" for year in years)]
    path = tmp_path / "TS.CF.BZN.30yr.txt"
    entry = WeatherFile(path=str(path), format="emhires", carrier="onwind")
    path.write_text("\n".join(lines))
    factors = factors_in_file(entry, context(1988))
    assert {key: set(p.values) for key, p in factors.items()} == {
        ("NO1", "onwind"): {0.1988},
        ("SE3", "onwind"): {0.5},
    }
    path.write_text("\n".join(lines[:8761]))
    with pytest.raises(InputError, match="found no time"):
        factors_in_file(entry, context(1986))


def test_emhires_offshore_ignores_other_countries(context, tmp_path):
    parts = {name: getattr(HOURS, name.lower()) for name in ("Year", "Month", "Day", "Hour")}
    columns = parts | {"BE": np.where(HOURS.month == 1, 0.1, np.nan), "UK": DAILY}
    path = str(tmp_path / "offshore.txt")
    pd.DataFrame(columns).to_csv(path, sep="\t", index=False)
    entry = WeatherFile(path=path, format="emhires", carrier="offwind")
    factors = factors_in_file(entry, context(2015))
    assert list(factors) == [("GB", "offwind")]
    np.testing.assert_allclose(factors["GB", "offwind"].values, DAILY)


def test_ninja_point_output_is_divided_by_its_capacity(context, tmp_path):
    path = tmp_path / "ninja.csv"
    rows = pd.DataFrame({"local_time": HOURS + pd.Timedelta(hours=1), "electricity": 800 * DAILY})
    path.write_text(
        "# Renewables.ninja\n# Units: time in UTC, local_time in Etc/GMT-1, electricity in kW\n"
        '# {"params": {"lat": "55", "capacity": "800"}}\n' + rows.set_axis(HOURS).to_csv()
    )
    entry = WeatherFile(path=str(path), format="ninja", columns={"SE4 offwind": "electricity"})
    factors = factors_in_file(entry, context(2015))
    np.testing.assert_allclose(factors["SE4", "offwind"].values, DAILY)


def test_opsd_gives_german_areas_and_zonal_load(configure, context, tmp_path):
    path = tmp_path / OPSD
    path.parent.mkdir(parents=True)
    columns = {
        "utc_timestamp": HOURS.strftime("%Y-%m-%dT%H:%M:%SZ"),
        "AT_price_day_ahead": np.nan,
        "DE_tennet_wind_onshore_generation_actual": 9000 * DAILY,
        "DK_1_load_actual_entsoe_transparency": 3000,
        "DK_2_load_actual_entsoe_transparency": 1000,
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    factors = factors_in_file(WeatherFile(format="opsd"), context(2015, tmp_path))
    assert list(factors) == [("TenneT", "onwind")]
    np.testing.assert_allclose(factors["TenneT", "onwind"].values, DAILY * 0.168 / DAILY.mean())
    settings = configure(load={"files": [{"format": "opsd"}]}).load
    shares, origins = load_shares(settings, context(2015, tmp_path))
    assert shares["DK1"].sum() == pytest.approx(0.75)
    assert origins["DK1 load"].source == OPSD


def test_load_of_a_part_is_taken_out_of_the_whole(load, table, tmp_path):
    shares, origins = load({"path": table("load.csv", {"GB": 1000, "GB-Scotland": 1000 * DAILY})})
    np.testing.assert_allclose(shares["GB-Scotland"] * 8760, DAILY)
    np.testing.assert_allclose(shares["GB-England-Wales"] * 8760, 1 - DAILY)
    assert origins["GB load"].sha256 == sha256_of(tmp_path / "load.csv")
    assert origins["DE load"].status == "derived"


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"DK1": 100}, "only part of DK. Add the load of DK2"),
        ({"DK": 100, "DK1": 200}, "parts of DK exceed"),
        ({"DK": -1}, "cannot be negative"),
        ({"DK": 0}, "no load at all"),
    ],
)
def test_bad_load_is_refused(load, table, columns, message):
    with pytest.raises(InputError, match=message):
        load({"path": table("load.csv", columns)})


def test_real_emhires_and_ninja_files(samples, context):
    path = samples / "EMHIRES_wind_2015.csv"
    entry = WeatherFile(path=str(path), format="emhires", carrier="onwind")
    british = factors_in_file(entry, context(2015))["GB", "onwind"].values
    np.testing.assert_allclose(british, pd.read_csv(path)["UK"])
    path = samples / "ninja_wind_55.5783_15.7764_corrected.csv"
    entry = WeatherFile(path=str(path), format="ninja", columns={"SE4 offwind": "electricity"})
    swedish = factors_in_file(entry, context(2025))["SE4", "offwind"].values
    np.testing.assert_allclose(swedish, pd.read_csv(path, skiprows=3)["electricity"] / 500_000)


def pecd(path, zone, columns):
    hours = hours_of(2015)
    table = pd.DataFrame({"Date": hours.strftime("%d.%m."), "Hour": hours.hour + 1, **columns})
    path.write_text(f",,\nPECD Zone,{zone},\nTarget Year,2030,\n,,\n" + table.to_csv(index=False))
    return str(path)


@pytest.mark.parametrize(("year", "level"), [(2008, 0.1), (2009, 0.2)])
def test_pecd_gives_the_column_of_the_weather_year(weather, tmp_path, year, level):
    path = pecd(tmp_path / "wind.csv", "SE02", {"2008.0": 0.1 + DAILY, "2009.0": 0.2 + DAILY})
    factors, origins = weather({"path": path, "format": "pecd", "carrier": "onwind"}, year=year)
    np.testing.assert_allclose(
        factors.filter(regex="^SE2.* onwind").mean(axis=1), level + hours_of(year).hour / 100
    )
    assert ("28 February was repeated" in origins["SE2 onwind"].note) == (year == 2008)


def test_pecd_asks_for_what_the_file_leaves_open(context, load, tmp_path):
    path = pecd(tmp_path / "wind.csv", "NOS2", {"WS01": 0.1, "WS02": DAILY})

    def read(**keys):
        return factors_in_file(WeatherFile(path=path, format="pecd", **keys), context(2015))

    with pytest.raises(InputError, match=r"zone NOS2.*`region`"):
        read(carrier="onwind")
    with pytest.raises(InputError, match=r"no column for 2015.*NO2 onwind: WS02"):
        read(carrier="onwind", region="NO2")
    np.testing.assert_allclose(read(columns={"NO2 onwind": "WS02"})["NO2", "onwind"].values, DAILY)
    demand = pecd(tmp_path / "demand.csv", "FI00", {"2014": 1, "2015": 1000 * DAILY})
    shares, _ = load({"path": demand, "format": "pecd"})
    np.testing.assert_allclose(shares["FI"], DAILY / DAILY.sum())


def test_weather_in_percent_and_in_the_kw_of_one_kw(context, table):
    path = table("wind.csv", {"a (%)": 100 * DAILY, "b (kW)": DAILY})
    entry = WeatherFile(path=path, columns={"DE onwind": "a", "NL onwind": "b"})
    for profile in factors_in_file(entry, context(2015)).values():
        np.testing.assert_allclose(profile.values, DAILY)


def test_load_with_a_row_for_each_hour_and_area(load, table):
    columns = {"PriceArea": ["DK1", "DK2"] * 8760, "Use": [3, 1000] * 8760}
    path = table("long.csv", columns | {"Unit": ["GWh", "MWh"] * 8760}, HOURS.repeat(2))
    for entry in ({}, {"columns": {"DK1": "Use", "DK2": "Use"}}):
        shares, _ = load({"path": path, **entry})
        assert shares["DK1"].sum() == pytest.approx(0.75)

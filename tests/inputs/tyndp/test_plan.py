"""The plan's system against the figures that TYNDP 2024 and ERAA publish."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reserveflow.config.load import load_config, read_yaml
from reserveflow.config.series import Series
from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.series import fitting
from reserveflow.inputs.series.build import build_series
from reserveflow.inputs.series.profile import hours_of
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER
from reserveflow.inputs.thesis.build import Year
from reserveflow.inputs.tyndp import source_ids
from reserveflow.inputs.tyndp.build import build_plan
from reserveflow.inputs.tyndp.rebuild import rebuild_tables
from reserveflow.market.simulation.preflight import preflight
from reserveflow.system.validate import validate_system
from reserveflow.workflow.output import write_hourly
from reserveflow.workflow.paths import WORKFLOW

SHIPPED = load_config(read_yaml(WORKFLOW / "config/tyndp2024.yaml"))


def series(downloads=Path("none"), curtailed=(), observed=None, **weather):
    settings = load_config({"weather": weather}).part("weather", "load", "inflow")
    return build_series(
        Series.model_validate(settings),
        downloads=downloads,
        curtailed=dict(curtailed),
        observed=observed,
    )


@cache
def year():
    tables = series(source="synthetic")
    parts = ("capacity_factors", "load_shares", "inflow", "provenance")
    return Year(hydrologies={}, **{name: tables[name] for name in parts})


def built(**plan):
    config = load_config({"plan": {"name": "tyndp2024"} | plan})
    return build_plan(config.plan, config.calibration, year())


@pytest.fixture(scope="module")
def planned():
    return built()


@pytest.fixture(scope="module")
def traded():
    return build_plan(SHIPPED.plan, SHIPPED.calibration, year())


def by_country(grid, values):
    return values.groupby(
        [grid.units["zone"].map(grid.zones["country"]), grid.units["carrier"]]
    ).sum()


def test_it_is_valid_and_the_shipped_config_fits_it(traded):
    validate_system(traded)
    assert preflight(traded, {c: SHIPPED.case(c) for c in SHIPPED.case_names}, []) == []
    assert SHIPPED.responding_countries == []


def test_the_config_of_an_earlier_release_still_fits_it(planned):
    config = load_config(read_yaml(Path(__file__).with_name("tyndp2024-87f0fdf.yaml")))
    assert preflight(planned, {c: config.case(c) for c in config.case_names}, []) == []
    assert (planned.reservoirs["storable_share"] == 0.78).all()
    assert planned.marginal_cost.min(axis=None) == 0


def test_hydro_and_offers_are_those_of_the_back_test():
    backtest = load_config(read_yaml(WORKFLOW / "config/backtest-2024.yaml"))
    hydro = "zonal_hydro storable_share lake_spread river_spread lake_premium river_premium"
    hydro += " peak_efficiency hydro_min_load hydro_reserve_share"
    keys = [f"calibration.{key}" for key in hydro.split()]
    keys += ["water", "penalties", "operation.reserve_along_curves", "products.fcr"]
    assert SHIPPED.part(*keys) == backtest.part(*keys)
    renamed = {"onwind": "wind", "offwind": "wind", "DK1 gas turbine": "gas engines"}
    assumed = {"hydrogen", "electrolyser", "demand response", "oil", "gas turbine"}
    for product in ("afrr", "mfrr"):
        own, fitted = SHIPPED.products[product].providers, backtest.products[product].providers
        for name in own.keys() - assumed:
            assert own[name] == fitted[renamed.get(name, name)], name


def test_zones_buy_2024s_afrr_and_the_rest_of_their_frr_as_mfrr(traded):
    mw = traded.requirements.set_index(["area", "product"])[["up", "down"]]
    expected = {("DE", "afrr"): [1940, 1823], ("DE", "mfrr"): [1060, 1177], ("GB", "afrr"): [0, 0]}
    expected |= {("DK2", "mfrr"): [638, 36.8], ("FI", "mfrr"): [1360 - 1140 - 55] * 2}
    expected |= {("SE4", "mfrr"): [0, 0], ("SE1", "fcr"): [322, 322]}
    assert {key: mw.loc[key].tolist() for key in expected} == expected
    assert mw.loc["SE3", "up"][["afrr", "mfrr"]].sum() == pytest.approx(1217 - 826)
    assert mw.xs("afrr", level=1)["up"].filter(like="SE").sum() == pytest.approx(106, abs=0.2)
    later = SHIPPED.plan.model_copy(update={"requirements": "eraa2024"})
    frr = build_plan(later, SHIPPED.calibration, year()).requirements.query("product != 'fcr'")
    assert frr.groupby("area")["up"].sum()[["SE3", "FI"]].tolist() == pytest.approx([391, 519])
    assert frr.query("area == 'SE4' and product == 'mfrr'")["up"].item() == 0


def test_plant_is_prequalified_by_kind_and_hydro_must_spin(traded):
    units = traded.units
    assert units["carrier"][["DK2 gas turbine", "DE hydro", "FI hydro"]].tolist() == [
        *("gas turbine", "ror", "hydro")
    ]
    assert units.at["FI reserve plant", "carrier"] == "reserve plant"
    assert (
        units.at["FI reserve plant", "marginal_cost"]
        > 1000 + units.at["DE oil", "marginal_cost"] / 2
    )
    assert units.loc["SE1 hydro", ["p_max", "p_min", "reserve_share"]].tolist() == [
        5444,
        2722,
        0.12,
    ]
    assert traded.storage.at["GB battery", "p_max"] == pytest.approx(15_066 - 1700)
    assert traded.marginal_cost.min(axis=None) == 2


def test_inflow_is_the_pecds_and_comes_early_in_the_lowlands(traded):
    twh = traded.inflow.sum() / 1e6
    assert [twh.filter(like=c).sum() for c in ("NO", "SE")] == pytest.approx([146, 71], rel=0.005)
    south = traded.inflow[["NO1 hydro", "NO2 hydro", "NO5 hydro"]]
    share = south["NO1 hydro"] / south.sum(axis="columns")
    assert share[["2018-03-15", "2018-07-15"]].tolist() == pytest.approx(
        [0.291 / 1.02, 0.166 / 1.021], abs=1e-3
    )
    storable = traded.reservoirs["storable_share"]
    assert storable["NO4 hydro"] > 0.92 > storable["SE3 hydro"]


def test_what_the_plan_curtailed_is_added_back_to_its_wind_alone():
    names = ["DE-Amprion onwind", "DE-Amprion solar", "NL onwind"]
    means = series(source="synthetic", curtailed={"DE": 0.2})["capacity_factors"][names].mean()
    assert means.tolist() == pytest.approx([0.238 / 0.8, 0.101, 0.261])
    with pytest.raises(InputError, match=r"plan\.curtailed: unknown country UK"):
        load_config({"plan": {"curtailed": {"UK": 0.1}}})


def test_a_recent_year_has_the_shapes_of_its_observed_tables(tmp_path):
    times = hours_of(2024)
    wind, sun = 2 + np.sin(np.arange(len(times)) / 50), 1.0 * times.hour.isin(range(8, 16))
    places = ("NO1", "NO2", "SE3", "FI", "DK1", "DE", "NL", "GB")
    columns = {f"{z} wind": np.roll(wind, 99 * (z == "NO2")) for z in places}
    columns |= {f"{z} solar": sun for z in places[4:]} | {"NO1 hydro": 9 * sun}
    write_hourly(pd.DataFrame(columns, times), tmp_path / "generation.csv")
    factors = series(year=2024, observed=tmp_path)["capacity_factors"]
    assert factors[["NL onwind", "NL offwind"]].mean().tolist() == pytest.approx([0.261, 0.497])
    assert np.corrcoef(factors["NL offwind"], wind)[0, 1] > 0.999
    assert np.corrcoef(factors["NO2-south onwind"], wind + np.roll(wind, 99))[0, 1] > 0.999
    assert (factors["NL solar"] > 0).tolist() == (sun > 0).tolist()


def test_capacity_and_demand_are_the_plans(planned):
    mw = by_country(planned, planned.capacity)
    assert mw["DE"][["onwind", "solar", "offwind"]].tolist() == [115_001, 215_002, 30_521]
    assert mw["DE"][["gas", "hydrogen"]].sum() == pytest.approx(34_526, abs=1)
    assert mw["DE", "demand response"] == pytest.approx(23_419)  # each climate year's bands once
    assert (mw["GB", "offwind"], mw["SE", "nuclear"], mw["DK", "offwind"]) == (51_967, 6_883, 8_250)
    assert mw["NO"][["onwind", "offwind"]].tolist() == pytest.approx([5_774, 3_004], abs=0.1)
    assert not {"hard coal", "lignite"} & set(planned.units["carrier"])
    twh = planned.load.sum().groupby(planned.zones["country"]).sum() / 1e6
    official = {
        "NO": 177.9,
        "SE": 152.5,
        "FI": 111,
        "DK": 45.8,
        "DE": 714.1,
        "NL": 157,
        "GB": 345.1,
    }
    assert twh.to_dict() == pytest.approx(official, abs=0.25)
    assert planned.load[["SE1", "NO4"]].sum().tolist() == pytest.approx([12.8e6, 26.7e6], rel=1e-4)


def test_ntcs_point_the_right_way(planned):
    ntc = planned.corridors[["ntc_forward", "ntc_backward"]]
    expected = {"SE3-SE4": [6200, 2800], "NO4-NO3": [1300, 350], "SE4-DK2": [1300, 1700]}
    expected |= {"DK2-DE": [3000, 2200], "NO1-NO3": [180, 320], "NO5-NO3": [420, 480]}
    assert {name: ntc.loc[name].round().tolist() for name in expected} == expected
    abroad = planned.neighbours.groupby("zone")[["export_max", "import_max"]].sum()
    assert abroad.loc["DE"].tolist() == [22_200, 23_100]


def test_yearly_energy_of_biofuel_wind_and_water(planned):
    twh = by_country(planned, planned.available(planned.times).sum() * planned.capacity) / 1e6
    assert twh.xs("biofuel", level=1)[["DE", "SE", "GB"]].tolist() == pytest.approx(
        [70.2, 19.3, 23.1], abs=0.01
    )
    assert twh["DE"][["onwind", "offwind"]].tolist() == pytest.approx([239.6, 131.5], rel=0.003)
    assert planned.availability["GB offwind"].max() <= 0.92
    assert planned.inflow.sum(axis=None) == pytest.approx(0.89 * 231e6, rel=0.005)
    assert (planned.past_inflow.mean() / planned.inflow.mean()).between(0.98, 1.02).all()


def test_costs_follow_the_plans_prices(planned):
    cost, dear = planned.full_load_cost, built(fuel_prices={"gas": 7.29}).full_load_cost
    assert cost["DE gas new"] == pytest.approx(3.6 * (6.29 + 113.4 * 0.057) / 0.58 + 1.6, abs=1e-3)
    assert cost[["DE hydrogen", "SE3 nuclear"]].tolist() == pytest.approx([107.44, 27.33], abs=0.01)
    assert cost[["DE chp 128", "NL electrolyser 2"]].tolist() == pytest.approx(
        [128.4, 43.18], abs=0.01
    )
    rise = (dear - cost)[["DE gas new", "DE chp 128", "GB chp 71", "DE hydrogen"]]
    assert rise.tolist() == pytest.approx([3.6 / 0.58, 10, 0, 0], abs=1e-3)
    assert planned.units.loc[["DE gas new", "DE hydrogen"], "co2"].tolist() == pytest.approx(
        [0.3538, 0]
    )
    must_run = planned.least_output(planned.times).mean().filter(like="DE gas").sum()
    assert must_run == pytest.approx(0.4 * 3867, abs=1)


def test_neighbours_are_cheap_when_it_is_windy_and_sunny(planned):
    made = (planned.available(planned.times) * planned.capacity)[
        ["DE onwind", "DE offwind", "DE solar"]
    ]
    price = planned.marginal_cost["DE neighbours 3"][
        (planned.load["DE"] - made.sum(axis=1)).sort_values().index
    ]
    assert price.diff().min() > -0.5
    assert price.iloc[[0, -1]].tolist() == pytest.approx([0, 1.15 * 2.5 * 80.76], abs=0.05)


def test_frr_is_bought_and_fcr_is_held_back(planned):
    needs = planned.requirements.set_index("area")[["up", "down"]]
    assert needs.loc[["DE", "SE3", "NO2", "DK2"]].to_numpy().tolist() == [
        *([3000, 3000], [1217, 1217], [166.7, 166.7], [668, 66.8])
    ]
    assert built(requirements="eraa2025").requirement("up").filter(like="NO").sum() == 3000
    assert planned.storage.at["GB battery", "p_max"] == pytest.approx(15_066 - 1700)
    assert 0.85 * planned.capacity["SE1 hydro"] == pytest.approx(0.85 * 5444 - 322)
    assert planned.storage.at["DE pumped closed", "p_max"] == pytest.approx(0.65 * 7010)


def test_providers_offer_as_configured():
    grid = built(offer_cost_factor=2, offers={"wind": {"share": 0.05}})
    columns = ["reserve_share", "reserve_cost", "reserve_direction"]
    assert grid.units.loc["DK1 onwind", columns].tolist() == [0.05, 6, "down"]
    assert grid.units.loc["SE4 reserve plant", columns].tolist() == [1, 10, "up"]
    assert grid.units.loc[["DE solar", "FI nuclear", "DE hydro"], "reserve_share"].sum() == 0
    assert grid.storage.loc["NL battery", columns[:2]].tolist() == [1, 6]


def test_a_windy_year_stays_windy(weather_wheel, tmp_path):
    (tmp_path / MEASURED_WEATHER).parent.mkdir()
    (tmp_path / MEASURED_WEATHER).symlink_to(weather_wheel)
    index = read_data("wind_years")
    pd.testing.assert_frame_equal(
        fitting.wind_tables(weather_wheel)["wind_years"], index, check_dtype=False
    )
    factors = series(tmp_path, year=2019)["capacity_factors"]
    means = factors[["DE-Amprion onwind", "NL onwind", "NL solar"]].mean().tolist()
    windy = index.set_index("year").loc[2019]
    assert means == pytest.approx([0.238 * windy["DE"], 0.261 * windy["NL"], 0.11])
    assert index[["DE", "NL", "GB"]].stack().between(0.9, 1.1).all()


def test_the_committed_tables_equal_their_rebuild(mirror, tmp_path):
    for source in source_ids.BEHIND_DATA:  # only what the rule declares as its input
        (tmp_path / source).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / source).symlink_to(mirror / source)
    tables = rebuild_tables(tmp_path)
    assert tuple(tables) == source_ids.COMPUTED
    for name, table in tables.items():
        pd.testing.assert_frame_equal(table, read_data(f"plan/{name}"), check_dtype=False, obj=name)

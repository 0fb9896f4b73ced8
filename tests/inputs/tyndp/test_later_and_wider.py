"""The plan for 2040, and with countries added."""

from pathlib import Path

import pandas as pd
import pytest

from reserveflow.config.countries import COUNTRIES, EVERY_COUNTRY
from reserveflow.config.load import load_config
from reserveflow.config.series import Series
from reserveflow.errors import InputError
from reserveflow.inputs.series.build import build_series
from reserveflow.inputs.series.donors import with_donors
from reserveflow.inputs.series.profile import Origin, Profile
from reserveflow.inputs.thesis.build import Year
from reserveflow.inputs.tyndp import source_ids
from reserveflow.inputs.tyndp.build import build_plan
from reserveflow.inputs.tyndp.rebuild import plan_results
from reserveflow.market.simulation.preflight import preflight
from reserveflow.studies.procurement.tables.published import compare_with_plan
from reserveflow.system.validate import validate_system

ADDED = ["PL", "LT", "LV", "EE"]


def built(downloads=Path("none"), **plan):
    given = {"name": "a", "extends": "tyndp2024", "plan": plan, "weather": {"source": "synthetic"}}
    config = load_config(given)
    tables = build_series(
        Series.model_validate(config.part("weather", "load", "inflow")),
        downloads=downloads,
        plan_year=config.plan.year,
        added=config.plan.add_countries,
    )
    parts = ("capacity_factors", "load_shares", "inflow", "provenance")
    year = Year(hydrologies={}, **{name: tables[name] for name in parts})
    grid = build_plan(config.plan, config.calibration, year, downloads)
    validate_system(grid)
    assert preflight(grid, {case: config.case(case) for case in config.case_names}, []) == []
    return grid


@pytest.fixture(scope="module")
def wider():
    return built(add_countries=ADDED)


def test_added_countries_replace_their_share_of_the_neighbours(wider):
    before, after = (g.neighbours.groupby("zone")["import_max"].sum() for g in (built(), wider))
    lost = before.sub(after, fill_value=0).drop("PL")
    links = wider.corridors[
        wider.corridors["from_zone"].isin(ADDED) ^ wider.corridors["to_zone"].isin(ADDED)
    ]
    towards = links["to_zone"].isin(ADDED)
    inward = links["ntc_backward"].where(towards, links["ntc_forward"])
    gained = inward.groupby(links["from_zone"].where(towards, links["to_zone"])).sum()
    assert gained.to_dict() == lost[lost > 0].to_dict() == {"DE": 3000, "FI": 1016, "SE4": 1300}
    assert set(ADDED) <= set(wider.zones.index) & set(wider.requirements["area"])


def test_a_country_can_be_added_without_its_neighbours():
    grid = built(add_countries=["LT"])
    assert set(grid.zones["country"]) == {*COUNTRIES, "LT"}
    assert grid.neighbours.query("zone == 'SE4'")["import_max"].sum() == 600


def test_polish_chp_burns_coal_and_british_chp_does_not(wider):
    co2 = wider.units["co2"]
    assert co2["PL coal chp 93"] == pytest.approx(3.6 / 0.5 * 0.094)
    assert co2["GB chp 30"] == 0


def test_load_is_low_on_a_countrys_own_holidays(wider):
    """Corpus Christi, 31 May 2018, is a holiday in Poland and not in Latvia."""
    daily = wider.load[["PL", "LV"]].resample("D").mean()
    ratio = daily.loc["2018-05-31"] / daily.loc[["2018-05-24", "2018-06-07"]].mean()
    assert ratio["PL"] < 0.93 < ratio["LV"]


def test_a_borrowed_series_says_so():
    sun = Profile(pd.Series([0.0, 0.2, 0.6]), Origin("measured", "somewhere", ""))
    lent = with_donors({("DK", "solar"): sun}, ["EE"])["EE", "solar"]
    assert lent.values.tolist() == [0.2, 0.6, 0]
    assert lent.origin.status == "assumed"
    assert lent.origin.note == "not measured, follows DK solar, 1 h earlier"


def test_every_donor_is_in_the_table():
    for row in EVERY_COUNTRY.values():
        donors = filter(None, map(row.donor, ("onwind", "offwind", "solar", "hydro")))
        assert {donor.country for donor in donors} | {row.neighbour} <= set(EVERY_COUNTRY)


def test_2040_has_the_capacities_of_the_official_results(mirror):
    grid = built(mirror, year=2040, add_countries=ADDED)
    country = grid.units["zone"].map(grid.zones["country"])
    ours = grid.units.eval("count * p_max").groupby([country, grid.units["carrier"]]).sum() / 1e3
    official = plan_results(mirror, source_ids.SUPPLY, "Installed Capacity")[2040]
    keys = [(c, k) for c in ("DE", "SE", "FI", "GB", "PL") for k in ("onwind", "offwind", "solar")]
    assert ours[keys].tolist() == pytest.approx(official[keys].tolist(), rel=0.03)
    assert grid.load["DE"].sum() > 1.2 * built().load["DE"].sum()
    assert "CC BY-NC-SA" in " ".join(grid.provenance["licence"].dropna())


def test_generation_is_set_beside_that_of_the_runs_own_year_and_countries(monkeypatch):
    monkeypatch.setattr("reserveflow.studies.procurement.tables.published._listed", lambda *_: [])
    made = {"case": ["regional"], "country": ["NO"], "carrier": ["hydro"], "generation": [150e6]}
    tables = {"generation": pd.DataFrame(made), "costs": pd.DataFrame({"hours": [8760]})}
    rows = compare_with_plan(tables, 2040).set_index("metric")
    assert rows.loc["NO hydro", ["published", "ours"]].tolist() == [157.4, 150]
    assert rows.index.str.startswith("NO").all()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (
            {"period": {"start": "2040-03-01"}},
            "is in 2040.*`extends: tyndp2024` and `plan.year: 2040`",
        ),
        (
            {"plan": {"name": "tyndp2024"}, "period": {"start": "2040-03-01"}},
            "set `plan.year: 2040`",
        ),
        ({"plan": {"name": "tyndp2024", "year": 2035}}, "2030 or 2040"),
        ({"plan": {"name": "tyndp2024", "add_countries": ["FR"]}}, "FR cannot be added; use PL"),
        ({"europe": {"countries": ["DE", "PL"]}}, "plan.add_countries"),
    ],
)
def test_what_the_system_lacks_is_refused_at_once(given, message):
    with pytest.raises(InputError, match=message):
        load_config(given)


def test_a_date_of_2040_is_on_the_weather_calendar_of_that_plan():
    given = {"plan": {"name": "tyndp2024", "year": 2040}, "period": {"start": "2040-03-01"}}
    assert str(load_config(given).period.start) == "2018-03-01"

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from reserveflow.config.load import read_yaml
from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.series import fitting, inflow, observed
from reserveflow.inputs.series.build import build_series, write_series
from reserveflow.inputs.series.downloads import needed_sources
from reserveflow.inputs.series.load import load_shares
from reserveflow.inputs.series.profile import hours_of
from reserveflow.inputs.series.synthetic import synthetic_factors
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER, OPSD
from reserveflow.system.layouts import LAYOUTS
from reserveflow.workflow.paths import WORKFLOW


def scenario(name):
    overrides = read_yaml(WORKFLOW / "config" / f"{name}.yaml")
    return {key: overrides[key] for key in ("weather", "load", "inflow") if key in overrides}


@pytest.fixture(scope="module")
def offline(configure, tmp_path_factory):
    return build_series(configure(**scenario("offline")), downloads=tmp_path_factory.mktemp("none"))


def by_country(shares, zones):
    return shares.T.groupby(zones["country"]).sum().T


def test_only_what_is_asked_for_is_downloaded(configure):
    assert needed_sources(configure(**scenario("offline")).model_dump()) == []
    assert needed_sources(configure().model_dump()) == [MEASURED_WEATHER]
    with_opsd = configure(load={"files": [{"format": "opsd"}]})
    assert needed_sources(with_opsd.model_dump()) == [MEASURED_WEATHER, OPSD]


def test_tables_have_their_layout(offline, zones):
    factors, provenance = offline["capacity_factors"], offline["provenance"]
    assert factors.shape == (8760, 3 * 29 + 8)
    assert factors.stack().between(0, 1).all()
    assert by_country(offline["load_shares"], zones).sum().tolist() == pytest.approx([1] * 7)
    assert list(provenance) == [*LAYOUTS["provenance"].text, *LAYOUTS["provenance"].optional]
    assert (provenance["status"] == "synthetic").sum() == 21


def test_written_shares_keep_their_sum(offline, tmp_path):
    write_series(offline["load_shares"], tmp_path / "shares.csv", name="load_shares")
    shares = pd.read_csv(tmp_path / "shares.csv", index_col="time")
    assert shares.index[[0, -1]].tolist() == ["2018-01-01T00:00Z", "2018-12-31T23:00Z"]
    assert shares.sum().sum() == pytest.approx(7, abs=1e-7)


def test_synthetic_weather_follows_its_seed():
    means = read_data("mean_factors", index="country")
    first, again, other = (
        synthetic_factors(year=2018, seed=seed, means=means)["DE", "onwind"].values
        for seed in (1, 1, 2)
    )
    assert first.equals(again)
    assert first.corr(other) < 0.5


def test_synthetic_weather_has_seasons_persistence_and_geography(offline):
    factors = offline["capacity_factors"]
    wind, sun = factors["NL onwind"], factors["NL solar"]
    winter, summer = (factors.index.month.isin(months) for months in ([12, 1, 2], [6, 7, 8]))
    assert 1.2 < wind[winter].mean() / wind[summer].mean() < 2.5
    assert sun[summer].mean() > 3 * sun[winter].mean()
    assert sun.groupby(sun.index.hour).mean().idxmax() == 11
    assert wind.autocorr(1) > 0.97 > 0.7 > wind.autocorr(24) > 0.3
    assert wind.corr(factors["DE-Amprion onwind"]) > wind.corr(factors["FI onwind"]) + 0.15


def test_load_follows_the_calendar_and_the_duration_curve(offline, zones):
    load = by_country(offline["load_shares"], zones) * 8760
    duration = read_data("load_duration", index="quantile")[load.columns]
    np.testing.assert_allclose(load.quantile(duration.index), duration, rtol=0.005)
    noon = load["DE"].at_time("11:00")
    tuesday, saturday = noon["2018-04-10"].item(), noon["2018-04-07"].item()
    assert tuesday > saturday > noon["2018-04-02"].item()  # Easter Monday
    ramp = load["DE"].diff()
    assert ramp["2018-02-06"].idxmax().hour - ramp["2018-07-03"].idxmax().hour == 1
    assert load["NO"].idxmax().month == 1


def test_area_shares_are_used_and_checked(configure, context, offline):
    assert offline["load_shares"]["DK1"].sum() == pytest.approx(0.6)
    assert offline["load_shares"]["DE-TenneT-south"].sum() == pytest.approx(0.31 * 0.45)
    for shares, message in [({"DK1": 0.7}, "DK sum to 1.1"), ({"DK3": 0.1}, "unknown area DK3")]:
        with pytest.raises(InputError, match=message):
            load_shares(configure(load={"area_shares": shares}).load, context(2018))


def test_inflow_is_in_mw_and_ordered(offline):
    twh = [offline[name].sum().sum() / 1e6 for name in ("inflow_dry", "inflow", "inflow_wet")]
    assert twh == sorted(twh)
    weekly = read_data("inflow_profile", index="week")["NOS0"]
    assert offline["inflow"]["NOS0"].iloc[: 52 * 168].sum() == pytest.approx(1e3 * weekly.sum())
    assert offline["inflow"]["NOS0"].idxmax().month in (5, 6)


def test_norwegian_inflow_rows_hold_the_next_year(tmp_path):
    rows = [
        (node, week, year, *((None, year) if node in inflow.NORWAY else (year, 0)))
        for node in inflow.NODES
        for week in range(1, 54)
        for year in range(1995, 1998)
    ]
    path = tmp_path / inflow.WEEKLY_INFLOW
    path.parent.mkdir(parents=True)
    pd.DataFrame(rows).to_csv(path, index=False)
    tables, _ = inflow.inflows(hours_of(2016), year=1996, downloads=tmp_path)
    gwh = tables["inflow"].iloc[-1] * 168 / 1e3
    assert gwh[["NOS0", "SE01", "FI00"]].tolist() == pytest.approx([1995, 1996, 1996])
    with pytest.raises(InputError, match="NOS0 lacks 52 weeks of 1995"):
        inflow.inflows(hours_of(2016), year=1995, downloads=tmp_path)


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"weather": {"year": 2020}}, "has 2017, 2018, 2019, 2023, 2024, not 2020"),
        ({"weather": {"source": "files"}}, "at least one entry"),
        ({"load": {"source": "observed"}}, "observed load is of 2016"),
        ({"weather": {"atlite": {"cutout": "a.nc"}}}, "only with `source: atlite`"),
        ({"weather": {"files": [{"path": "a.txt", "format": "emhires"}]}}, "give `carrier`"),
        ({"weather": {"files": [{"path": "a.csv", "format": "ninja"}]}}, "what the file holds"),
        ({"weather": {"files": [{"format": "table"}]}}, "give the file's `path`"),
    ],
)
def test_settings_that_cannot_work_are_refused(configure, sections, message):
    with pytest.raises(ValidationError, match=message):
        configure(**sections)


def test_observed_2016_is_a_leap_year_with_zonal_load(configure, mirror, zones):
    tables = build_series(configure(**scenario("observed-2016")), downloads=mirror)
    provenance = tables.pop("provenance").set_index("input")
    for table in tables.values():
        assert table.index.equals(hours_of(2016))
        assert len(table.dropna()) == 8784
    shares = tables["load_shares"]
    assert (shares["SE1"] / shares["SE3"]).std() > 0.01
    # Nord Pool's local time, once in UTC, moves in step with the country's own series.
    for country in ("NO", "SE"):
        whole = observed.country_load(mirror, country).values
        assert by_country(shares, zones)[country].diff().corr(whole.diff()) > 0.95
    assert provenance.loc[["NOS0 inflow", "SE02 inflow"], "status"].tolist() == [
        "derived",
        "assumed",
    ]


@pytest.mark.parametrize(
    "fit", [fitting.weather_tables, fitting.load_tables, fitting.inflow_tables]
)
def test_committed_tables_agree_with_their_sources(mirror, fit):
    for name, table in fit(mirror).items():
        pd.testing.assert_frame_equal(table, read_data(name), check_dtype=False, atol=1.1e-4)


def test_committed_run_of_river_agrees_with_the_wheel(weather_wheel):
    table = fitting.hydro_tables(weather_wheel)["run_of_river"]
    pd.testing.assert_frame_equal(table, read_data("run_of_river"), check_dtype=False)

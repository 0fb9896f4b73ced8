import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.studies.balancing.imbalances import build_imbalances, imbalance_table
from tests.studies.balancing.small import configured, small_system, unit

ZONES = {
    "A1": {"area": "A", "country": "X"},
    "A2": {"area": "A", "country": "X"},
    "B": {"country": "X"},
    "C": {},
}


def system_of(hours, wind=0):
    units = {"wind": unit("C", "wind", wind, 0)}
    return small_system(units, zones=ZONES, hours=hours, load=[300, 100, 1600, 900])


def build(system, hours=None, timezone=None, **imbalance):
    settings = configured(imbalance=imbalance)[1].imbalance
    reading = load_config({"reading": {"timezone": timezone}}).reading
    hours = system.times if hours is None else hours
    return build_imbalances(
        system, hours, settings, carriers=load_config().carriers, built_in=False, reading=reading
    )


def figures(system, **imbalance):
    return imbalance_table(system, build(system, **imbalance)).set_index("area")


def test_the_process_has_the_spread_and_persistence_asked_for():
    measured = {"X": {"std": 500, "persistence": 0.5}, "B": {"std": 400, "persistence": 0.75}}
    table = figures(system_of(8760), measured=measured)
    assert list(table["std"]) == approx([300, 400, 3.2 * 30], rel=0.05)
    assert list(table["persistence"]) == approx([0.5, 0.75, 0.65], abs=0.03)


def test_the_wind_part_grows_with_the_fleet():
    small, large = (figures(system_of(4000, mw), spread=0).loc["C"] for mw in (1000, 3000))
    assert small["std"] == approx(0.2 * 0.21 * 1000, rel=0.1)
    assert large["std"] == approx(3 * small["std"])


def test_a_week_depends_on_the_seed_alone_and_has_no_mean():
    system = system_of(336)
    both, second = (build(system, hours).by_zone for hours in (system.times, system.times[168:]))
    pd.testing.assert_frame_equal(both.iloc[672:], second)
    assert second.mean().to_numpy() == approx(0, abs=1e-9)
    assert second["A1"].to_numpy() == approx(3 * second["A2"].to_numpy())
    assert abs(both["B"].corr(both["C"])) < 0.2
    assert abs(both["B"].corr(build(system, seed=2).by_zone["B"])) < 0.2


def record(tmp_path, minutes=60, start="2030-01-07", **columns):
    path = tmp_path / "ace.csv"
    table = pd.DataFrame(columns)
    times = pd.date_range(start, periods=len(table), freq=f"{minutes}min")
    table.set_axis(times.strftime("%Y-%m-%dT%H:%MZ")).to_csv(path, index_label="time")
    return str(path)


@pytest.mark.parametrize("minutes", [15, 30, 60])
def test_a_recorded_series_is_shared_by_demand(tmp_path, minutes):
    values = np.arange(180 // minutes) * 40.0 - 40
    found = build(system_of(3), recorded=[{"file": record(tmp_path, minutes, A=values)}])
    assert found.by_zone["A1"].to_numpy() == approx(0.75 * values.repeat(minutes // 15))
    assert found.sources["A"].endswith("ace.csv")
    assert found.sources["B"] == "seeded"


def test_a_country_from_another_year_in_mwh_with_the_other_sign(tmp_path):
    file = record(tmp_path, 15, "2019-03-01", **{"ACE [MWh]": [1, 1, 1, 1, 5, 5, 5, -5]})
    source = {
        "file": file,
        "columns": {"X": "ACE [MWh]"},
        "start": "2019-03-01T01:00",
        "positive": "surplus",
    }
    found = build(system_of(1), recorded=[source]).by_zone
    assert list(found["B"]) == approx([-16, -16, -16, 16])


@pytest.mark.parametrize(
    ("columns", "more", "message"),
    [
        ({"A": [1, -1] * 50}, {}, "no value for 2030-01-11 04:00"),
        ({"Q": [1, -1] * 84}, {}, "'Q' is no area or country"),
        ({"A": [1, -1] * 84}, {"columns": {"AA": "A"}}, "no area or country named 'AA'"),
        ({"A": [1, -1] * 84, "X": [1, -1] * 84}, {}, "two series cover A1"),
        ({"A": [1, 2] * 84}, {}, "lack its sign"),
        ({"A": [1, -1] * 84}, {"start": "2030-01-07T00:05"}, "quarter of an hour"),
    ],
)
def test_bad_records_are_refused(tmp_path, columns, more, message):
    with pytest.raises(InputError, match=message):
        build(system_of(168), recorded=[{"file": record(tmp_path, **columns), **more}])


def test_a_record_of_another_year_points_to_start(tmp_path):
    with pytest.raises(InputError, match="`start`"):
        build(system_of(2), recorded=[{"file": record(tmp_path, start="2019-01-01", A=[1, -1])}])


@pytest.mark.parametrize("measured", [{"Y": {"std": 1}}, {"X": {"std": 1}, "B": {"std": 2}}])
def test_bad_measurements_are_refused(measured):
    with pytest.raises(InputError, match=r"imbalance\.measured"):
        build(system_of(2), measured=measured)


def test_scaled_imbalances_grow_with_load_and_wind():
    """Wind explained 1,600 of C's 10,000. Its load has doubled, and it now has 5,000 MW of wind."""
    system, config = system_of(4000, wind=5000), load_config()
    measured = {"C": {"std": 100, "size": {"load": 450, "wind": 1000}}}
    settings = configured(imbalance={"measured": measured, "persistence": 0})[1].imbalance
    found = build_imbalances(
        system, system.times, settings, carriers=config.carriers, built_in=False, scaled=True
    )
    assert found.by_zone[["B", "C"]].std().tolist() == approx(
        [3.2 * 40, (2 * 8400 + 8000) ** 0.5], rel=0.02
    )
    planned = load_config({"plan": {"name": "tyndp2024"}})
    assert (config.scales_imbalances, planned.scales_imbalances) == (False, True)


def test_the_german_area_control_error_as_downloaded(samples):
    file = str(samples / "15m_historic_data_ACE_AEP_FRR.csv")
    source = {"file": file, "columns": {"C": "ACE_MW"}, "start": "2019-01-01"}
    row = figures(system_of(8700), timezone="UTC", recorded=[source]).loc["C"]
    assert (row["std"], row["persistence"]) == approx((568, 0.52), rel=0.02)

import numpy as np
import pandas as pd
import pytest

from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.thesis import source_ids
from reserveflow.inputs.thesis.plants import technology_class
from reserveflow.inputs.thesis.rebuild import rebuild_tables
from reserveflow.inputs.thesis.shapes import DEGREES, METRES, locate, zone_shapes
from reserveflow.workflow.paths import DATA

ZONES = read_data("zones", index="zone")


@pytest.fixture(scope="module")
def shapes(mirror):
    return zone_shapes(mirror)


def test_every_row_names_its_source():
    files = [DATA / "zones.csv", *DATA.glob("europe/*.csv")]
    assert len(files) > 10
    assert [f.name for f in files if pd.read_csv(f)["source"].isna().any()] == []


def test_load_shares_sum_to_one_in_each_area():
    np.testing.assert_allclose(ZONES.groupby("area")["load_share_of_area"].sum(), 1)


def test_the_committed_tables_equal_their_rebuild(mirror, tmp_path):
    for source in source_ids.BEHIND_DATA:  # only what the rule declares as its input
        (tmp_path / source).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / source).symlink_to(mirror / source)
    tables = rebuild_tables(tmp_path)
    assert len(tables) == 8
    for name, table in tables.items():
        committed = read_data(f"europe/{name}")
        pd.testing.assert_frame_equal(table, committed, check_dtype=False, atol=3e-6, obj=name)


def test_zone_coordinates_are_centroids(shapes):
    centroids = shapes.to_crs(METRES).centroid.to_crs(DEGREES).get_coordinates()
    np.testing.assert_allclose(centroids, ZONES[["lon", "lat"]], atol=0.006)


def test_cities_lie_in_their_zones(shapes):
    cities = pd.DataFrame(
        [
            (10.75, 59.91, "NO", "NO1-oslo"),
            (5.32, 60.39, "NO", "NO5-west"),
            (13.00, 55.60, "SE", "SE4"),
            (12.57, 55.68, None, "DK2"),
            (11.58, 48.14, "DE", "DE-TenneT-south"),
            (-3.19, 55.95, "GB", "GB-Scotland"),
            (-5.93, 54.60, "GB", "outside"),
        ],
        columns=["lon", "lat", "country", "zone"],
    )
    assert locate(cities, shapes, reach_km=25).fillna("outside").tolist() == list(cities["zone"])


def test_classes_follow_vintage_and_kind():
    plants = pd.DataFrame(
        [
            ("lignite", None, 2012, 1000, "lignite new"),
            ("hard coal", None, None, 500, "hard coal mid"),
            ("hard coal", None, 1979, 500, "hard coal old"),
            ("gas", "CCGT", 2000, 400, "gas new"),
            ("gas", "Steam Turbine", 2015, 400, "gas old"),
            ("oil", "Steam Turbine", 1970, 600, "heavy oil"),
            ("oil", None, 1970, 600, "light oil"),
            ("nuclear", "Steam Turbine", 1973, 485, "nuclear"),
        ],
        columns=["carrier", "kind", "year", "capacity", "expected"],
    )
    assert technology_class(plants).tolist() == plants["expected"].tolist()

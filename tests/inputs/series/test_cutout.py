import geopandas as gpd
import numpy as np
import pytest
import shapely

from reserveflow.errors import InputError
from reserveflow.inputs.series.build import write_series
from reserveflow.inputs.series.cutout import FEATURES, convert_cutout, prepare_era5
from reserveflow.inputs.series.profile import hours_of
from reserveflow.inputs.series.sun import solar_noon, sun_height
from reserveflow.inputs.series.weather import capacity_factors

atlite = pytest.importorskip("atlite")
pytestmark = pytest.mark.filterwarnings("ignore:The 'shapely.ops.transform:DeprecationWarning")

HOURS = hours_of(2013)
SHAPES = gpd.GeoDataFrame(
    {"country": ["DE", "DE"]},
    geometry=[shapely.box(8.3, 52.6, 9.4, 54.4), shapely.box(10.6, 52.6, 11.4, 54.4)],
    index=["coast", "inland"],
    crs="EPSG:4326",
).rename_axis("zone")
NOON = 12 - 11 / 15  # UTC, at 11 degrees east
SPEEDS = {8: 11.0, 9: 8.0, 10: 6.0, 11: 5.0}  # m/s by longitude; the first is at sea


def make_cutout(path, module, *, sunlight):
    """Eight cells with steady wind and a clear sky, stamped as the source of `sunlight` does."""
    made = atlite.Cutout(
        path, module=module, x=slice(8, 11), y=slice(53, 54), dx=1, dy=1, time="2013"
    )
    starts = HOURS - np.timedelta64({"era5": 1, "sarah": 0}[sunlight], "h")
    sun = sun_height(starts, lon=11, lat=53.5)[:, None, None]
    from_noon = np.asarray(starts.hour) + 0.5 - solar_noon(starts, lon=11)
    fields = {
        "wnd100m": np.array(list(SPEEDS.values())),
        "roughness": np.array([0.0002, 0.1, 0.1, 0.1]),
        "influx_toa": 1360 * sun,
        "influx_direct": 600 * sun,
        "influx_diffuse": 150 * sun,
        "albedo": 0.2,
        "temperature": 283.0,
        "solar_altitude": np.where(sun > 0, np.arcsin(sun), -0.1),
        "solar_azimuth": np.radians(180 + 15 * from_noon)[:, None, None],
    }
    for name, values in fields.items():
        made.data[name] = ("time", "y", "x"), np.broadcast_to(values, (len(HOURS), 2, 4))
    made.data.attrs["prepared_features"] = FEATURES
    made.data["influx_direct"].attrs["module"] = sunlight
    made.to_file()
    return path


@pytest.fixture(scope="module")
def cutout(tmp_path_factory):
    return make_cutout(tmp_path_factory.mktemp("cutout") / "small.nc", "era5", sunlight="era5")


def centre(solar):
    """The mean UTC time of output, with each value in the middle of the hour that it starts."""
    return np.average(HOURS.hour + 0.5, weights=solar)


@pytest.fixture(scope="module")
def plant(configure):
    return configure().weather.atlite


def by_hand(turbine, *, speed, roughness):
    curve = atlite.resource.get_windturbineconfig(turbine, add_cutout_windspeed=True)
    at_hub = speed * np.log(curve["hub_height"] / roughness) / np.log(100 / roughness)
    return np.interp(at_hub, curve["V"], curve["POW"]) / curve["P"]


def test_each_zone_gets_its_own_weather(cutout, plant):
    factors = convert_cutout(cutout, shapes=SHAPES, year=2013, settings=plant)
    at_sea = by_hand(plant.offshore_turbine, speed=11, roughness=0.0002)
    expected = {
        "coast onwind": by_hand(plant.onshore_turbine, speed=8, roughness=0.1),
        "inland onwind": by_hand(plant.onshore_turbine, speed=5, roughness=0.1),
        "coast offwind": at_sea,
        "inland offwind": at_sea,
    }
    assert factors[list(expected)].mean().to_dict() == pytest.approx(expected, rel=1e-3)
    solar = factors["inland solar"]
    assert centre(solar) == pytest.approx(NOON, abs=0.05)
    assert solar.at_time("00:00").max() == 0
    assert 0.1 < solar.mean() < 0.25


def test_sunlight_from_sarah_keeps_its_hour(plant, tmp_path):
    path = make_cutout(tmp_path / "sarah.nc", ["sarah", "era5"], sunlight="sarah")
    factors = convert_cutout(path, shapes=SHAPES, year=2013, settings=plant)
    assert centre(factors["inland solar"]) == pytest.approx(NOON, abs=0.05)


def test_unfit_cutouts_are_refused(cutout, plant, tmp_path):
    (tmp_path / "page.nc").write_text("<html>")
    arguments = {"path": cutout, "shapes": SHAPES, "year": 2013, "settings": plant}
    for change, message in [
        ({"year": 2014}, "lacks hours of 2014"),
        ({"shapes": SHAPES.set_geometry(SHAPES.translate(1))}, "does not cover inland"),
        ({"settings": plant.model_copy(update={"panel": "best"})}, "panel must be one of"),
        ({"path": tmp_path / "page.nc"}, "no atlite cutout"),
    ]:
        with pytest.raises(InputError, match=message):
            convert_cutout(**(arguments | change))


def test_converted_factors_reach_their_zones(configure, context, zones, tmp_path):
    names = [f"{zone} {k}" for k in ("onwind", "offwind", "solar") for zone in zones.index]
    table = HOURS.to_frame()[[]].assign(**{n: i / 100 for i, n in enumerate(names)})
    write_series(table, tmp_path / "factors.csv", name="capacity_factors")
    settings = configure(weather={"source": "atlite", "year": 2013}).weather
    factors, _ = capacity_factors(settings, context(2013), cutout_factors=tmp_path / "factors.csv")
    np.testing.assert_allclose(factors[names], table)


def test_era5_is_requested_around_the_zones_and_kept_only_if_whole(monkeypatch, tmp_path):
    def refuse(self, **_):
        self.to_file()
        raise RuntimeError("no account")

    path = tmp_path / "era5.nc"
    monkeypatch.setattr(atlite.Cutout, "prepare", refuse)
    with pytest.raises(InputError, match=r"(?s)no account.*config/offline\.yaml"):
        prepare_era5(path, shapes=SHAPES, year=2013)
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(atlite.Cutout, "prepare", lambda self, **_: self.to_file())
    prepare_era5(path, shapes=SHAPES, year=2013)
    made = atlite.Cutout(path)
    assert made.data.sizes["time"] == 8760
    assert shapely.box(*made.bounds).contains(SHAPES.union_all().buffer(2))

"""reserve_offers.csv, and the lists of capacity bids that become its rows."""

import zipfile
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

import reserveflow
from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.system.bid_lists import add_bid_lists
from reserveflow.system.changes import apply_overrides
from reserveflow.system.io import read_system, write_system
from reserveflow.system.steps import with_series
from tests.small import system, unit

GRID = system({"gas": unit("DE", 5000, 50, 0.5)}, {"DE": [100] * 48}, [("DE", 30, 0)])
HEADER = "unit,zone,direction,volume,price,time,hours\n"


def read(tmp_path, text, **reading):
    write_system(GRID, tmp_path / "grid")
    (tmp_path / "grid/reserve_offers.csv").write_text(text)
    return read_system(tmp_path / "grid", load_config({"reading": reading}).reading)


def test_offers_come_back_as_they_were_written(tmp_path):
    grid = read(tmp_path, HEADER + "gas,,Up,10,2.5,,\n,DE,down,5,1,2030-01-07T04:00Z,4\n")
    assert grid.reserve_offers["product"].tolist() == ["frr", "frr"]
    write_system(grid, tmp_path / "again")
    pd.testing.assert_frame_equal(
        read_system(tmp_path / "again").reserve_offers, grid.reserve_offers
    )


@pytest.mark.parametrize(
    ("time", "reading"),
    [
        ("2030-01-07 04:00", {}),
        ("2030-01-07T05:00:00+01:00", {}),
        ("07.01.2030 05:00", {"timezone": "Europe/Berlin"}),
        ("1/7/2030 4:00 AM", {"day_first": False}),
    ],
)
def test_a_time_may_be_written_in_the_usual_ways(tmp_path, time, reading):
    text = f"Zone;Direction;Volume;Price;Time\nDE;up;5;1,5;{time}\n"
    row = read(tmp_path, text, **reading).reserve_offers.iloc[0]
    assert (row["time"], row["price"]) == (pd.Timestamp("2030-01-07 04:00"), 1.5)


def test_a_header_that_says_utc_comes_before_the_configured_zone(tmp_path):
    text = "zone,direction,volume,price,time (UTC)\nDE,up,5,1,2030-01-07 04:00\n"
    offers = read(tmp_path, text, timezone="Europe/Oslo").reserve_offers
    assert offers["time"].item() == pd.Timestamp("2030-01-07 04:00")


@pytest.mark.parametrize(("title", "warns"), [("kEUR", True), ("NOK/MWh", True), ("EUR", False)])
def test_a_title_in_other_money_gives_a_warning(tmp_path, caplog, title, warns):
    read(tmp_path, f"Prices in {title}\n{HEADER}gas,,up,10,2.5,,\n")
    assert ("its costs are read as EUR" in caplog.text) == warns


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (",,up,5,1,,", "neither a unit nor a zone"),
        ("gaz,,up,5,1,,", "'gaz': no such unit"),
        (",FR,up,5,1,,", "'FR': no such zone"),
        ("gas,FR,up,5,1,,", "the unit is in another zone"),
        ("gas,,both,5,1,,", "direction is 'both'. Use up or down"),
        ("gas,,up,-5,1,,", "'gas': volume is negative"),
        ("gas,,up,5,,,", "no value in column 'price'"),
        ("gas,,up,5,1,,4", "needs a time"),
        ("gas,,up,5,1,2030-01-07T00:15Z,", "within a step"),
        ("gas,,up,5,1,07/01/2030 00:00,", "can mean 7 January or 1 July"),
        ("gas,,up,5,1,07.01.2030 00:00 CET,", "not a clear time"),
        ("gas,,up,5,1,soon,", "not a date or time"),
    ],
)
def test_a_wrong_row_is_refused(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, HEADER + row + "\n")


def test_offers_scale_with_their_units(tmp_path):
    grid = read(tmp_path, HEADER + "gas,,up,10,2,,\n,DE,up,5,1,,\n")
    overrides = load_config({"overrides": {"scale_capacity": {"gas": 2}}}).overrides
    assert apply_overrides(grid, overrides).reserve_offers["volume"].tolist() == [20, 5]


LIST = """DATE_FROM;TYPE;PRODUCT;CAPACITY_PRICE_[(EUR/MW)/h];OFFERED_CAPACITY_[MW];COUNTRY
07.01.{year};aFRR;POS_04_08;3,5;20;DE
07.01.{year};aFRR;POS_04_08;6;10;DE
07.01.{year};aFRR;POS_04_08;6;10;DE
07.01.{year};aFRR;POS_04_08;1;99;AT
08.01.{year};aFRR;POS_04_08;9;40;DE
"""


def with_list(tmp_path, year=2030, text=LIST, **source):
    (file := tmp_path / "bids.csv").write_text(text.format(year=year))
    return {"providers": {"bid_lists": {"DE": {"file": str(file), **source}}}}


def prices(config, grid=GRID):
    cases = {"cases": {"no_frr": None, "regional": None}, "reference_case": None}
    table = reserveflow.solve(grid, config | cases).table("reserve_prices")
    return table.loc[table["direction"] == "up", "DE"].to_numpy()


def test_a_list_is_its_zones_supply_in_its_own_blocks(tmp_path):
    """04:00 in Berlin is 03:00 in UTC. Outside those blocks, nobody offers."""
    found = prices(with_list(tmp_path))
    assert found[2:8] == approx([10_000, 6, 6, 6, 6, 10_000])
    assert found[27:31] == approx([9] * 4)
    assert prices(with_list(tmp_path, with_units=True)) == approx([0] * 48)


def test_a_list_also_replaces_the_written_offers_of_its_zones_units(tmp_path):
    grid = read(tmp_path, HEADER + "gas,,up,100,1,,\n")
    assert prices(with_list(tmp_path), grid)[3] == approx(6)


def test_a_country_counts_in_any_spelling(tmp_path):
    assert prices(with_list(tmp_path, text=LIST.replace("20;DE", "20;de.")))[3] == approx(6)


def test_a_list_below_the_requirement_gives_a_warning_and_can_be_extended(tmp_path, caplog):
    more = replace(GRID, requirements=GRID.requirements.assign(up=55.0))
    assert prices(with_list(tmp_path), more)[[3, 27]] == approx([10_000] * 2)
    assert "upward frr in 'DE' are up to 55 MW below its requirement in 48 steps" in caplog.text
    assert prices(with_list(tmp_path, extra=20), more)[[3, 27]] == approx([6, 9])
    assert "in 40 steps" in caplog.text


def test_the_mean_day_of_another_year_is_repeated(tmp_path):
    """The two days offer 10 MW at 3.5, 10 at 6 and 20 at 9 on average."""
    with pytest.raises(InputError, match=r"Set `providers.bid_lists.DE.repeat: true`"):
        prices(with_list(tmp_path, 2024))
    less = replace(GRID, requirements=GRID.requirements.assign(up=15.0))
    found = prices(with_list(tmp_path, 2024, repeat=True), less)
    assert found[[3, 6, 27, 30]] == approx([6] * 4)


@pytest.mark.parametrize(
    ("text", "source", "message"),
    [
        (LIST, {"country": "CZ"}, "no bids from CZ, only from AT, DE"),
        (LIST.replace("08.01.{year}", "soon"), {}, "row 6: 'soon' is not a date"),
        (LIST, {"zone": "FR"}, "no zone named 'FR'"),
        (LIST, {"product": "afrr"}, "offers afrr, which is not among `products`"),
        (LIST.replace("POS_04_08", "POS_017"), {}, "where a block such as POS_00_04 belongs"),
        (LIST.replace("CAPACITY_PRICE", "ENERGY_PRICE"), {}, "has no column"),
    ],
)
def test_a_list_that_does_not_fit_is_refused(tmp_path, text, source, message):
    with pytest.raises(InputError, match=message):
        prices(with_list(tmp_path, text=text, **source))


def test_the_real_list_of_january_2024_has_germanys_volume_in_every_block(mirror, tmp_path):
    (archive,) = mirror.glob("vdorseuil/ML_forecast/donneesAFRR/zip files/*.zip")
    with zipfile.ZipFile(archive) as packed:
        file = packed.extract(packed.namelist()[0], tmp_path)
    times = pd.date_range("2024-01-10", periods=48, freq="h", name="time")
    config = load_config({"providers": {"bid_lists": {"DE": {"file": file}}}})
    grid = with_series(GRID, lambda table: table.set_axis(times))
    offers = add_bid_lists(grid, config.providers.bid_lists, config.reading).reserve_offers
    volumes = offers.groupby(["direction", "time"])["volume"].sum()
    assert len(volumes) == 2 * 13
    assert volumes.between(1600, 2300).all()

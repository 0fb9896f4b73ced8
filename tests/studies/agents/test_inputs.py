import json
import re

import pytest
from pytest import approx

from reserveflow.errors import InputError
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.inputs import DEFAULTS, load_market
from reserveflow.studies.agents.study import run_study
from reserveflow.studies.agents.variants import Variant

GERMAN = (
    ";DATE_FROM;PRODUCT;ENERGY_PRICE_[EUR/MWh];ENERGY_PRICE_PAYMENT_DIRECTION;"
    "OFFERED_CAPACITY_[MW];ALLOCATED_CAPACITY_[MW];COUNTRY",
    "0;2020-05-01;POS_00_04;70.5;GRID_TO_PROVIDER;20;10;DE",
    "1;2020-05-01;POS_04_08;2.5;PROVIDER_TO_GRID;6;6;DE",
    "2;2020-05-01;NEG_00_04;15.5;GRID_TO_PROVIDER;8;8;DE",
    "3;2020-05-01;NEG_04_08;12.5;PROVIDER_TO_GRID;4;4;DE",
    "4;2020-05-01;POS_00_04;1.5;GRID_TO_PROVIDER;9;9;AT",
)


def dutch(*periods):
    keys = ("capacity_threshold", "price_up", "price_down")
    points = [
        {
            "timeInterval_start": f"2024-06-01T00:{15 * number:02}",
            "isp": str(number + 1),
            "Thresholds": [dict(zip(keys, step, strict=True)) for step in steps],
        }
        for number, steps in enumerate(periods)
    ]
    return json.dumps({"Response": {"TimeSeries": [{"Period": {"Points": points}}]}})


def ladder(market, area, direction):
    bids = market.ladders.query("area == @area and direction == @direction")
    return list(zip(bids["volume"], bids["price"], strict=True))


def with_list(configure, area, file, **keys):
    source = {"file": str(file), "day_ahead_price": 45, **keys}
    return load_market(configure(bid_lists={area: source}))


def test_default_ladders_have_the_papers_volumes(configure):
    volumes = load_market(configure()).ladders.groupby(["area", "direction"])["volume"].sum()
    assert list(volumes) == approx([4000, 4000, 700, 600, 10000, 12000])


def test_own_tables_keep_their_values_whatever_the_default_tables(configure):
    files = {f"{name}_file": str(DEFAULTS / f"assumed/{name}.csv") for name in ("areas", "ladders")}
    market = load_market(configure(**files))
    assert list(market.areas["swing"]) == [0.005] * 3
    assert ladder(market, "DE", "up")[0] == (100, 43)


def test_a_ladders_file_replaces_the_areas_that_it_lists(configure, write, caplog):
    lines = "area;direction;volume;price;last_price;bids", "NL;up;90;50;70;3", "NL;down;7;-2,5;;"
    market = load_market(configure(ladders_file=write("own.csv", *lines)))
    assert ladder(market, "NL", "up") == [(30, 50), (30, 60), (30, 70)]
    assert ladder(market, "NL", "down") == [(7, -2.5)]
    assert "no bids for DE, Nordic" in caplog.text


def test_german_list_gives_signed_prices_and_mean_volumes(configure, write, caplog):
    market = with_list(configure, "DE", write("list.csv", *GERMAN))
    assert ladder(market, "DE", "up") == [(3, -2.5), (5, 70.5)]
    assert ladder(market, "DE", "down") == [(2, 12.5), (4, -15.5)]
    assert market.areas.loc["DE", "day_ahead_price"] == 45
    assert "3 MW of up bids in DE beat its day-ahead price" in caplog.text


def test_one_period_of_a_list(configure, write):
    market = with_list(configure, "DE", write("list.csv", *GERMAN), period="2020-05-01 00_04")
    assert ladder(market, "DE", "up") == [(10, 70.5)]


def test_dutch_thresholds_are_cumulative(configure, write):
    text = dutch([("10", "50", "30"), ("30", None, "-5")], [("4", "60", "20")])
    market = with_list(configure, "NL", write("list.json", text))
    assert ladder(market, "NL", "up") == [(5, 50), (2, 60)]
    assert ladder(market, "NL", "down") == [(5, 30), (2, 20), (10, -5)]


@pytest.mark.parametrize(
    ("area", "name", "lines", "keys", "message"),
    [
        ("NL", "a.csv", GERMAN, {}, "no bids from NL, only from AT, DE"),
        ("DE", "a.csv", GERMAN, {"country": "AT"}, "Area DE has no down bids"),
        ("DE", "a.csv", GERMAN, {"period": "2021"}, "has no period '2021'"),
        ("DE", "a.csv", GERMAN[:1], {}, "holds no bids"),
        ("DE", "a.csv", [GERMAN[0], GERMAN[1].replace("GRID_TO", "X")], {}, "'X_PROVIDER'"),
        ("FR", "a.csv", GERMAN, {}, "names FR, which is no area"),
        ("NL", "a.json", ["<html>"], {}, "not a TenneT merit order list"),
        ("NL", "a.json", ['{"Response": {}}'], {}, "lacks 'TimeSeries'"),
        ("NL", "a.json", [dutch()], {}, "holds no bids"),
        ("NL", "a.json", [dutch([("1", "NaN", "2")])], {}, "a bid with no price"),
    ],
)
def test_bad_bid_lists(configure, write, area, name, lines, keys, message):
    with pytest.raises(InputError, match=re.escape(message)):
        with_list(configure, area, write(name, *lines), **keys)


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("areas", "dual", "double", "`imbalance_pricing` is 'double'. It must be one of single"),
        ("areas", "DE,120000", "NL,120000", "data row 2: `area`"),
        ("areas", "25000", "0", "`portfolio` is 0.0. It must be above 0"),
        ("areas", "dual,20", "dual,2.5", "whole number"),
        ("areas", "0.84", "84", "`autocorrelation` is 84.0. It must be from 0 to 1"),
        ("areas", "DE,120000", "FR,120000", "Set `agents.borders_file` too"),
        ("borders", "Nordic,NL", "NL,DE", "once for each pair"),
        ("borders", "Nordic,NL", "NL,NL", "another area"),
        ("borders", "Nordic,NL", "NO,NL", "`from_area` is 'NO'"),
        ("borders", "700,700,350", "700,700,900", "within the border's capacities"),
        ("ladders", "NL,down,700", "NL,down,-700", "`volume` is -700.0. It must be 0 or more"),
        ("ladders", "NL,down", "NL,up", "Area NL has no down bids"),
        ("ladders", "100,30", "100,1", "to reach `last_price`"),
    ],
)
def test_bad_tables(configure, write, table, old, new, message):
    text = (DEFAULTS / f"{table}.csv").read_text().replace(old, new)
    with pytest.raises(InputError, match=re.escape(message)):
        load_market(configure(**{f"{table}_file": write("own.csv", text)}))


def test_hourly_flows_are_held_and_runs_start_apart(configure, write, caplog):
    header = "time,Nordic-NL,DE-NL,Nordic-DE"
    file = write("flows.csv", header, "2030-01-01T00:00Z,600,0,0", "2030-01-01T01:00Z,-800,0,0")
    settings = configure(flows_file=file)
    batch = Batch(load_market(settings), settings, [Variant()])
    room = [list(batch.room(step)[:, 2, 0]) for step in (0, 3, 4, 8)]
    assert room == [[100, 1400], [100, 1400], [1400, 100], [100, 1400]]
    assert "cover 8 rounds" in caplog.text and "Nordic-NL: 4 scheduled flows" in caplog.text


def test_the_real_lists(configure, samples):
    lists = {
        "DE": {"file": str(samples / "0_SRL_MOL.csv"), "day_ahead_price": 30},
        "NL": {"file": str(next(samples.glob("merit_order_list_*.json"))), "day_ahead_price": 100},
    }
    settings = configure(bid_lists=lists)
    market = load_market(settings)
    volumes = market.ladders.groupby(["area", "direction"])["volume"].sum()
    assert volumes["DE"].between(1500, 2200).all() and volumes["NL"].between(400, 1500).all()
    assert ladder(market, "NL", "up")[0][1] == approx(55)
    assert run_study(market, settings)["audit"]["passed"].all()

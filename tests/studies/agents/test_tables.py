"""Every column of the result tables, on two runs of two half-hours worked by hand.

The market is `two_areas` of conftest.py. Each BRP is 1 % long on purpose, which lifts the
day-ahead prices to 41 in NL and 31 in Nordic. The Dutch swing is 40 MW. In MW and EUR/MWh:

    run  surplus      separate                        energy_trading
         NL, Nordic   NL                  Nordic      netted    NL                       Nordic
    1    -100, +20    up 50 at 60,        down 20     20 to NL  up 10 at 35, 50 at 60,   nothing
                      30 at 80, 20 short                        20 at 80
         +20, -10     up 2.5 at 60,       up 10       10 from   up 2.5 at 35,            nothing
                      down 22.5 at 20                           down 12.5 at 25
    2    -60, -40     up 50 at 60,        up 40       none      up 30 at 35, 30 at 60    up 40
                      10 at 80
         +80, -10     down 80 at 20       up 10       10 from   down 40 at 25, 30 at 20  nothing

Expected values are pairs: run 1, run 2.
"""

import pandas as pd
import pytest
from pytest import approx

from reserveflow.studies.agents.market import Market
from reserveflow.studies.agents.study import run_study

T = 12.7062
"""Student's t at 97.5 % for two runs."""
ZERO = (0, 0)


def mean(runs):
    return sum(runs) / 2, T * abs(runs[0] - runs[1]) / 2


def share(top, bottom, less=0):
    value = sum(top) / sum(bottom)
    residuals = [t - value * b for t, b in zip(top, bottom, strict=True)]
    return value - less, mean(residuals)[1] / (sum(bottom) / 2)


def columns(ratios=None, **runs):
    figures = {name: mean(pair) for name, pair in runs.items()} | (ratios or {})
    return {
        column: value
        for name, pair in figures.items()
        for column, value in zip((name, f"{name}_ci"), pair, strict=True)
    }


NL = {"shortage_share": (0.5, 0.5), "intentional_imbalance": (10, 10), "day_ahead_price": (41, 41)}
NORDIC = {
    "shortage_share": (0.5, 1),
    "intentional_imbalance": (20, 20),
    "day_ahead_price": (31, 31),
    "two_sided_share": ZERO,
    "uncovered": ZERO,
}
UNCHANGED = dict.fromkeys(
    ("import_share", "cost_change", "activated_change", "error_cost_change"), ZERO
)
AREAS = {
    ("separate", "NL"): columns(
        imbalance_cost=(50 * 39 + 10 * 21, 30 * 39 + 40 * 21),
        error_cost=(55 * 39 + 5 * 21, 35 * 39 + 35 * 21),
        activated=(40 + 12.5, 30 + 40),
        penalty_long=((-39 + 21) / 2, (-39 + 21) / 2),
        penalty_short=((39 + 19) / 2, (39 - 21) / 2),
        two_sided_share=(0.5, 0),
        congested_share=ZERO,
        activation_cost=(25 * 20 + 25 * 40 + 12.5 * 20, 25 * 20 + 5 * 40 + 40 * 20),
        uncovered=(10, 0),
        **NL | UNCHANGED,
    ),
    ("separate", "Nordic"): columns(
        imbalance_cost=(10 * 6 + 5 * 4, 25 * 4),
        error_cost=(15 * 4, 45 * 4),
        activated=(15, 25),
        penalty_long=((6 - 4) / 2, -4),
        penalty_short=((-6 + 4) / 2, 4),
        congested_share=ZERO,
        activation_cost=(15 * 5, 25 * 5),
        **NORDIC | UNCHANGED,
    ),
    ("energy_trading", "NL"): columns(
        {
            "import_share": share((5 + 7.5, 15 + 20), (47.5, 65)),
            "cost_change": share((2110, 1410), (2160, 2010), less=1),
            "error_cost_change": share((2225, 1400), (2250, 2100), less=1),
            "activated_change": share((47.5, 65), (52.5, 70), less=1),
        },
        imbalance_cost=(50 * 39 + 10 * 16, 30 * 19 + 40 * 21),
        error_cost=(55 * 39 + 5 * 16, 35 * 19 + 35 * 21),
        activated=(40 + 7.5, 30 + 35),
        penalty_long=((-39 + 16) / 2, (-19 + 21) / 2),
        penalty_short=((39 - 6) / 2, (19 - 21) / 2),
        two_sided_share=(0.5, 0),
        congested_share=(0.5, 0.5),
        activation_cost=(-6.25 * 5 + 25 * 20 + 10 * 40 + 6.25 * 15, -15 * 5 + 30 * 20 + 20 * 15),
        uncovered=ZERO,
        **NL,
    ),
    ("energy_trading", "Nordic"): columns(
        {
            "cost_change": share((0, 80), (80, 100), less=1),
            "error_cost_change": share((0, 120), (60, 180), less=1),
            "activated_change": share((0, 20), (15, 25), less=1),
        },
        imbalance_cost=(0, 20 * 4),
        error_cost=(0, 30 * 4),
        activated=(0, 20),
        import_share=ZERO,
        penalty_long=(0, -4 / 2),
        penalty_short=(0, 4 / 2),
        congested_share=(0, 0.5),
        activation_cost=(0, 20 * 5),
        **NORDIC,
    ),
}


@pytest.fixture(scope="module")
def results(by_hand):
    return by_hand()


def rows(table, *keys):
    return table.set_index(list(keys)).to_dict("index")


def close(expected):
    return approx(expected, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("key", AREAS, ids=", ".join)
def test_agents(results, key):
    assert rows(results["agents"], "arrangement", "area")[key] == close(AREAS[key])


def test_the_other_arrangements_costs(results):
    cost = results["agents"].set_index(["arrangement", "area"])["imbalance_cost"]
    # Netting leaves the Dutch prices as they were, and Nordic only the 40 MW of run 2.
    assert list(cost["netting"]) == approx([(2160 + 2010) / 2, 80 / 2])
    # The common list's prices are 80, 25, 60 and 20 in both areas.
    dutch, nordic = 50 * 39 + 10 * 16 + 30 * 19 + 40 * 21, -10 * 49 - 5 * 6 + 20 * 29 - 5 * 11
    assert list(cost["common_merit_order"]) == approx([dutch / 2, nordic / 2])


def test_exchange(results):
    found = rows(results["agents_exchange"], "arrangement", "area", "direction")
    up, down = (5 + 1.25, 15), (6.25, 20)
    expected = {
        ("NL", "up"): columns(activated=(40 + 1.25, 30), imported=up, exported=ZERO),
        ("NL", "down"): columns(activated=(6.25, 35), imported=down, exported=ZERO),
        ("Nordic", "up"): columns(activated=(0, 20), imported=ZERO, exported=up),
        ("Nordic", "down"): columns(activated=ZERO, imported=ZERO, exported=down),
    }
    for key, row in expected.items():
        assert found["energy_trading", *key] == close(row), key


def test_borders(results):
    found = rows(results["agents_borders"], "arrangement", "from_area", "to_area")
    assert found["energy_trading", "Nordic", "NL"] == close(
        columns(congested_share=(0.5, 0.5), netted=(10, 0), balancing_energy=(6.25, 15))
    )
    assert found["energy_trading", "NL", "Nordic"] == close(
        columns(congested_share=(0, 0.5), netted=(5, 5), balancing_energy=(6.25, 20))
    )


def test_sensitivity(results):
    keys = "parameter", "factor", "changed_area", "arrangement", "area"
    found = rows(results["agents_sensitivity"], *keys)

    def part(row):
        return close({name: row[name] for name in found["base", 1, "", "separate", "NL"]})

    for key, row in AREAS.items():
        assert found["base", 1, "", *key] == part(row)
    alone = AREAS["separate", "NL"] | {"congested_share": 1}
    assert found["border_room", 0, "", "energy_trading", "NL"] == part(alone)
    # At a day-ahead price of 40, the change is from that variant's own separate markets.
    cost, apart = (50 * 40 + 10 * 15, 30 * 20 + 40 * 20), (50 * 40 + 10 * 20, 30 * 40 + 40 * 20)
    moved = columns({"cost_change": share(cost, apart, less=1)}, imbalance_cost=cost)
    fixed = found["price_response", 0, "", "energy_trading", "NL"]
    assert fixed == part(AREAS["energy_trading", "NL"] | moved)


def test_ladders(results):
    assert results["agents_ladders"].to_numpy().tolist() == [
        ["NL", "up", 50, 60, 50, 40],
        ["NL", "up", 30, 80, 80, 40],
        ["NL", "down", 100, 20, 100, 40],
        ["Nordic", "up", 200, 35, 200, 30],
        ["Nordic", "down", 200, 25, 200, 30],
    ]


def test_comparison(results):
    found = rows(results["comparison"], "metric")
    dutch = found["cost_change, netting, NL"]
    assert (dutch["study"], dutch["unit"], dutch["published"]) == ("agents", "%", -25)
    assert dutch["ours"] == close(0) and dutch["note"].endswith(" Not reproduced.")
    against = found["cost_change, separate, Nordic against NL"]
    assert against["ours"] == approx(100 * (180 / 4170 - 1))
    assert against["note"] == (
        "Paper: Nordic costs are over 50 % below the Dutch. Our 95 % interval: -103.8 to -87.6. "
        "Single runs: -96.3 to -95.0. Reproduced."
    )
    total = found["cost_change, energy_trading, all areas"]
    assert total["ours"] == approx(100 * (3600 / 4350 - 1))
    assert total["note"].endswith("Single runs: -29.4 to -5.8.")
    imports = found["import_share, energy_trading, NL"]
    assert imports["note"].endswith(" Undecided: these runs cannot tell.")
    assert "cost_change, netting, DE" not in found


@pytest.mark.parametrize(
    ("finding", "figure", "runs"),
    [
        ("penalty_short,separate,NL,EUR/MWh", mean((29, 9)), (9, 29)),
        ("congested_share,energy_trading,NL to Nordic,%", mean((0, 50)), (0, 50)),
        ("import_share,energy_trading,NL down,%", share((625, 2000), (6.25, 35)), (400 / 7, 100)),
        (
            "cost_change,energy_trading,all areas,%",
            share((211000, 149000), (2240, 2110), less=100),
            (149000 / 2110 - 100, 211000 / 2240 - 100),
        ),
        (
            "cost_change,energy_trading,NL with price_response x 0,%",
            share((215000, 140000), (2200, 2000), less=100),
            (-30, 215000 / 2200 - 100),
        ),
    ],
)
def test_findings(by_hand, write, monkeypatch, finding, figure, runs):
    header = "measure,arrangement,subject,unit,published,low,high,claim,source"
    file = write("published.csv", header, f"{finding},7,-900,900,a claim,a paper")
    monkeypatch.setattr("reserveflow.studies.agents.findings.PUBLISHED", file)
    (row,) = by_hand()["agents_findings"].to_numpy().tolist()
    assert row[:4] == finding.split(",") and row[-3:] == ["reproduced", "a claim", "a paper"]
    assert row[4:-3] == close([7, -900, 900, *figure, *runs])


def test_uncovered_down_regulation_and_borders_that_do_not_exist(configure, two_areas):
    # For an hour, NL is 150 MW long and has 100 MW of down bids. Nordic is 300 long and has 200.
    areas = two_areas.areas.assign(forecast_error=0)
    apart = Market(areas, two_areas.borders[:0], two_areas.ladders, pd.DataFrame(index=[0]))
    table = run_study(apart, configure(rounds=4, options=[0.15], national_share=1))["agents"]
    found = table[["activated", "uncovered", "congested_share"]].to_numpy().tolist()
    assert found == [[100, 50, 0], [200, 100, 0]] * 6

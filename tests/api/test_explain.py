"""Why a reserve price is what it is, on two areas that can be worked by hand."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

import reserveflow
from reserveflow.cli import main
from reserveflow.errors import InputError
from reserveflow.system.tables import complete
from reserveflow.workflow.paths import WORKFLOW
from tests.small import system, unit

# Coal in A is cheaper than the price of 50 by 20, and offers reserve at 2 and then at 5.
# B's gas has room, and asks 60. Both areas have the same energy price.
OFFERS = pd.DataFrame({"unit": "coal", "direction": "up", "volume": [20, 200], "price": [2, 5]})
GRID = system(
    {
        "coal": unit("A", 300, 30, 0.5, carrier="coal"),
        "filler": unit("A", 900, 50),
        "gas": unit("B", 900, 50, 0.1, reserve_cost=60),
    },
    {"A": [600, 600], "B": [300, 300]},
    [("A", 10, 0), ("B", 60, 0)],
    ntc=100,
    reserve_offers=OFFERS,
)
CASES = {
    "regional": {"local_share": 0},
    "open": {"local_share": 0, "cap_between_regions": 1},
    "capped": {"local_share": 0, "cap_between_regions": 0.3},
    "local": {"local_share": 0.75, "cap_between_regions": 1},
    "block": {
        **{"local_share": 0, "cap_between_regions": 1},
        "control_blocks": {"south": {"areas": ["B"], "local_share": 0.5}},
    },
    "integrated": None,
}
NOW = "2030-01-07T01:00Z"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return reserveflow.solve(GRID, {"cases": CASES}, folder=tmp_path_factory.mktemp("e") / "run")


def upward(table, *columns):
    return table.loc[table["direction"] == "up", list(columns)].to_numpy().tolist()


def parts(found):
    return upward(found.prices, "price", "offer", "lost_sales", "penalty")[0]


def test_a_price_is_the_marginal_offer_and_the_sales_that_its_provider_loses(results):
    found = results.explain("regional", "A", NOW)
    assert parts(found) == approx([22, 2, 20, 0])
    columns = "provider", "carrier", "held", "offer", "lost_sales"
    assert upward(found.providers, *columns) == [["coal", "coal", *map(approx, (10, 2, 20))]]
    assert upward(found.borders, "corridor", "to_area", "value", "limit") == [
        ["link", "B", approx(38), "closed"]
    ]


def test_a_provider_abroad_sets_the_price_over_a_border_with_room(results):
    found = results.explain("open", "B", NOW)
    assert parts(found) == approx([25, 5, 20, 0], abs=0.01)
    assert upward(found.providers, "provider", "area") == [["coal", "A"]]
    assert upward(found.prices, "set_in") == [["A"]]
    assert upward(found.borders) == upward(found.local_shares) == []


def test_a_cap_that_binds_is_named_and_leaves_the_price_to_a_local_provider(results):
    found = results.explain("capped", "B", NOW)
    assert parts(found) == approx([60, 60, 0, 0])
    assert upward(found.providers, "provider") == [["gas"]]
    assert upward(found.borders, "exported", "value", "limit") == [
        [approx(30), approx(35, abs=0.01), "cap"]
    ]


@pytest.mark.parametrize(
    ("case", "rule", "share"),
    [("local", "local_share", 0.75), ("block", "control block south", 0.5)],
)
def test_a_local_share_that_binds_mixes_two_prices(results, case, rule, share):
    found = results.explain(case, "B", NOW)
    expected = [share * 60 + (1 - share) * 25, share * 60 + (1 - share) * 5, (1 - share) * 20, 0]
    assert parts(found) == approx(expected, abs=0.01)
    assert upward(found.providers, "provider") == [["coal"], ["gas"]]
    assert upward(found.local_shares, "area", "rule", "share", "value") == [
        ["B", rule, share, approx(35, abs=0.01)]
    ]


def alone(grid, area, **market):
    cases = {"no_frr": None, "regional": None, "integrated": {"local_share": 0} | market}
    found = reserveflow.solve(grid, {"cases": cases, "reference_case": None})
    return found.explain("integrated", area, NOW)


def test_energy_trade_that_a_border_gives_up_counts_as_lost_sales():
    """With gas at 58 in B, the link is full, and each MW of reserve on it costs 8."""
    found = alone(
        replace(GRID, units=GRID.units.assign(marginal_cost=[30, 50, 58])),
        "B",
        cap_between_regions=1,
    )
    assert parts(found) == approx([33, 5, 28, 0], abs=0.01)
    assert upward(found.borders, "value", "limit") == [[approx(8, abs=0.01), "energy"]]


def test_a_shortfall_is_all_penalty_and_has_no_provider():
    found = alone(replace(GRID, requirements=GRID.requirements.assign(up=[10, 500])), "B")
    assert parts(found) == approx([10_000, 0, 0, 10_000])
    assert upward(found.providers) == []


def test_an_award_that_is_given_up_keeps_the_price_of_its_auction():
    """The auction expects room on gas, as on the day before. Then the load takes all of it."""
    units = {"coal": unit("A", 900, 50), "gas": unit("B", 100, 50, 0.5, reserve_cost=6)}
    grid = system(units, {"A": [100] * 26, "B": [10] * 24 + [100] * 2}, [("B", 20, 0)])
    market = {"clearing": "sequential", "forecast": "previous_day", "local_share": 0}
    cases = {"no_frr": None, "regional": None, "integrated": market}
    config = {"cases": cases, "reference_case": None, "penalties": {"unprovided_frr": 500}}
    found = reserveflow.solve(grid, config).explain("integrated", "B", "2030-01-08T01:00Z")
    assert upward(found.prices, "shortfall") == [[approx(20)]]
    assert parts(found) == approx([6, 6, 0, 0])


def test_the_dearest_step_accepted_sets_the_price_when_none_is_part_taken():
    """The bids of 30 MW at 3 and 40 MW at 8 just meet both needs, across the border."""
    bids = {"zone": ["B", "A"], "direction": "up", "volume": [30, 40], "price": [3, 8]}
    grid = replace(GRID, reserve_offers=complete("reserve_offers", pd.DataFrame(bids)))
    found = alone(grid, "B", cap_between_regions=1)
    assert parts(found) == approx([8, 8, 0, 0], abs=0.01)
    assert upward(found.providers, "provider", "carrier") == [["A bids", "free-standing bids"]]


def test_the_tables_have_the_same_parts_and_a_saving_without_offers(results):
    """Opening the link moves 60 MW from gas at 60 to coal: 10 at 2, 50 at 5, each losing 20."""
    row = results.table("reserves").query("case == 'open' and direction == 'up'").iloc[1]
    columns = ["mean_price", "offer_part", "lost_sales_part", "penalty_part"]
    assert row[columns].tolist() == approx([25, 5, 20, 0], abs=0.01)
    costs = results.table("costs").set_index("case")["offer_cost"]
    assert costs[["no_frr", "regional", "open"]].tolist() == approx([0, 2 * 3620, 2 * 290])
    saving = results.table("savings").set_index("case").loc["open"]
    assert saving["saving"] == approx(2 * (3620 - 290 - 1200))
    assert saving["saving_without_offers"] == approx(2 * -1200)


def test_a_cable_is_also_valued_without_offers():
    cases = {"no_frr": None, "integrated": None, "regional": {"local_share": 0}}
    found = reserveflow.solve(GRID, {"cases": cases, "cable_values": {"days": 1}})
    values = found.table("cable_values").iloc[0][["value", "value_without_offers"]]
    assert values.tolist() == approx([2 * 2130, 2 * -1200], abs=0.5)


def test_any_moment_of_a_step_finds_it(results):
    for time in ("2030-01-07 01:59", "2030-01-07T02:30+01:00", pd.Timestamp(NOW)):
        assert results.explain("open", "B", time).time == pd.Timestamp("2030-01-07 01:00")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("open", "C", NOW), "no area 'C'. These results have A, B"),
        (("opened", "A", NOW), "no case 'opened'"),
        (("no_frr", "A", NOW), "holds no reserve"),
        (("open", "A", "07/01/2030"), "is not a time"),
        (("open", "A", "2030-01-07T02:00Z"), "no step at"),
    ],
)
def test_a_question_without_an_answer_says_why(results, arguments, message):
    with pytest.raises(InputError, match=message):
        results.explain(*arguments)


def test_the_results_of_an_earlier_release_say_that_they_must_be_run_again():
    old = reserveflow.load_results(WORKFLOW / "tests/released/87f0fdf/results")
    with pytest.raises(InputError, match="earlier release"):
        old.explain("integrated", "PA", NOW)


def test_the_command_prints_it(results, capsys):
    assert main(["explain", str(results.folder), "capped", "B", NOW]) == 0
    words = " ".join(capsys.readouterr().out.split())
    assert "frr up gas gas B 30.00 60.00 60.00 0.00" in words
    assert "frr up link A B 30.00 35.00 cap" in words
    assert "Local shares that bind: none." in words

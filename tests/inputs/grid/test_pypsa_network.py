from math import inf

import pypsa
import pytest

from reserveflow.errors import InputError
from reserveflow.inputs.grid.pypsa_network import network_grid
from reserveflow.inputs.grid.zoning import system_tables, with_zones


@pytest.fixture
def n():
    """A ring of four equal lines. Zone B has 300 MW beside zone A, and 100 MW beside zone C."""
    with pypsa.option_context("api.legacy_string_dtype", False):
        n = pypsa.Network(snapshots=range(2))
        buses = ["a", "b1", "b2", "c"]
        n.add("Bus", buses, country=list("ABBC"))
        n.add("Line", ["ab", "bb", "bc", "ca"], bus0=buses, bus1=[*buses[1:], "a"], x=1, s_nom=100)
        n.add("Generator", buses, bus=buses, p_nom=[50, 300, 100, 50])
        yield n


def tables(n, shift_key="generation", year=None):
    grid = network_grid(n, year)
    found = system_tables(
        with_zones(grid, grid.buses["country"]), shift_key=shift_key, rating_share=1
    )
    return found["corridors"]["ntc_forward"].to_dict(), found["ptdf"]


def direct(n, shift_key="generation"):
    """What B sends straight to A: 3/4 of b1's part and 1/2 of b2's."""
    return pytest.approx(-tables(n, shift_key)[1].loc["A to B", "B"])


@pytest.mark.parametrize(
    "other",
    [
        {"carrier": "load"},
        {"carrier": "Load shedding", "p_nom": inf},
        {"name": "b2 load_shedding"},
        {"sign": -1},
        {"p_max_pu": 0, "p_min_pu": -1},
        {"active": False},
    ],
    ids=str,
)
def test_only_plant_counts_in_the_shift_key(n, other):
    n.add("Generator", **{"name": "other", "bus": "b2", "p_nom": 1e6} | other)
    assert direct(n) == 0.75 * 0.75 + 0.25 * 0.5


def test_pypsa_s_own_load_shedding_is_ignored(n):
    n.optimize.add_load_shedding()
    assert direct(n) == 0.75 * 0.75 + 0.25 * 0.5


def test_plant_in_kilowatts_is_converted(n):
    n.add("StorageUnit", "small", bus="b2", p_nom=200_000, sign=1e-3)
    assert direct(n) == 0.5 * 0.75 + 0.5 * 0.5


def test_unlimited_plant_is_refused_only_where_it_matters(n):
    n.generators.loc["b2", "p_nom"] = inf
    with pytest.raises(InputError, match="Bus b2 has infinite generation"):
        tables(n)
    assert direct(n, "flat") == 0.5 * 0.75 + 0.5 * 0.5


def test_load_is_weighted_and_signed(n):
    n.snapshot_weightings["generators"] = [3.0, 1.0]
    n.add("Load", ["a", "c"], bus=["a", "c"], p_set=1)
    n.add("Load", "b1", bus="b1", p_set=[40, 0])
    n.add("Load", "b2", bus="b2", p_set=10_000, sign=-1e-3)
    assert direct(n, "load") == 0.75 * 0.75 + 0.25 * 0.5


def test_a_solved_network_has_its_optimal_capacities(n, caplog):
    n.lines.loc["ab", "s_nom_extendable"] = True
    n.generators.loc["b2", "p_nom_extendable"] = True
    assert tables(n)[0]["A to B"] == 100
    assert "Line 'ab' is extendable, but the network is not solved" in caplog.text

    n.add("Line", "not built", bus0="a", bus1="b1", x=1, s_nom_extendable=True)
    n.lines.loc["ab", "s_nom_opt"] = 250.0
    n.generators.loc["b2", "p_nom_opt"] = 300.0
    assert tables(n)[0] == {"A to B": 250, "A to C": 100, "B to C": 100}
    assert direct(n) == 0.5 * 0.75 + 0.5 * 0.5


def test_a_varying_rating_counts_at_its_lowest(n, caplog):
    n.lines_t.s_max_pu["ab"] = [0.9, 0.7]
    n.add("Transformer", "t", bus0="c", bus1="a", x=1, s_nom=40, s_max_pu=[0.5, 0.5])
    assert tables(n)[0] == {"A to B": 70, "A to C": 120, "B to C": 100}
    assert "Line 'ab' has a varying s_max_pu" in caplog.text


def test_a_standard_line_without_circuits_is_skipped(n):
    kind = "Al/St 240/40 4-bundle 380.0"
    n.add("Line", "planned", bus0="a", bus1="b1", type=kind, length=10, num_parallel=0)
    assert direct(n) == 0.75 * 0.75 + 0.25 * 0.5


def test_each_period_has_the_lines_that_are_built_and_not_retired(n, caplog):
    n.set_investment_periods([2020, 2040])
    ends = {"bus0": "a", "bus1": "b1", "x": 1}
    n.add("Line", "old", **ends, s_nom=30, build_year=1990, lifetime=50)
    n.add("Line", "new", **ends, s_nom=500, build_year=2040, s_max_pu=[0, 0, 1, 1])
    assert tables(n, year=2020)[0]["A to B"] == 130
    assert tables(n)[0]["A to B"] == 600
    assert "Took the last period, 2040" in caplog.text
    with pytest.raises(InputError, match="2020, 2040"):
        tables(n, year=2030)


def test_without_periods_a_lifetime_needs_a_year(n, caplog):
    n.add("Line", "old", bus0="a", bus1="b1", x=1, s_nom=30, build_year=1990, lifetime=50)
    n.generators["lifetime"] = 25.0  # with no build year, they stay
    assert tables(n)[0]["A to B"] == 130
    assert "Branch 'old' has a lifetime" in caplog.text
    assert tables(n, year=2040)[0]["A to B"] == 100


def test_scenarios_are_refused(n):
    n.set_scenarios(["dry", "wet"])
    with pytest.raises(InputError, match="get_scenario"):
        network_grid(n)

"""`solver.backend: pypsa` and `solver.extra_functionality`, on cases worked by hand."""

import pandas as pd
import pypsa
import pytest

import reserveflow
from reserveflow import InputError, SolveError
from tests.calls import assert_linear_totals
from tests.small import example, hours, in_steps, system, unit
from tests.solvers import needs

ONE_CASE = {"cases": {"no_frr": None, "regional": None}, "reference_case": None}
UNITS = {"coal": unit("A", 200, 20, 0.5), "gas": unit("B", 200, 50, 0.5)}
GRID = system(UNITS, {"A": [30, 30], "B": [90, 90]}, [("A", 10, 0)], ntc=100)


def solve(function, grid=GRID, **config):
    return reserveflow.solve(grid, ONE_CASE | config, extra_functionality=function)


def test_pypsa_gives_the_expected_totals_and_the_same_tables(monkeypatch):
    calls, optimize = [], type(pypsa.Network().optimize).__call__

    def counted(*arguments, **keywords):
        calls.append(keywords["extra_functionality"])
        return optimize(*arguments, **keywords)

    monkeypatch.setattr(type(pypsa.Network().optimize), "__call__", counted)
    grid, cables = example("hydro-and-gas"), {"cable_values": {"days": 1, "shares": [1]}}
    ours = reserveflow.solve(grid, cables)
    assert not calls
    theirs = reserveflow.solve(grid, cables | {"solver": {"backend": "pypsa"}})
    assert len(calls) == 3 + 2
    assert_linear_totals(theirs.table("costs"), "hydro-and-gas")
    assert theirs.tables == ours.tables
    for name in ours.tables:
        pd.testing.assert_frame_equal(
            theirs.table(name), ours.table(name), check_dtype=False, atol=1e-3
        )


@pytest.mark.parametrize("name", ["highs", needs("scip")])
def test_a_constraint_binds_and_sets_prices(name):
    def limit(n, snapshots):
        n.model.add_constraints(n.model["Generator-p"].sel(name="coal").sum() <= 100, name="coal")

    results = reserveflow.solve(
        GRID, ONE_CASE | {"solver": {"extra_functionality": limit, "name": name}}
    )
    costs = results.table("costs").iloc[0]
    assert (costs["total"], costs["extra_cost"]) == pytest.approx((100 * 20 + 140 * 50, 0))
    assert results.hourly("integrated", "A")["price"].tolist() == pytest.approx([50, 50], abs=0.01)
    assert results.config["solver"]["extra_functionality"] == "<function limit>"


@pytest.mark.parametrize("minutes", [60, 15])
def test_costs_count_in_the_total_and_fall_where_they_arise(minutes):
    """Coal pays 5 EUR/MWh and the link 2. A whole number of 1 or more costs 40 EUR a window."""

    def charge(n, snapshots):
        m, length = n.model, n.snapshot_weightings["objective"]
        fee = m.add_variables(lower=0.3, integer=True, name="fee")
        coal, link = m["Generator-p"].sel(name=["coal"]), m["Link-p"]
        m.objective += (5 * coal * length).sum() + (2 * link * length).sum() + 40 * fee

    results = solve(charge, in_steps(GRID, minutes), period={"minutes": minutes})
    costs, welfare = results.table("costs").iloc[0], results.table("welfare").set_index("country")
    assert costs["extra_cost"] == pytest.approx(240 * 5 + 180 * 2 + 40)
    assert costs["total"] == pytest.approx(240 * 20 + costs["extra_cost"])
    assert welfare["extra_cost"].to_dict() == pytest.approx({"A": -1200 - 180 - 10, "B": -180 - 30})
    assert results.hourly("integrated", "B")["price"].iloc[0] == pytest.approx(27, abs=0.01)


def test_costs_in_the_look_ahead_are_not_counted():
    def charge(n, snapshots):
        n.model.objective += 5 * n.model["Generator-p"].sel(name="coal").sum()

    grid = system({"coal": unit("A", 200, 20)}, {"A": [10] * 26})
    costs = solve(charge, grid, operation={"look_ahead": 2}).table("costs")
    assert costs["extra_cost"].item() == pytest.approx(26 * 10 * 5)


def test_the_function_sees_the_cases_settings_and_reserve_clears_first_too():
    def rule(n, snapshots):
        assert n.meta["reserveflow"]["settings"]["market"]["clearing"] == "market_based"
        assert snapshots.equals(hours(2))
        n.model.add_constraints(n.model["Generator-reserve_up"].sel(name="coal") <= 7, name="most")

    results = solve(rule, market={"clearing": "market_based"})
    held = results.network("integrated").generators_t["reserve_up"]
    assert held.iloc[0].to_dict() == pytest.approx({"coal": 7, "gas": 3})


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        (None, InputError, r"there is no file .*mine\.py"),
        ("def other(): pass", InputError, r"lacks the function\. Add `def extra_functionality"),
        ("def broken(:", InputError, r"mine\.py.*SyntaxError.*line 1"),
        ("n.model['Generator-fcr']", InputError, r"mine\.py, line 2: KeyError: 'Generator-fcr'"),
        ("n.model.remove_constraints('area-local_up')", InputError, "removes area-local_up"),
        ("n.model.objective += (n.model['Link-p'] ** 2).sum()", InputError, "linear objective"),
        ("n.model.add_constraints(n.model['Link-p'] >= 500)", SolveError, "infeasible.*loosen"),
    ],
)
def test_a_fault_in_the_file_is_named(tmp_path, text, error, message):
    if text:
        head = "def extra_functionality(n, snapshots):\n    " * text.startswith("n.")
        (tmp_path / "mine.py").write_text(head + text)
    with pytest.raises(error, match=message):
        solve(tmp_path / "mine.py")


def test_a_saved_network_has_no_free_or_unlimited_water():
    """The lake holds 500 MWh at 40 EUR, and 10 MW flow in, of which 4 cannot be stored."""
    units = {"lake": unit("A", 200, 1, carrier="hydro"), "gas": unit("A", 200, 80)}
    lakes = {"capacity": 1000, "initial_level": 500, "water_value": 40, "storable_share": 0.6}
    inflow = pd.DataFrame({"lake": 10.0}, hours(4))
    grid = system(units, {"A": [100] * 4}, reservoirs=pd.DataFrame(lakes, ["lake"]), inflow=inflow)
    results = reserveflow.solve(grid, ONE_CASE)
    n = results.network("integrated")
    assert n.is_solved
    assert n.objective == pytest.approx(results.table("costs")["total"].item())
    assert n.generators_t["p_min_pu"]["lake"].tolist() == pytest.approx([4 / 200] * 4)
    options = {"log_to_console": False, "include_objective_constant": False}
    n.optimize(**options)
    assert n.buses_t["marginal_price"]["A"].tolist() == pytest.approx([41] * 4)
    n.loads_t["p_set"] *= 2
    n.optimize(**options)
    assert n.generators_t["p"]["lake"].sum() == pytest.approx(540)

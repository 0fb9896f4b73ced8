import re

import linopy
import pypsa
import pytest

import reserveflow
from reserveflow.workflow.paths import WORKFLOW
from tests.api.networks import QUIET, held, network, reserves, series, short, solve


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_example_in_the_docs():
    page = (WORKFLOW / "docs" / "pypsa.md").read_text(encoding="utf-8")
    code = re.search(r"```python\n(.*?add_reserve_constraints.*?)```", page, re.DOTALL)[1]
    assert len([line for line in code.splitlines() if line]) <= 10
    scope = {}
    exec(code, scope)
    assert scope["n"].generators_t["reserve_down"].iloc[0].to_dict() == pytest.approx(
        {"hydro": 20, "gas": 40}
    )


def two_buses(**gas):
    n = pypsa.Network(snapshots=range(2))
    n.add("Carrier", "AC")
    n.add("Bus", ["a", "b"])
    n.add("Load", "town", bus="b", p_set=100)
    n.add("Generator", "hydro", bus="a", p_nom=500, marginal_cost=10)
    n.add("Generator", "gas", bus="b", p_nom=200, marginal_cost=50, **gas)
    n.add("Line", "line", bus0="a", bus1="b", s_nom=100, x=0.1, r=0.01, carrier="AC")
    return n


def half_shares(n, snapshots):
    shares = {"hydro": 0.5, "gas": 0.5}
    reserveflow.add_reserve_constraints(
        n, snapshots, requirements={"b": (30, 0)}, reserve_share=shares, corridor_cap=0.5
    )


def test_a_committable_unit_must_run_to_hold_reserve_and_lines_carry_the_rest():
    n = two_buses(committable=True, p_min_pu=0.2)
    n.snapshot_weightings["objective"] = 3.0
    assert n.optimize(extra_functionality=half_shares, **QUIET) == ("ok", "optimal")
    assert n.objective == pytest.approx(2 * 3 * (40 * 50 + 60 * 10))
    assert n.generators_t["reserve_up"].sum(axis="columns").tolist() == pytest.approx([30, 30])


def test_a_subset_of_snapshots_has_its_own_weightings_and_requirements():
    n = network({"p_nom": 20}, snapshots=3)
    n.snapshot_weightings["objective"] = [1.0, 2.0, 5.0]
    solve(n, up=series(99, 30, 21), options={"snapshots": n.snapshots[1:]}, penalty=100)
    assert (held(n), short(n)) == ([0, 20, 20], [0, 10, 1])
    assert n.objective == pytest.approx(100 * (2 * 10 + 5 * 1) + 0.001 * 20 * 7)


def test_a_rolling_horizon_carries_the_state_of_charge():
    """Storage must give 15 MW in each hour, and holds what it has left at the hour's end."""
    n = network(hydro=False, load=15, snapshots=3)
    n.generators.loc["gas", "p_nom"] = 0.0
    n.add("StorageUnit", "hydro", bus="a", p_nom=100, state_of_charge_initial=50)
    n.optimize.optimize_with_rolling_horizon(
        horizon=2, extra_functionality=reserves(up=series(10, 30, 30)), **QUIET
    )
    assert (held(n), short(n)) == ([10, 20, 5], [0, 10, 25])


def test_a_second_solve_keeps_nothing_of_the_first():
    n = solve(network())
    solve(n, reserve_share={"gas": 1}, corridor_cap=0)
    assert n.generators_t["reserve_up"].iloc[0].to_dict() == {"gas": 30, "hydro": 0}
    assert n.links_t["export_up_forward"]["link"].item() == 0


def test_a_quadratic_cost_is_kept():
    n = solve(network({"marginal_cost_quadratic": 0.1}, load=100))
    assert n.objective == pytest.approx(70 * 10 + 0.1 * 70**2 + 30 * 50, abs=0.1)


def test_an_area_s_shortfall_stands_at_its_first_bus():
    n = solve(network({"p_nom": 20}), areas={"a": "one", "b": "one"}, requirements={"one": (30, 0)})
    assert n.buses_t["shortfall_up"].iloc[0].to_dict() == {"a": 10, "b": 0}


def test_linopy_s_other_modes_give_the_same():
    with linopy.options as options:
        options.set_value(semantics="v1")
        n = network({"committable": True}, {"efficiency": 0.75})
        n.add("StorageUnit", "battery", bus="b", p_nom=10, state_of_charge_initial=3)
        sparse = {"model_kwargs": {"sparse": True}}
        solve(n, options=sparse, reserve_share={"hydro": 1, "battery": 1})
    assert held(n) == [27 / 0.75]


def test_a_model_must_exist_and_takes_reserves_once():
    n = network()
    with pytest.raises(reserveflow.InputError, match="no model yet"):
        reserves()(n, n.snapshots)
    n.optimize.create_model(include_objective_constant=False)
    reserves()(n, n.snapshots)
    with pytest.raises(reserveflow.InputError, match="already"):
        reserves()(n, n.snapshots)


def test_a_model_without_pypsa_s_limits_is_refused():
    n = network()
    n.optimize.create_model(include_objective_constant=False)
    n.model.remove_constraints("Generator-fix-p-upper")
    with pytest.raises(reserveflow.InputError, match="'hydro': the model lacks"):
        reserves()(n, n.snapshots)


@pytest.mark.parametrize("method", ["set_investment_periods", "set_scenarios"])
def test_periods_and_scenarios_are_refused(method):
    n = network()
    getattr(n, method)([2030] if "periods" in method else ["dry"])
    with pytest.raises(reserveflow.InputError, match="without periods or scenarios"):
        reserves()(n, n.snapshots)


@pytest.mark.filterwarnings("ignore::pandas.errors.Pandas4Warning")  # in PyPSA's statistics
def test_a_search_for_alternatives_is_refused():
    n = solve(network({"p_nom_extendable": True, "capital_cost": 1}, load=10))
    with pytest.raises(reserveflow.InputError, match="optimize_mga"):
        n.optimize.optimize_mga(
            extra_functionality=reserves(), model_kwargs={"include_objective_constant": False}
        )

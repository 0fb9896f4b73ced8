import re

import pypsa
import pytest

import reserveflow
import reserveflow.market.network  # chooses PyPSA's string type, about which it warns otherwise
from reserveflow.workflow.paths import WORKFLOW

QUIET = {"include_objective_constant": False, "log_to_console": False}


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


def reserves(n, snapshots):
    shares = {"hydro": 0.5, "gas": 0.5}
    reserveflow.add_reserve_constraints(
        n, snapshots, requirements={"b": (30, 0)}, reserve_share=shares, corridor_cap=0.5
    )


def test_a_committable_unit_must_run_to_hold_reserve_and_lines_carry_the_rest():
    n = two_buses(committable=True, p_min_pu=0.2)
    n.snapshot_weightings["objective"] = 3.0
    assert n.optimize(extra_functionality=reserves, **QUIET) == ("ok", "optimal")
    assert n.objective == pytest.approx(2 * 3 * (40 * 50 + 60 * 10))
    assert n.generators_t["reserve_up"].sum(axis="columns").tolist() == pytest.approx([30, 30])


def test_an_extendable_provider_is_refused():
    with pytest.raises(reserveflow.InputError, match="'gas': fix its capacity first"):
        two_buses(p_nom_extendable=True).optimize(extra_functionality=reserves, **QUIET)

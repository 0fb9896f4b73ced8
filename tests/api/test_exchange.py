from math import degrees, inf, nan

import pytest

from reserveflow import InputError
from tests.api.networks import (
    EXTENDABLE,
    MAINTAINED,
    OFF,
    Case,
    check,
    held,
    network,
    reserves,
    series,
    short,
    side_by_side,
    solve,
)

ENDS = {"bus0": "a", "bus1": "b"}
REVERSED = {"bus0": "b", "bus1": "a"}


def over(on_hydro, lacking, branch="Link", **link):
    """What hydro holds, and what is lacking, of 30 MW of upward reserve."""
    return Case({"up": on_hydro, "short": lacking}, link=link, branch=branch)


CASES = {
    "maintained": over(0, 30, **MAINTAINED),
    "partly maintained": over(20, 10, **MAINTAINED, maintenance_pu=0.8),
    "off": over(0, 30, **OFF),
    "on": over(30, 0, committable=True),
    "inactive": over(0, 30, active=False),
    "set point": over(0, 30, p_set=0),
    "delayed": over(0, 30, delay=1),
    "lossy": over(30 / 0.9, 0, efficiency=0.9),
    "lossy and small": over(20, 12, efficiency=0.9, p_nom=20),
    "nothing arrives": over(0, 30, efficiency=0),
    "no gain": over(15, 15, efficiency=1.5, p_nom=10),
    "unlimited": over(30, 0, p_nom=inf),
    "ramp": over(10, 20, ramp_limit_up=0.1, p_init=0),
    "backward": over(30, 0, **REVERSED),
    "backward and lossy": over(30, 0, **REVERSED, efficiency=0.9),
    "backward and one-way": over(0, 30, **REVERSED, p_min_pu=0),
    "backward and small": over(10, 20, **REVERSED, p_min_pu=-0.1),
    "down and lossy": Case(
        {"down": 30 / 0.9, "short_down": 0}, link={"efficiency": 0.9}, load=45, up=0, down=30
    ),
    "must flow": Case({"up": 30, "gas": 30}, {"p_nom": 500}, {"p_min_pu": 0.5}, load=100),
    "extendable": Case({"link_built": 150}, link=EXTENDABLE, cap=0.2),
    # 0.2 radians across 0.01 per unit allow 20 MW.
    "line's angle": over(20, 10, "Line", x=0.01, v_ang_max=degrees(0.2)),
    "transformer's angle": over(20, 10, "Transformer", x=1, v_ang_max=degrees(0.2)),
}
for kind in ("Line", "Transformer"):
    CASES |= {
        kind: over(30, 0, kind),
        f"backward {kind}": over(25, 5, kind, **REVERSED, s_max_pu=0.25),
        f"inactive {kind}": over(0, 30, kind, active=False),
        f"extendable {kind}": over(12, 18, kind, s_nom_extendable=True, s_nom_max=12),
    }
OVER_TIME = {
    "link": Case(
        {"up": [30, 10, 40, 0], "export": [30, 10, 40, 0], "short": [0, 20, 0, 30]},
        link={
            "p_max_pu": series(1, 0.2, 1, 1),
            "efficiency": series(1, 1, 0.75, 1),
            "p_set": series(nan, nan, nan, 0),
        },
        cap=0.5,
    ),
    "line": Case(
        {"export": [30, 10, 0, 30]}, link={"s_max_pu": series(1, 0.2, 0, 1)}, branch="Line", cap=0.5
    ),
}


@pytest.fixture(scope="module")
def solved():
    return side_by_side(CASES)


@pytest.mark.parametrize("name", CASES)
def test_what_a_branch_can_carry(solved, name):
    check(solved, name, CASES[name])


def test_what_a_branch_can_carry_over_time():
    n = side_by_side(OVER_TIME, snapshots=4)
    for name, case in OVER_TIME.items():
        check(n, name, case)


def test_lossy_links_make_no_reserve_out_of_nothing():
    n = network(link={"efficiency": 0.5}, load=20)
    n.add("Link", "back", **REVERSED, p_nom=100, p_min_pu=-1, efficiency=0.5)
    n.buses["carrier"] = "strom"  # the only carrier is electricity, whatever its name
    solve(n, down=30, reserve_share={})
    assert (short(n), short(n, "down")) == ([30], [30])


@pytest.mark.parametrize(("rules", "mw"), [({}, 1), ({"bus_carriers": ["AC", "sea"]}, 8)], ids=str)
def test_only_electricity_buses_pass_reserve_on(rules, mw, caplog):
    """The paths have 1, 2, 4 and 8 MW, so the sum tells which carry reserve."""
    n, between = network(link=False), ["dc", "hydrogen", "hydrogen in b", "offshore"]
    n.add("Bus", between, carrier=["DC", "H2", "H2", "sea"])
    n.add("Link", between, " in", bus0="a", bus1=between, p_nom=[1, 2, 4, 8])
    n.add("Link", between, " out", bus0=between, bus1="b", p_nom=100)
    assert held(solve(n, areas={"hydrogen in b": "b"}, **rules)) == [mw]
    assert ("'H2', 'sea' neither hold nor pass on reserve" in caplog.text) == (not rules)


def test_scheduled_losses_take_room_on_a_line():
    n = network({"p_nom": 500}, link=False, load=200)
    n.add("Line", "tie", **ENDS, s_nom=100, x=0.1, r=0.001)
    n.add("Link", "tie", **ENDS)  # of the same name, and without capacity
    solve(n, options={"transmission_losses": {"mode": "tangents", "segments": 2}}, corridor_cap=0.3)
    flow = 72.5 / 1.1  # flow + loss = 70, on the tangent at 50 MW: loss = 0.1 flow - 2.5
    assert held(n) == [30]
    assert n.lines_t.loss["tie"].item() == pytest.approx(70 - flow)


def test_other_branches_are_refused_until_they_are_closed_to_reserve():
    odd = {
        "warm": ("Link", {"bus2": "heat", "efficiency2": 0.1}, "its bus2"),
        "side": ("Link", {"bus1": "heat", "bus2": "b", "efficiency2": 0.5}, "its bus2"),
        "curved": ("Link", {"efficiency": {0.0: 0.8, 0.5: 0.8, 1.0: 0.9}}, "piecewise"),
        "process": ("Process", {}, "Make it a Link"),
    }
    n = network(link={"p_nom": 200})
    n.add("Bus", ["fuel", "heat"], carrier=["gas", "heat"])
    n.add("Link", "chp", bus0="fuel", bus1="b", bus2="heat", efficiency2=0.4, p_nom=10)
    for name, (component, branch, _) in odd.items():
        n.add(component, name, **ENDS | {"p_nom": 100} | branch)
    n.optimize.create_model(include_objective_constant=False)
    closed = dict.fromkeys(odd, 0)
    for name, (component, _, message) in odd.items():
        with pytest.raises(InputError, match=f"{component} '{name}': .*{message}"):
            reserves(corridor_cap=closed | {name: 1})(n, n.snapshots)
    n.optimize.solve_model(reserves(corridor_cap=closed), log_to_console=False)
    assert held(n) == [20]  # the default tenth of the plain link


def test_security_constraints_are_refused_if_lines_would_carry_reserve():
    n = network(link=False)
    n.add("Line", ["one", "two"], **ENDS, s_nom=100, x=0.1)
    with pytest.raises(InputError, match=r"Line 'one', 'two': .*outages"):
        n.optimize.optimize_security_constrained(
            extra_functionality=reserves(), model_kwargs={"include_objective_constant": False}
        )

from math import inf, nan

import pytest

from reserveflow import InputError
from tests.api.networks import (
    EXTENDABLE,
    MAINTAINED,
    OFF,
    Case,
    check,
    network,
    reserves,
    series,
    side_by_side,
    solve,
)

COMMITTED = {"committable": True}


def idle(mw, **hydro):
    """Of 30 MW of upward reserve, hydro can give `mw`."""
    return Case({"up": mw, "short": 30 - mw}, hydro)


def running(mw, **hydro):
    """Of 30 MW of downward reserve, hydro can give `mw` when it serves a load of 25 MW."""
    return Case({"down": mw, "short_down": 30 - mw}, hydro, load=25, up=0, down=30)


def consumer(**hydro):
    """It must consume 20 MW before it can give them up."""
    return Case({"up": 20, "down": 20, "gas": 20}, hydro | {"marginal_cost": 0}, down=30, share=0.2)


def built(mw, **hydro):
    """A quarter of the capacity must cover 30 MW."""
    return Case({"built": mw, "up": 30}, EXTENDABLE | hydro, load=20, share=0.25)


def storage(up, down, *, load=0, gas=0, more=None, **unit):
    """A unit of 100 MW and 100 MWh, half full, asked for 30 MW each way."""
    expected = {"up": up, "down": down, "short": 30 - up, "short_down": 30 - down} | (more or {})
    unit = {"state_of_charge_initial": 50} | unit
    return Case(expected, unit, provider="StorageUnit", load=load, gas=gas, down=30)


CASES = {
    "plain": idle(30),
    "derated": idle(20, p_max_pu=0.2),
    "inactive": idle(0, active=False),
    "maintained": idle(0, **MAINTAINED),
    "partly maintained": idle(10, **MAINTAINED, maintenance_pu=0.9),
    "maintained and committed": idle(10, **MAINTAINED, **COMMITTED, maintenance_pu=0.9),
    "maintained and extendable": idle(10, **MAINTAINED, **EXTENDABLE, maintenance_pu=0.98),
    "off": idle(0, **OFF),
    "off and extendable": idle(0, **OFF, **EXTENDABLE),
    "no load to run for": idle(0, **COMMITTED, p_min_pu=0.1),
    "set point": idle(0, p_set=0),
    "idle consumer": Case({"up": 0, "short": 30}, {"sign": -1}, gas=0),
    "no sign": idle(0, sign=0),
    "kilowatts": idle(1, sign=1e-3, p_nom=1000),
    "unlimited": idle(30, p_nom=inf),
    "unlimited but unavailable": idle(0, p_nom=inf, p_max_pu=0),
    "ramp": idle(12, ramp_limit_up=0.12, p_init=0),
    "ramp of a new plant": idle(5, **EXTENDABLE, **COMMITTED, ramp_limit_up=0.01, p_init=0),
    "energy budget": idle(8, e_sum_max=8),
    "down": running(25),
    "down, unlimited": running(25, p_nom=inf),
    "down to the minimum": running(15, p_min_pu=0.1),
    "down, committed": running(15, **COMMITTED, p_min_pu=0.1),
    "down, extendable": running(15, **EXTENDABLE, **COMMITTED, p_nom_min=100, p_min_pu=0.1),
    "down, maintained": running(20, **MAINTAINED, p_min_pu=0.1, maintenance_pu=0.5),
    "down, set point": running(0, p_set=25),
    "down, ramp": running(5, ramp_limit_down=0.1, p_init=30),
    "down, energy budget": running(4, e_sum_min=21),
    "consumer by sign": consumer(sign=-1),
    "consumer by range": consumer(p_max_pu=0, p_min_pu=-1),
    "extendable": built(120),
    "extendable and committed": built(120, **COMMITTED),
    "modular": built(150, p_nom_mod=50),
    "modular and committed": built(150, **COMMITTED, p_nom_mod=50),
    # The load keeps two modules at their minimum of 10 MW, and each holds 5.
    "modules online": Case(
        {"up": 10, "online": 2}, COMMITTED | {"p_nom_mod": 20, "p_min_pu": 0.5}, load=25, share=0.25
    ),
    "storage": storage(30, 30),
    "unlimited storage": storage(30, 30, p_nom=inf),
    "inactive storage": storage(0, 0, active=False),
    "empty": storage(0, 30, state_of_charge_initial=0, gas=1000),  # charging comes too late
    "full": storage(30, 0, state_of_charge_initial=100),
    "overfull": storage(30, 0, state_of_charge_initial=150, load=60),
    "loss out": storage(18, 30, state_of_charge_initial=20, efficiency_dispatch=0.9),
    "loss in": storage(30, 10, state_of_charge_initial=92, efficiency_store=0.8),
    # Of 50 MWh, 30 must stay, so gas gives half of the 40 MW.
    "energy kept": storage(30, 30, load=40, gas=1000, more={"gas": 20}),
    "derated storage": storage(20, 20, p_max_pu=0.2),
    "no pump": storage(30, 0, p_min_pu=0),
    "storage at a set point": storage(0, 0, p_set=0),
    "level at a set point": storage(0, 0, state_of_charge_set=50),
    "pump at a set point": storage(30, 0, p_store_set=0),
    "turbine at a set point": storage(10, 30, p_dispatch_set=0, gas=10),
    "storage in other units": storage(5, 5, sign=0.1),
    "storage with a negative sign": storage(30, 0, sign=-1, state_of_charge_initial=0),
}
OVER_TIME = {
    "series": Case(
        {"up": [25, 10, 0]},
        {"p_max_pu": series(1, 0.4, 1), "p_set": series(nan, nan, 0)},
        share=0.25,
    ),
    # The inflow of the second hour backs reserve only from the third.
    "inflow": Case({"up": [0, 0, 25]}, {"inflow": series(0, 25, 0)}, provider="StorageUnit", gas=0),
    # PyPSA takes no standing loss from the initial charge.
    "leaking": Case(
        {"up": [20, 18, 16.2]},
        {"state_of_charge_initial": 20, "standing_loss": 0.1},
        provider="StorageUnit",
        gas=0,
    ),
    # It needs 30 MWh in store and room for 30 more, at half an hour per MW.
    "cyclic": storage(
        30,
        30,
        **EXTENDABLE,
        cyclic_state_of_charge=True,
        state_of_charge_initial=0,
        max_hours=0.5,
        more={"built": 120, "stored": 30},
    ),
}


@pytest.fixture(scope="module")
def solved():
    return side_by_side(CASES)


@pytest.mark.parametrize("name", CASES)
def test_what_a_provider_can_hold(solved, name):
    check(solved, name, CASES[name])


def test_what_a_provider_can_hold_over_time():
    n = side_by_side(OVER_TIME, snapshots=3)
    for name, case in OVER_TIME.items():
        check(n, name, case)


def test_unlimited_and_piecewise_plant_keep_their_costs():
    n = network({"marginal_cost": {0.0: 0, 0.5: 10, 1.0: 20}}, {"p_nom": inf}, load=100)
    n.generators.loc["gas", "p_nom"] = inf
    assert solve(n).objective == pytest.approx(50 * 10 + 20 * 20 + 30 * 50 + 30 * 0.001)


def test_linearised_commitment_pays_for_the_part_that_is_online():
    n = network({"committable": True, "stand_by_cost": 100})
    solve(n, options={"linearized_unit_commitment": True}, reserve_share={"hydro": 0.5})
    assert n.objective == pytest.approx(0.6 * 100 + 30 * 0.001)


def test_an_energy_budget_counts_weighted_output_and_the_backing_hours():
    """Hydro must give 5 MW for 2 x 3 hours, which leaves 10 MWh, or 20 MW for half an hour."""
    n = network({"e_sum_max": 40, "p_min_pu": 0.05}, load=5, snapshots=2)
    n.snapshot_weightings["generators"] = 3.0
    solve(n, storage_backing=0.5)
    assert n.generators_t["reserve_up"]["hydro"].tolist() == pytest.approx([20, 20])


def test_a_range_that_pypsa_leaves_unclear_is_refused():
    odd = {
        "run while it is off": EXTENDABLE | COMMITTED | {"p_min_pu": -1},
        "has gaps": {"p_nom": 100, "p_max_pu": series(nan)},
        "finite p_nom": COMMITTED | {"p_nom": inf},
        "does not span": {"p_nom": 100, "marginal_cost": {0.0: 0, 1.0: 10}, "p_min_pu": -1},
    }
    n = network()
    for problem, plant in odd.items():
        n.add("Generator", problem, bus="a", **plant)
    n.optimize.create_model(include_objective_constant=False)
    for problem in odd:
        with pytest.raises(InputError, match=f"Generator '{problem}': .*{problem}"):
            reserves(reserve_share={problem: 1})(n, n.snapshots)

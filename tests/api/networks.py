"""A network small enough to work by hand: bus b needs reserve from hydro at bus a."""

import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pypsa
import pytest

import reserveflow

QUIET = {"include_objective_constant": False, "log_to_console": False}
MAINTAINED = {"maintainable": True, "maintenance_duration": 1}
OFF = {"committable": True, "min_down_time": 3, "up_time_before": 0, "down_time_before": 1}
EXTENDABLE = {"p_nom": 0, "p_nom_extendable": True, "p_nom_max": 500, "capital_cost": 7}

if pypsa.options.api.legacy_string_dtype is None:  # PyPSA warns until someone chooses
    pypsa.options.api.legacy_string_dtype = False


def network(hydro=None, link=None, *, load=0, snapshots=1):
    """Hydro at 10 EUR/MWh, a link of 100 MW each way, and gas at b at 50. False omits a part."""
    n = pypsa.Network(snapshots=range(snapshots))
    n.add("Bus", ["a", "b"])
    n.add("Load", "town", bus="b", p_set=load)
    n.add("Generator", "gas", bus="b", p_nom=1000, marginal_cost=50)
    if hydro is not False:
        n.add(
            "Generator", "hydro", **{"bus": "a", "p_nom": 100, "marginal_cost": 10} | (hydro or {})
        )
    if link is not False:
        usual = {"bus0": "a", "bus1": "b", "p_nom": 100, "p_min_pu": -1}
        n.add("Link", "link", **usual | (link or {}))
    return n


def reserves(up=30, down=0, **rules):
    usual = {
        "requirements": {"b": (up, down)},
        "reserve_share": {"hydro": 1},
        "local_share": 0,
        "corridor_cap": 1,
    }
    return lambda n, snapshots: reserveflow.add_reserve_constraints(n, snapshots, **usual | rules)


def solve(n, up=30, down=0, options=None, **rules):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Treating an array-like")  # PyPSA's ramp constraints
        status = n.optimize(
            extra_functionality=reserves(up, down, **rules), **QUIET, **options or {}
        )
    assert status == ("ok", "optimal")
    return n


def held(n, direction="up"):
    """MW on hydro in each snapshot."""
    table = n.storage_units_t if "hydro" in n.storage_units.index else n.generators_t
    return pytest.approx(table[f"reserve_{direction}"]["hydro"].tolist(), abs=1e-5)


def short(n, direction="up"):
    return pytest.approx(n.buses_t[f"shortfall_{direction}"]["b"].tolist(), abs=1e-5)


def series(*values):
    return pd.Series(values, dtype=float)


@dataclass
class Case:
    """A variant of `network`, its rules, and the results that it must have."""

    expected: dict
    hydro: dict = field(default_factory=dict)
    link: dict = field(default_factory=dict)
    provider: str = "Generator"
    branch: str = "Link"
    load: float = 0
    gas: float = 1000
    up: object = 30
    down: float = 0
    share: float = 1
    cap: float = 1


def _add_case(n, name, case):
    hydro = {"bus": f"a {name}", "p_nom": 100}
    hydro |= {"marginal_cost": 10} if case.provider == "Generator" else {}
    n.add(case.provider, f"hydro {name}", **hydro | case.hydro)
    link = {"p_nom": 100, "p_min_pu": -1} if case.branch == "Link" else {"s_nom": 100, "x": 0.1}
    link |= {"bus0": "a", "bus1": "b"} | case.link
    link |= {end: f"{link[end]} {name}" for end in ("bus0", "bus1")}
    n.add(case.branch, f"link {name}", **link)


def side_by_side(cases, snapshots=1):
    """Solve all cases as islands of one network, which is much quicker than one by one."""
    n = pypsa.Network(snapshots=range(snapshots))
    a, b, gas = ([f"{part} {name}" for name in cases] for part in ("a", "b", "gas"))
    n.add("Bus", a + b)
    n.add("Load", b, bus=b, p_set=pd.Series([case.load for case in cases.values()], b))
    n.add("Generator", gas, bus=b, p_nom=[case.gas for case in cases.values()], marginal_cost=50)
    for name, case in cases.items():
        _add_case(n, name, case)
    return solve(
        n,
        options={"solver_options": {"mip_rel_gap": 0}},
        requirements={f"b {name}": (case.up, case.down) for name, case in cases.items()},
        reserve_share={f"hydro {name}": case.share for name, case in cases.items()},
        corridor_cap={f"link {name}": case.cap for name, case in cases.items()},
    )


def check(n, name, case):
    units, branches = n.c[case.provider], n.c[case.branch]
    read = {
        "up": lambda: units.dynamic["reserve_up"][f"hydro {name}"],
        "down": lambda: units.dynamic["reserve_down"][f"hydro {name}"],
        "online": lambda: units.dynamic["online"][f"hydro {name}"],
        "stored": lambda: units.dynamic["state_of_charge"][f"hydro {name}"],
        "built": lambda: units.static["p_nom_opt"][f"hydro {name}"],
        "short": lambda: n.buses_t["shortfall_up"][f"b {name}"],
        "short_down": lambda: n.buses_t["shortfall_down"][f"b {name}"],
        "gas": lambda: n.generators_t["p"][f"gas {name}"],
        "export": lambda: branches.dynamic["export_up_forward"][f"link {name}"],
        "link_built": lambda: branches.static["p_nom_opt"][f"link {name}"],
    }
    for result, value in case.expected.items():
        np.testing.assert_allclose(read[result](), value, atol=1e-4, err_msg=result)

"""Whatever attribute a network sets, the import converts it exactly or lists it."""

import os
from copy import deepcopy

import numpy as np
import pandas as pd
import pypsa
import pytest

from reserveflow.errors import InputError
from reserveflow.inputs.pypsa_import.build import from_network
from tests.small import solve, total

DRAWS = 13 * int(os.environ.get("RESERVEFLOW_DRAWS", "1"))
KINDS = ("Generator", "Load", "Link", "Line", "StorageUnit", "Store")

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def text_as_pandas_has_it():
    with pypsa.option_context("api.legacy_string_dtype", False):
        yield


def network(hours=1.0, load=(20, 20, 90, 90, 20, 20, 0, 100)):
    """An asset `x` of each kind, and generators that can meet any load."""
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030-01-07", periods=len(load), freq=pd.Timedelta(hours=hours)))
    n.snapshot_weightings = n.snapshot_weightings * hours
    n.add("Carrier", "AC")
    n.add("Bus", list("abc"))
    n.add("Generator", list("abc"), bus=list("abc"), p_nom=500, marginal_cost=[100, 110, 120])
    n.add("Generator", "x", bus="a", p_nom=100, marginal_cost=10)
    n.add("Load", "x", bus="a", p_set=pd.Series(load, n.snapshots, dtype=float))
    n.add("Load", list("bc"), bus=list("bc"), p_set=8)
    n.add("Line", "x", bus0="a", bus1="b", x=1, r=1, s_nom=5)
    n.add("Link", "x", bus0="a", bus1="c", p_nom=6)
    n.add("StorageUnit", "x", bus="a", p_nom=10)
    n.add("Store", "x", bus="b", e_nom=2)
    return n


def attributes():
    """Every number and switch that PyPSA takes as an input."""
    for kind in KINDS:
        table = pypsa.Network().c[kind].defaults
        for name, row in table[table["status"].str.startswith("Input")].iterrows():
            if row["typ"] in (float, int, bool):
                yield kind, name, row


def change(n, kind, name, row, random, *, by_snapshot):
    if row["typ"] is bool:
        choices = [not row["default"]]
    elif row["typ"] is int:
        choices = [0, 1, 2, 3]
    elif name.endswith("_pu") or "efficiency" in name or name.startswith("ramp"):
        choices = [0.3, 0.6, 0.9]
    else:
        choices = [-1, 0.5] if name == "sign" else [5.0, 30.0, 200.0]
    if by_snapshot:
        n.c[kind].dynamic[name]["x"] = random.choice(choices, len(n.snapshots))
    else:
        n.c[kind].static.loc["x", name] = random.choice(choices)


def totals(n):
    """Ours and PyPSA's, or None if the import lists anything, or PyPSA finds no solution."""
    system, config, notes = from_network(deepcopy(n))
    options = {"mip_rel_gap": 0, "output_flag": False}
    quietly = {"include_objective_constant": False, "log_to_console": False}
    if notes or n.optimize(solver_options=options, **quietly)[0] != "ok":
        return None
    return total(solve(system, {"reserves": False}, **config)), pytest.approx(n.objective, abs=1e-3)


def test_with_nothing_listed_the_total_is_pypsas_own():
    every, compared = list(attributes()), 0
    read = [
        a for a in every if a[1].startswith(("ramp_limit_up", "p_m", "min_", "st", "eff", "mar"))
    ]
    for seed in range(DRAWS):
        random = np.random.default_rng(seed)
        n = network(random.choice([1, 1, 0.25, 3]))
        n.generators.loc["x", "committable"] = random.random() < 0.3
        own = [a for a in read if a[0] == "Generator"]
        for among in (own, read if random.random() < 0.5 else every):
            kind, name, row = among[random.integers(len(among))]
            change(n, kind, name, row, random, by_snapshot=row["varying"] and random.random() < 0.3)
        n.generators["ramp_limit_down"] = n.generators["ramp_limit_up"]
        try:
            both = totals(n)
        except InputError:
            continue
        if both:
            compared += 1
            assert both[0] == both[1], f"seed {seed}"
    assert compared >= DRAWS / 6


@pytest.mark.parametrize(
    ("hours", "generator"),
    [(0.25, {"ramp_limit_up": 0.3}), (1, {"ramp_limit_up": 0.5, "p_max_pu": 0.6})],
    ids=["quarter-hours", "derated"],
)
def test_ramps_are_converted_exactly(hours, generator):
    n = network(hours)
    system, config, _ = from_network(deepcopy(n))
    free = total(solve(system, {"reserves": False}, **config))
    for name, value in (generator | {"ramp_limit_down": generator["ramp_limit_up"]}).items():
        n.generators.loc["x", name] = value
    ours, theirs = totals(n)
    assert ours == theirs
    assert ours > free


def test_series_curves_and_modules_are_listed():
    n = network()
    varies = pd.Series([0.9, 0.3] * 4, n.snapshots)
    n.add("Generator", "curve", bus="a", p_nom=100, marginal_cost={0.0: 0.0, 0.5: 20.0, 1.0: 60.0})
    n.add("Generator", "modules", bus="a", p_nom=400, p_nom_mod=100, committable=True)
    n.generators_t.start_up_cost["modules"] = varies
    n.generators_t.ramp_limit_up["x"] = n.storage_units_t.efficiency_store["x"] = varies
    n.stores_t.e_max_pu["x"] = varies
    notes = "\n".join(from_network(n).notes)
    expected = [
        *("Generator curve: the piecewise marginal_cost", "Generator modules: its modules"),
        *("Generator modules: its start_up_cost", "Generator x: its ramp_limit_up"),
        *("StorageUnit x: its efficiency_store", "Store x: e_max_pu"),
    ]
    assert [words for words in expected if words not in notes] == []

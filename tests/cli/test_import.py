"""`reserveflow import` against PyPSA's own optimum."""

import numpy as np
import pandas as pd
import pypsa
import pytest

import reserveflow
from reserveflow.cli import main
from reserveflow.config.load import read_yaml

ONE_CASE = {"cases": {"regional": None, "integrated": None}, "reference_case": None}


@pytest.fixture(autouse=True)
def text_as_pandas_has_it():
    with pypsa.option_context("api.legacy_string_dtype", False):
        yield


def meshed(snapshots=None):
    """Two AC islands with parallel lines, a transformer, a DC loop, a cable, and varying series."""
    n, random = pypsa.Network(), np.random.default_rng(1)
    n.set_snapshots(
        pd.date_range("2015-03-01", periods=30, freq="h") if snapshots is None else snapshots
    )

    def series(low, high):
        return pd.Series(random.uniform(low, high, len(n.snapshots)), n.snapshots)

    n.add("Carrier", ["AC", "DC", "gas", "wind"], co2_emissions=[0, 0, 0.2, 0])
    n.add("Bus", list("abce"), v_nom=380)
    n.add("Bus", "d", v_nom=220)
    n.add("Bus", list("xyz"), carrier="DC", v_nom=320)
    ends = {"bus0": list("abac"), "bus1": list("bcca")}
    n.add("Line", list("1234"), **ends, x=[10, 25, 15, 40], r=1, s_nom=[60, 90, 70, 20])
    n.add(
        "Line",
        list("567"),
        bus0=list("xyx"),
        bus1=list("yzz"),
        r=[1, 2, 4],
        s_nom=[25, 40, 9],
        carrier="DC",
    )
    n.add("Line", "off", bus0="b", bus1="e", x=1, r=1, s_nom=500, active=False)
    n.lines_t.s_max_pu["2"] = series(0.5, 1)
    n.add("Transformer", "1", bus0="c", bus1="d", x=0.1, r=0.01, s_nom=80, tap_ratio=1.05)
    n.add("Link", "1", bus0="a", bus1="x", p_nom=50, p_min_pu=-0.5, p_max_pu=series(0.4, 1))
    n.add("Link", "2", bus0="z", bus1="e", p_nom=50, p_min_pu=-1)
    n.add("Generator", "wind", bus="a", p_nom=250, carrier="wind", p_max_pu=series(0, 1))
    n.add(
        "Generator",
        "gas",
        bus="c",
        p_nom=300,
        carrier="gas",
        efficiency=0.5,
        marginal_cost=series(40, 70),
    )
    n.add("Generator", "river", bus="b", p_nom=40, p_min_pu=0.5, p_max_pu=0.9, marginal_cost=90)
    for bus in "bde":
        n.add("Generator", f"oil {bus}", bus=bus, p_nom=200, marginal_cost=150)
        n.add("Load", bus, bus=bus, p_set=series(40, 110))
    n.add("Load", "more", bus="b", p_set=15)
    return n


def plain(n):
    pass


def lossy(n):
    n.add("Link", "lossy", bus0="a", bus1="e", p_nom=40, efficiency=0.9)


def odd_generators(n):
    n.add("Generator", "sink", bus="a", p_nom=30, sign=-1, marginal_cost=-45)
    n.add("Generator", "trader", bus="e", p_nom=20, p_min_pu=-0.5, marginal_cost=100)
    n.add("Generator", "kW", bus="d", p_nom=1e4, sign=1e-3, marginal_cost=0.02)
    n.add("Generator", "set", bus="d", p_nom=20, p_set=7, marginal_cost=500)
    n.add("Load", "huge", bus="e", p_set=250)
    n.add("Generator", "last resort", bus="e", p_nom=np.inf, marginal_cost=25_000)


def storing(n):
    both = {"efficiency_store": 0.95, "efficiency_dispatch": 0.8}
    n.add("StorageUnit", "gas", bus="a", p_nom=40, max_hours=3, marginal_cost=1, **both)
    n.add("Store", "tank", bus="e", e_nom=50)


def committed(n):
    costs = {"marginal_cost": 45, "start_up_cost": 300, "stand_by_cost": 200}
    n.add(
        "Generator",
        "coal",
        bus="c",
        p_nom=90,
        p_min_pu=0.6,
        committable=True,
        min_down_time=3,
        **costs,
    )


def ramping(n):
    n.add(
        "Generator",
        "slow",
        bus="c",
        p_nom=200,
        marginal_cost=20,
        ramp_limit_up=0.1,
        ramp_limit_down=0.1,
    )


def imported(n, tmp_path, capsys):
    n.export_to_netcdf(tmp_path / "n.nc")
    assert main(["import", str(tmp_path / "n.nc"), str(tmp_path / "system")]) == 0
    return capsys.readouterr().out


def totals(n, tmp_path):
    folder = tmp_path / "system"
    config = read_yaml(folder / "config.yaml") | ONE_CASE
    ours = reserveflow.solve(reserveflow.load_system(folder, config), config)
    options = {"mip_rel_gap": 0, "output_flag": False}
    n.optimize(include_objective_constant=False, log_to_console=False, solver_options=options)
    return ours, pytest.approx(n.objective, rel=1e-6)


@pytest.mark.parametrize("change", [plain, lossy, odd_generators, storing, committed, ramping])
def test_our_total_is_pypsas_own(tmp_path, capsys, change):
    change(n := meshed())
    said = "gas (storage): it charges and" if change is storing else "Everything was carried over."
    assert said in imported(n, tmp_path, capsys)
    ours, theirs = totals(n, tmp_path)
    assert ours.table("costs")["total"].item() == theirs
    if change is plain:
        assert ours.table("emissions")["co2"].sum() == pytest.approx(
            0.4 * n.generators_t.p["gas"].sum()
        )


@pytest.mark.parametrize(
    ("snapshots", "weight"),
    [
        (pd.RangeIndex(5), 1),
        (pd.date_range("2015-03-01", periods=5, freq="3h"), 3),
        (pd.date_range("2015-03-01", periods=8, freq="15min"), 0.25),
    ],
    ids=["numbers", "three hours", "quarter-hours"],
)
def test_a_snapshot_lasts_as_long_as_its_weight(tmp_path, capsys, snapshots, weight):
    n = meshed(snapshots)
    n.snapshot_weightings = n.snapshot_weightings * 0.0 + weight
    assert ("follow one another" in imported(n, tmp_path, capsys)) == (weight == 1)
    ours, theirs = totals(n, tmp_path)
    assert ours.table("costs")["total"].item() == theirs


def test_it_lists_what_it_could_not_carry_over(tmp_path, capsys):
    n = meshed()
    n.add("Generator", "new", bus="a", p_nom_extendable=True, marginal_cost_quadratic=0.1)
    n.add("Link", "toll", bus0="a", bus1="e", p_nom=5, p_min_pu=-1, efficiency=0.9, marginal_cost=3)
    n.add(
        "StorageUnit",
        "lake",
        bus="a",
        p_nom=5,
        cyclic_state_of_charge=True,
        inflow=n.loads_t.p_set["b"],
    )
    n.add("GlobalConstraint", "cap", sense="<=", constant=1)
    n.transformers["phase_shift"] = 5.0
    output = imported(n, tmp_path, capsys)
    expected = [
        *("Generator new: it is extendable", "Generator new: marginal_cost_quadratic"),
        *("Link toll: marginal_cost", "Link toll: it loses power backward"),
        *("StorageUnit lake: inflow", "Storage lake: it starts 50% full"),
        *("GlobalConstraint cap", "Transformer 1: phase_shift"),
    ]
    assert [words for words in expected if words not in output] == []
    assert output.count("\n  - ") == len(expected)
    assert len(reserveflow.load_system(tmp_path / "system").provenance) > len(expected)


def test_it_overwrites_nothing_and_names_a_bad_file(tmp_path, capsys):
    (tmp_path / "n.nc").write_text("not a network")
    for network, folder, words in (
        ("n.nc", ".", "Name a new folder"),
        ("n.nc", "new", "PyPSA cannot read"),
        ("gone.nc", "new", "does not exist"),
    ):
        assert main(["import", str(tmp_path / network), str(tmp_path / folder)]) == 1
        assert words in capsys.readouterr().err
    assert [file.name for file in tmp_path.iterdir()] == ["n.nc"]

"""`load_system`, `solve` and `load_results`, as a notebook uses them."""

import gc
import shutil

import pandas as pd
import pytest

import reserveflow
from reserveflow.system.io import write_system
from reserveflow.workflow.folder import NOTICE
from tests.calls import assert_linear_totals, run
from tests.released.test_released import RELEASES
from tests.small import EXAMPLES, real_system, system, unit

ONE_CASE = {"cases": {"no_frr": None, "regional": None}, "reference_case": None}


@pytest.mark.slow
def test_it_gives_the_workflows_own_tables(tmp_path):
    config = {"system": str(EXAMPLES / "scarce"), "studies": ["procurement"]}
    countries = list(reserveflow.load_system(EXAMPLES / "scarce").zones["country"].unique())
    config |= {"demand_response": {"countries": countries}, "overrides": {"scale_load": 1.2}}
    run(tmp_path, config, "results/default/tables/audit.csv")
    theirs = reserveflow.load_results(tmp_path / "results/default")
    ours = reserveflow.solve(reserveflow.load_system(EXAMPLES / "scarce"), tmp_path / "my.yaml")
    assert ours.tables == theirs.tables
    assert ours.table("shedding").query("stage == 'before_response'")["shed"].sum() > 1
    for name in ours.tables:
        own, other = (results.table(name) for results in (ours, theirs))
        if name == "audit":
            own, other = (t.sort_values(["case", "check"], ignore_index=True) for t in (own, other))
        pd.testing.assert_frame_equal(own, other, obj=name)


def test_a_system_can_be_changed_and_solved_again(tmp_path):
    grid = reserveflow.load_system(EXAMPLES / "hydro-and-gas")
    first = reserveflow.solve(grid, folder=tmp_path / "kept")
    assert_linear_totals(first.table("costs"), "hydro-and-gas")
    grid.units.loc["free", ["zone", "carrier", "count", "p_max"]] = "S", "solar", 1, 1e4
    with pytest.raises(reserveflow.InputError, match=r"units.csv.*p_min") as error:
        reserveflow.solve(grid)
    assert "reserveflow-" not in str(error.value)
    grid.units.loc["free", ["p_min", "marginal_cost", "fixed_cost", "start_cost"]] = 0
    grid.units.loc["free", "reserve_share"] = 1
    grid.load = (grid.load * 0.5).tz_localize("UTC").tz_convert("Europe/Oslo")
    second = reserveflow.solve(grid, ONE_CASE)
    own = second.hourly("integrated", "S")
    assert own.index.equals(first.hourly("integrated", "S").index)
    assert own["load"].tolist() == (first.hourly("integrated", "S")["load"] / 2).tolist()
    assert own["price"].max() == pytest.approx(0, abs=0.01)

    temporary = second.folder
    del second, first, error
    gc.collect()
    assert not temporary.exists()
    assert reserveflow.load_results(tmp_path / "kept").cases == ["no_frr", "regional", "integrated"]


def test_hourly_series_balance_and_add_up_to_the_tables():
    grid = real_system(days=1)
    grid.units.loc["power to gas"] = grid.units.loc["P1 gas"]
    plain = {"role": "load", "carrier": "electrolyser", "p_min": 0, "fixed_cost": 0, "co2": 0}
    for column, value in (plain | {"start_cost": 0, "marginal_cost": 300, "p_max": 9}).items():
        grid.units.loc["power to gas", column] = value
    results = reserveflow.solve(grid, ONE_CASE | {"operation": {"losses": True}})
    zones, held = results.table("zones").set_index("zone"), 0
    for zone, row in zones.iterrows():
        own = results.hourly("integrated", zone)
        made, bought = (own.filter(regex=f"^{k} ").sum(axis=1) for k in ("generation", "import"))
        used = own["load"] + own.get("losses", 0)
        assert (made + bought + own["shed"]).tolist() == pytest.approx(used.tolist(), abs=1e-4)
        taken = -own.filter(like="generation electrolyser").sum().sum()
        sums = [own["load"].sum(), made.sum() + taken, taken, own["price"].mean()]
        columns = ["load", "generation", "flexible_load", "mean_price"]
        assert sums == pytest.approx(row[columns].tolist(), abs=1e-3)
        held += own["reserve up"].mean()
    assert results.hourly("integrated", "P1")["generation electrolyser"].min() < -1
    reserves = results.table("reserves").query("direction == 'up'").set_index("area")
    assert held == pytest.approx(reserves["procured"].sum())
    mean = results.hourly("integrated", "P1")["reserve price up"].mean()
    assert mean == pytest.approx(reserves["mean_price"][grid.zones["area"]["P1"]], abs=1e-3)


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_an_earlier_releases_results_open(release):
    results = reserveflow.load_results(release / "results")
    zone = results.zones("integrated")[0]
    load = results.network("integrated").loads_t.p_set[zone]
    assert results.hourly("integrated", zone)["load"].tolist() == load.tolist()
    assert all(len(results.table(name).columns) for name in results.tables)


def test_mistakes_get_a_short_error(tmp_path):
    results = reserveflow.load_results(RELEASES[0] / "results")
    grid = system({"gas": unit("A", 100, 50)}, {"A": [10, 20]})
    for call, words in (
        (lambda: results.table("cost"), "no table 'cost'. These results have .*costs"),
        (lambda: results.network("mine"), "no case 'mine'.* regional"),
        (lambda: results.hourly("regional", "X"), "no zone 'X'"),
        (lambda: reserveflow.load_results(tmp_path), "no result tables"),
        (lambda: reserveflow.solve("folder"), "load_system"),
        (lambda: reserveflow.solve(grid, {"comitment": 1}), "Did you mean `commitment`"),
        (lambda: reserveflow.solve(grid, {"studies": ["agents"]}), "reserveflow run"),
        (lambda: reserveflow.solve(grid, folder=tmp_path), "Name a new folder"),
    ):
        with pytest.raises(reserveflow.InputError, match=words):
            call()


def test_unused_settings_and_mixed_folders_give_warnings(tmp_path, caplog):
    write_system(system({"gas": unit("A", 100, 50)}, {"A": [10, 20]}), tmp_path / "system")
    config = ONE_CASE | {"europe": {"co2_price": 1}, "operation": {"ramps": True}}
    results = reserveflow.solve(reserveflow.load_system(tmp_path / "system"), config)
    assert "`europe.co2_price` has no effect" in caplog.text
    assert "`operation.ramps` has no effect" in caplog.text
    shutil.copytree(results.folder, tmp_path / "copy")
    (tmp_path / "copy" / NOTICE).touch()
    with pytest.warns(UserWarning, match="may mix"):
        reserveflow.load_results(tmp_path / "copy")

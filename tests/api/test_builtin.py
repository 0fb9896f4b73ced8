"""`load_builtin` in an empty folder."""

import pytest

import reserveflow
from reserveflow.config.load import load_config, merge


def test_the_plan_comes_with_its_settings_and_solves(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    opens = {"afrr": [{"areas": ["NO"], "start": "2030-06-01"}]}
    changes = {"weather": {"source": "synthetic"}, "overrides": {"scale_load": 0.5}}
    changes |= {"period": {"start": "2030-01-07", "days": 1}, "market": {"exchange": opens}}
    grid, settings = reserveflow.load_builtin("tyndp2024", changes)
    workflows = load_config(changes | {"extends": "tyndp2024", "name": "a"})
    ours = load_config(settings | {"system": "any", "studies": ["procurement"]})
    assert [ours.case(c) for c in ours.case_names] == [workflows.case(c) for c in ours.case_names]
    assert "Nordic" in settings["market"]["control_blocks"]
    assert ours.overrides.scale_load == 1
    assert grid.load["DE"].sum() / 1e6 == pytest.approx(370, rel=0.15)

    grid = reserveflow.system.steps.with_series(grid, lambda table: table.iloc[: 21 * 24])
    one = dict.fromkeys(("no_frr", "national", "nordic_20", "integrated", "with_britain"))
    results = reserveflow.solve(grid, merge(settings, {"cases": one, "cable_values": {"days": 0}}))
    assert results.table("control_blocks")["block"].nunique() == 4


def test_a_mistake_gets_the_workflows_short_message(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(reserveflow.InputError, match="no shipped config is called 'tyndp'"):
        reserveflow.load_builtin("tyndp")
    with pytest.raises(reserveflow.InputError, match=r"^`overrides.remove`: .* named 'zz'.*\.$"):
        reserveflow.load_builtin("offline", {"overrides": {"remove": ["zz"]}})

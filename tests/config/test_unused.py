import re

import pytest

from reserveflow.config import unused
from reserveflow.config.files import named_paths
from reserveflow.config.load import load_config, merge, read_yaml
from reserveflow.config.runs import sweep_scenarios
from reserveflow.system import unused as by_system
from reserveflow.workflow.paths import WORKFLOW
from tests.small import example

DEFAULTS = load_config().model_dump(mode="json")
OWN = {"system": "mine"}


def keys_in(warnings):
    return [key for line in warnings for key in re.findall("`(.*?)`", line.split(" no effect")[0])]


def warned(overrides):
    config = load_config(overrides)
    configs = [scenario.config for scenario in sweep_scenarios(overrides, config)] or [config]
    return keys_in(unused.unused_settings(*configs))


def setting(key, value):
    for name in reversed(key.split(".")):
        value = {name: value}
    return value


@pytest.mark.parametrize(
    ("key", "value", "idle", "active"),
    [
        ("europe.co2_price", 100, OWN, {}),
        ("europe.net_export.DE", 20, OWN, {}),
        ("weather.year", 2017, OWN, {}),
        ("weather.seed", 1, {}, {"weather": {"source": "synthetic"}}),
        ("europe.losses.ac", 0.02, {"studies": ["procurement"]}, {}),
        ("agents.rounds", 5, {"studies": ["balancing"]}, {}),
        ("agents.rounds", 5, {"sweep": {"scenarios": {"a": {}}}}, {}),
        ("period.days", 3, {"studies": ["agents"]}, {"agents": {"case": "regional"}}),
        ("commitment", "integer", {"studies": ["market_design"]}, {"studies": ["balancing"]}),
        ("solver.gap", 0, {}, {"commitment": "integer"}),
        ("sizing.quantile", 0.9, {}, {"sizing": {"method": "dynamic"}}),
        ("demand_response.case", "regional", OWN, {}),
        ("balancing.sample_weeks", 8, {"period": {"sample_weeks": 2}}, {}),
        ("reading.timezone", "UTC", {}, {"sizing": {"file": "mw.csv"}}),
        ("market.mark_up", 2, {}, {"cases": {"new": {"clearing": "market_based"}}}),
        ("cases.no_frr.local_share", 0.5, {}, {"cases": {"no_frr": {"reserves": True}}}),
        ("cases.a.forecast", "previous_day", {}, {"market": {"clearing": "sequential"}}),
    ],
)
def test_a_setting_is_warned_of_only_where_it_has_no_effect(key, value, idle, active):
    assert warned(merge(idle, setting(key, value))) == [key]
    assert warned(merge(active, setting(key, value))) == []


@pytest.mark.parametrize(
    "overrides",
    [
        *map(read_yaml, sorted((WORKFLOW / "config").rglob("*.yaml"))),
        OWN | {"studies": ["procurement"], "market": {"local_share": 0.5}},
        {"studies": ["agents"]},
    ],
)
def test_shipped_configs_and_their_resolved_forms_give_no_warning(overrides):
    assert warned(overrides) == warned(load_config(overrides).model_dump(mode="json")) == []


def test_market_has_no_effect_in_a_resolved_config_whose_cases_have_every_key():
    assert warned(merge(DEFAULTS, {"market": {"local_share": 0.5}})) == ["market.local_share"]


def test_a_sweep_is_warned_of_values_that_no_scenario_uses():
    assert warned(OWN | {"sweep": {"grid": {"europe.co2_price": [1, 2]}}}) == ["europe.co2_price"]
    sweep = {"grid": {"commitment": ["linear", "integer"]}}
    assert warned({"solver": {"gap": 0}, "sweep": sweep}) == []


def test_a_system_is_warned_of_settings_for_what_it_lacks():
    overrides = {"operation": {"ramps": True, "storage_level": 0.2, "look_ahead": 2}}
    overrides |= {"commitment": "integer", "cases": {"ntc": {"flow_based": False}}}
    changed = unused.changed_settings(load_config(overrides))
    lacking = {"operation.ramps", "operation.storage_level"}
    assert set(keys_in(by_system.unused_by(example("meshed"), changed))) == lacking
    warnings = by_system.unused_by(example("hydro-and-gas"), changed)
    assert set(keys_in(warnings)) == {*lacking, "cases.ntc.flow_based"}


def test_every_rule_names_keys_that_exist():
    for rules, section in (
        (unused.RULES + by_system.RULES, DEFAULTS),
        (unused.CASE_RULES, DEFAULTS["market"]),
    ):
        for key in " ".join(rule.keys for rule in rules).split():
            value = section
            for name in key.split("."):
                assert name in value, key
                value = value[name]


def test_paths_are_found_under_every_kind_of_key():
    overrides = OWN | {
        "weather": {"source": "atlite", "atlite": {"cutout": "a.nc"}},
        "load": {"files": [{"format": "opsd"}, {"path": "b", "columns": {"file": "no path"}}]},
        "agents": {"areas_file": "c", "bid_lists": {"NL": {"file": "d", "day_ahead_price": 1}}},
        "market_design": {"sweep": {"system": "e"}},
    }
    assert named_paths(load_config(overrides)) == {
        "system": "mine",
        "weather.atlite.cutout": "a.nc",
        "load.files.1.path": "b",
        "agents.areas_file": "c",
        "agents.bid_lists.NL.file": "d",
        "market_design.sweep.system": "e",
    }

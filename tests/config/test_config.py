import re
import shutil

import pytest

from manual import config_keys
from reserveflow.cli import main
from reserveflow.config.files import found_beside
from reserveflow.config.load import load_config, read_yaml
from reserveflow.config.runs import owners, sweep_scenarios
from reserveflow.errors import InputError
from reserveflow.market.simulation.preflight import preflight
from reserveflow.system.changes import apply_overrides
from reserveflow.system.period import spans
from reserveflow.workflow.paths import WORKFLOW
from tests.small import EXAMPLES, example, hours

SHIPPED = sorted((WORKFLOW / "config").rglob("*.yaml"))


@pytest.mark.parametrize("file", SHIPPED, ids=lambda file: file.name)
def test_every_shipped_config_is_valid_and_its_resolved_form_reads_back(file):
    overrides = read_yaml(file)
    config = load_config(overrides)
    assert load_config(config.model_dump(mode="json")) == config
    assert bool(sweep_scenarios(overrides, config)) == (file.parent.name == "sweeps")


def test_the_reference_has_every_key_with_its_meaning_or_that_of_its_section():
    found = {key.name: key for key in config_keys.every_key()}
    assert found["period.minutes"][1:3] == ("`15`, `30`, `60`", "`60`")
    assert found["appraisal.projects.<name>.lifetime"][1:] == (
        "whole number ≥ 1, ≤ 100",
        "`25`",
        "Years.",
    )
    for section, value in read_yaml(WORKFLOW / "config" / "config.yaml").items():
        assert found[section].meaning
        named = isinstance(value, dict) and section not in ("cases", "products")
        assert {f"{section}.{key}" for key in (value if named else ())} <= found.keys()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"comitment": "linear"}, "comitment: unknown key. Did you mean `commitment`"),
        ({"cases": {"x": {"local_shar": 1}}}, "cases.x.local_shar: .* Did you mean `local_share`"),
        ({"market": {"local_share": 67}}, r"valid:\n  - market.local_share: [^\n]*got 67\)$"),
        ({"name": "../elsewhere"}, "name: use up to 80 letters"),
        ({"name": ".."}, "name: use up to 80 letters"),
        ({"name": "downloads"}, "name: "),
        ({"cases": {"a/b": {}}}, "cases.a/b: use up to 80 letters"),
        ({"cases": {"regional": None}}, "`reference_case` names the case regional"),
        ({"demand_response": {"countries": [False]}}, 'Quote it: "NO"'),
        ({"studies": ["agent"]}, "studies.0: "),
        ({"cases": {"Regional": {}}}, "regional and Regional, which differ only in letter case"),
        ({"balancing": {"cases": {"iv": {"exchange": "all"}}}}, "`balancing.cases` has IV and iv"),
    ],
)
def test_mistakes_name_the_key(overrides, message):
    with pytest.raises(InputError, match=message):
        load_config(overrides)


def test_a_config_extends_a_shipped_one_and_so_do_its_scenarios():
    own = {"extends": "tyndp2024", "name": "mine", "plan": {"co2_price": 1}}
    own["sweep"] = {"grid": {"plan.neighbour_floor": [7]}}
    (scenario,) = sweep_scenarios(own, load_config(own))
    plan = scenario.config.plan
    assert (plan.reserve_markets, plan.co2_price, plan.neighbour_floor) == (True, 1, 7)
    with pytest.raises(InputError, match=r"no shipped config is called '\.\./x'.*tyndp2024"):
        load_config(own | {"extends": "../x"})
    with pytest.raises(InputError, match="also set a `name`"):
        load_config({"extends": "tyndp2024"})


def test_a_sweep_crosses_its_scenarios_with_its_grid():
    sweep = {
        "scenarios": {"a/..": {"commitment": "integer"}, "b": {}},
        "grid": {"market.local_share": [0, 0.5]},
    }
    scenarios = sweep_scenarios({"sweep": sweep}, load_config({"sweep": sweep}))
    assert [s.label for s in scenarios][1:3] == ["a/.., local_share=0.5", "b, local_share=0"]
    assert scenarios[1].run == "default/sweep/a_.._local_share_0.5"
    assert (scenarios[1].config.commitment, scenarios[1].config.cases["regional"].local_share) == (
        "integer",
        0.5,
    )


def test_a_mistake_in_a_scenario_names_it():
    overrides = {"sweep": {"grid": {"market.local": [0]}}}
    with pytest.raises(InputError, match=r"(?s)scenario 'local=0'.*market.local: unknown key"):
        sweep_scenarios(overrides, load_config(overrides))


def test_scenarios_may_not_differ_in_letter_case_alone():
    overrides = {"sweep": {"scenarios": {"Dry": {}, "dry": {}}}}
    with pytest.raises(InputError, match="scenario 'dry' must differ"):
        sweep_scenarios(overrides, load_config(overrides))


def test_runs_share_nothing_that_the_order_of_reading_patterns_could_change():
    entries = [("*.csv", {"timezone": "UTC"}), ("load.csv", {"timezone": "Europe/Oslo"})]
    orders = {"a": entries, "b": entries[::-1], "c": entries}
    runs = {run: load_config({"reading": {"files": dict(e)}}) for run, e in orders.items()}
    assert list(owners(runs, lambda run: runs[run].part("reading")).values()) == ["a", "b", "a"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("europe: {demand: 9}\nname: a\neurope: {co2_price: 1}", r"`europe` \(line 3\)"),
        ("load:\n  files:\n    - {path: a, 'path': b}", r"`path` \(line 3\)"),
        ("a: &a {x: 1}\nb: {<<: *a, y: 2, y: 3}", "`y`"),
        ('{"name": "\\ud83d\\ude00", "name": "b"}', "`name`"),
    ],
)
def test_a_key_given_twice_is_refused(text, message, tmp_path, capsys):
    (file := tmp_path / "my.yaml").write_text(text)
    assert main(["check", str(EXAMPLES / "meshed"), "--configfile", str(file)]) == 1
    assert re.search(f"my.yaml gives a key twice.*{message}", capsys.readouterr().err)


def test_the_defaults_give_no_key_twice(tmp_path):
    assert read_yaml(shutil.copy(WORKFLOW / "config/config.yaml", tmp_path / "copy.yaml"))["name"]


def test_a_products_name_may_have_what_the_message_allows():
    assert "afrr_de" in load_config({"products": {"afrr_de": {}}}).products
    with pytest.raises(
        InputError, match="up to 20 letters, digits and `_`, and start with a letter"
    ):
        load_config({"products": {"afrr-de": {}}})


def test_a_merged_key_may_be_given_again(tmp_path):
    (file := tmp_path / "my.yaml").write_text("a: &a {x: 1, y: 2}\nb: {<<: *a, x: 3}")
    assert read_yaml(file)["b"] == {"x": 3, "y": 2}


def test_four_sample_weeks_fall_in_the_four_seasons():
    weeks = spans(hours(8760), load_config({"period": {"sample_weeks": 4}}).period)
    assert [(week[0].month, len(week)) for week in weeks] == [
        (2, 168),
        (5, 168),
        (8, 168),
        (11, 168),
    ]


def test_all_mismatches_with_the_system_come_at_once():
    config = load_config(
        {"period": {"days": 2}, "cases": {"regional": {"corridor_caps": {"X": 0}}}}
    )
    cases = {name: config.case(name) for name in config.case_names}
    with pytest.raises(InputError, match=r"(?s)period\.days.*country named 'DE'.*In case regional"):
        preflight(example("meshed"), cases, ["DE"])


def test_overrides_scale_a_carrier_set_a_price_and_change_links():
    new = {"from_zone": "S", "to_zone": "N", "ntc_forward": 1, "ntc_backward": 2}
    overrides = {
        "scale_capacity": {"gas": 1.5},
        "marginal_cost": {"S gas": 7, "gas": 99, "hydro": 5},
        "corridors": {"N-S": {"ntc_backward": 0}, "new": new},
    }
    grid = apply_overrides(
        example("hydro-and-gas"), load_config({"overrides": overrides}).overrides
    )
    assert grid.units.loc["S gas", ["count", "p_max", "p_min", "start_cost"]].tolist() == [
        4,
        150,
        60,
        3000,
    ]
    assert grid.units["marginal_cost"].tolist() == [5, 10, 7]
    assert grid.corridors[["ntc_forward", "ntc_backward"]].to_numpy().tolist() == [[200, 0], [1, 2]]
    with pytest.raises(InputError, match="no carrier named 'gsa'"):
        apply_overrides(grid, load_config({"overrides": {"scale_capacity": {"gsa": 2}}}).overrides)


def test_a_built_in_system_takes_dates_of_2030_on_its_weather_years_calendar():
    outage = {"corridor": "x", "start": "2030-12-24T06:00", "end": "2031-01-02"}
    given = {"period": {"start": "2030-05-14"}, "overrides": {"outages": {"a": outage}}}
    config = load_config(given | {"weather": {"year": 2017}}).part(
        "period.start", "overrides.outages"
    )
    assert config["start"] == "2017-05-14"
    assert [config["outages"]["a"][end] for end in ("start", "end")] == [
        "2017-12-24T06:00:00",
        "2018-01-02",
    ]
    assert load_config(given | {"system": "mine"}).period.start.year == 2030


def test_a_path_is_found_beside_its_config_file_unless_it_is_here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("study/mine/zones.csv", "study/load.csv", "study/both.csv", "both.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    paths = [{"path": name} for name in ("load.csv", "both.csv", "gone.csv")]
    given = {"name": "mine", "system": "mine", "load": {"files": paths}}
    found = found_beside(
        given | {"sweep": {"grid": {"sizing.file": ["load.csv"]}}}, [tmp_path / "study/a.yaml"]
    )
    assert (found["name"], found["system"]) == ("mine", "study/mine")
    assert [f["path"] for f in found["load"]["files"]] == ["study/load.csv", "both.csv", "gone.csv"]
    assert found["sweep"]["grid"]["sizing.file"] == ["study/load.csv"]


@pytest.mark.parametrize(
    ("start", "opens"),
    [("2024-11-19", "None"), ("2030-11-19", "2018-11-19"), ("2040-01-01", "2040-01-01")],
)
def test_a_border_is_open_in_2030_if_it_opened_earlier_and_closed_if_it_opens_later(start, opens):
    given = {"name": "mine", "extends": "tyndp2024", "studies": ["appraisal"]}
    given["appraisal"] = {"years": [2030, 2040], "projects": {"nothing": {}}}
    given["market"] = {"exchange": {"mfrr": [{"areas": ["DK", "SE"], "start": start}]}}
    entry = load_config(given).case("regional").market.exchange["mfrr"][0]
    assert str(entry.start)[:10] == opens


def test_a_day_that_does_not_exist_is_a_short_error(tmp_path):
    (tmp_path / "my.yaml").write_text("period: { start: 2018-02-30 }")
    with pytest.raises(InputError, match=r"my\.yaml is not valid YAML: day"):
        read_yaml(tmp_path / "my.yaml")

import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.studies.balancing import scope
from reserveflow.studies.balancing.audit.week import control_areas as audited_areas
from reserveflow.studies.balancing.figures import choose_focus
from reserveflow.studies.balancing.rules import Rules, control_areas, pools, redispatch_pools
from reserveflow.studies.balancing.study import in_hydrology
from reserveflow.workflow.paths import DATA
from tests.studies.balancing.small import KEYS, configured, rules_of, small_system, unit


@pytest.fixture(scope="module")
def europe():
    zones = pd.read_csv(DATA / "zones.csv", index_col="zone")[["country", "area", "region", "grid"]]
    return small_system({"gas": unit("NL", "gas", 1, 1)}, zones=zones.to_dict("index"))


def test_the_papers_cases_on_northern_europe(europe):
    numbers = {case: pools(europe, rules_of(None), case) for case in ("I", "II", "III")}
    assert [n.nunique() for n in numbers.values()] == [7, 4, 1]
    assert numbers["I"]["DK1"] == numbers["I"]["FI"]
    assert numbers["II"]["DE-Amprion"] == numbers["II"]["DE-50Hertz"] != numbers["II"]["DK1"]


def test_norway_sweden_and_denmark_have_one_requirement_each(europe):
    numbers = control_areas(europe, rules_of(None))
    assert numbers.nunique() == 10
    assert numbers["NO1-oslo"] == numbers["NO3"] != numbers["SE1"] == numbers["SE4"]
    assert numbers["DK1"] == numbers["DK2"]
    assert control_areas(europe, rules_of(None, built_in={"joint_countries": []})).nunique() == 18
    assert control_areas(europe, rules_of(joint_countries=["DE"])).nunique() == 15


def test_redispatch_follows_the_studys_regions(europe):
    labels = redispatch_pools(europe, rules_of(None))
    assert labels["DK1"] == labels["FI"] != labels["DE-Amprion"] == labels["DE-50Hertz"]


def test_a_users_system_opens_only_what_it_lists(europe):
    assert pools(europe, rules_of(), "I").nunique() == 18
    listed = {"I": {"open_countries": ["DK"], "open_regions": ["Germany-DK1"]}}
    numbers = pools(europe, rules_of(cases=listed), "I")
    assert numbers.nunique() == 13
    assert numbers["DK2"] == numbers["DE-Amprion"]


@pytest.mark.parametrize(
    "balancing",
    [
        {"cases": {"I": {"open_regions": ["Nordik"]}}},
        {"cases": {"I": {"open_countries": ["GER"]}}},
        {"regions": {"DK3": "Nordic"}},
        {"regions": {"DK1": "Nordik"}},
        {"built_in": {"open_regions": ["Nordik"]}},
        {"joint_countries": ["GER"]},
        {"built_in": {"joint_countries": ["NOR"]}},
        {"figures": {"areas": ["DK3"]}},
        {"figures": {"region": "Nordik"}},
    ],
)
def test_a_misspelt_name_is_refused(europe, balancing):
    rules = rules_of(None, **balancing)
    with pytest.raises(InputError, match="the system has no"):
        control_areas(europe, rules)
        pools(europe, rules, "I")
        choose_focus(europe, rules, configured(None, **balancing)[1].figures)


def test_a_part_of_europe_may_lack_the_built_in_names_but_not_the_users(europe):
    zones = europe.zones.query("country in ['DE', 'NL']")
    part = small_system({"gas": unit("NL", "gas", 1, 1)}, zones=zones.to_dict("index"))
    config = load_config({"europe": {"countries": ["DE", "NL"]}})
    rules = Rules.model_validate(config.part(*KEYS))
    assert control_areas(part, rules).nunique() == pools(part, rules, "I").nunique() == 5
    assert len(set(audited_areas(part, config.part(*KEYS)))) == 5
    assert in_hydrology(part, "wet") is part
    with pytest.raises(InputError, match="no country named 'NO'"):
        control_areas(part, rules.model_copy(update={"joint_countries": ["NO"]}))
    with pytest.raises(InputError, match="no region named 'Nordik'"):
        pools(part, rules_of(None, built_in={"open_regions": ["Nordik"]}), "I")


def test_hydrologies_come_from_the_files(tmp_path):
    (tmp_path / "inflow.csv").touch()
    assert scope.hydrology_names(str(tmp_path)) == ["base"]
    for name in ("Inflow_1996.xlsx", "inflow_wet.csv", "inflow_notes.txt"):
        (tmp_path / name).touch()
    assert scope.hydrology_names(str(tmp_path)) == ["1996", "wet"]


def test_the_runs_sample_weeks_win_over_the_studys():
    config, settings = configured()
    assert scope.day_ahead_settings(config, settings).period.sample_weeks == 4
    config = load_config({"period": {"sample_weeks": 9}, "cases": {"no_frr": None}})
    day_ahead = scope.day_ahead_settings(config, settings)
    assert (day_ahead.period.sample_weeks, day_ahead.market.reserves) == (9, False)


def test_schedules_must_hold_reserve():
    assert scope.schedule_names(*configured()) == ["regional", "integrated"]
    with pytest.raises(InputError, match="no_frr is not a case that holds reserve"):
        scope.schedule_names(*configured(schedules=["no_frr"]))

"""A real run on two zones, whose every gain is worked by hand.

A has 300 MW of wind and coal at 20 EUR/MWh for a load of 200. B has gas at 50 for a load of 300,
and the link carries 50 MW. So A curtails 50 MW at a price of 0. In the calm climate A has 240 MW of
wind, and a price of 20. B needs 40 MW of upward reserve at 10 EUR/MW, and buys its 10 MW of
downward reserve from A's wind at 1.
"""

import html
import re

import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.config.variants import appraisal_variants
from reserveflow.errors import InputError
from reserveflow.studies.appraisal.audit import audit
from reserveflow.studies.appraisal.solved import Files
from reserveflow.system.io import write_system
from tests.calls import planned, run
from tests.small import system, unit

YEAR = 8760
CABLE = {"from_zone": "A", "to_zone": "B", "ntc_forward": 100, "ntc_backward": 100}
TURBINE = {"zone": "B", "carrier": "oil", "p_max": 50, "marginal_cost": 200, "co2": 0.7}
PROJECTS = {
    "cable": {
        "description": "<b>A</b> to B",
        "overrides": {"corridors": {"second": CABLE}},
        **{"investment": 50e6, "running_cost": 1e6, "availability": 0.5, "lifetime": 2},
    },
    "turbine": {"overrides": {"units": {"new": TURBINE | {"reserve_share": 1, "reserve_cost": 4}}}},
    "closure": {"overrides": {"remove": ["link"]}},
    "local": {"market": {"local_share": 1}},
    "nothing": {"investment": 1e6},
}
CONFIG = {
    "system": "windy",
    "studies": ["appraisal"],
    "cases": {"integrated": {"local_share": 0}},
    "appraisal": {
        "case": "integrated",
        "discount_rate": 0.25,
        "climates": {"windy": {}, "calm": {"system": "calm"}},
        "projects": PROJECTS,
    },
}


def two_zones(wind):
    down = {"reserve_direction": "down", "reserve_cost": 1}
    units = {
        "wind": unit("A", wind, 0, 1, carrier="wind", co2=0, **down),
        "coal": unit("A", 500, 20, co2=0.9),
        "gas": unit("B", 500, 50, 1, co2=0.4, reserve_cost=10),
    }
    return system(units, {"A": [200] * 24, "B": [300] * 24}, [("B", 40, 10)], ntc=50)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("appraisal")
    for name, wind in {"windy": 300, "calm": 240}.items():
        write_system(two_zones(wind), folder / name)
    run(folder, CONFIG)
    return folder


def table(folder, name, *index):
    found = pd.read_csv(folder / f"results/default/tables/{name}.csv")
    return found.set_index(list(index)).sort_index() if index else found


def text(folder, page):
    source = (folder / f"results/default/{page}.html").read_text(encoding="utf-8")
    return html.unescape(re.sub(r"\s+", " ", re.sub(r"<[^>]+>", " ", source)))


@pytest.mark.slow
def test_a_cable_gains_by_country_and_party(folder):
    """It takes 50 MW of wind and 50 of coal to B, and lifts A's price to 20."""
    rows = table(folder, "project_parties", "project", "climate", "country", "party")
    hourly = rows.loc["cable", "windy"]["energy"] / 24
    assert hourly[hourly.abs() > 1e-6].to_dict() == pytest.approx(
        {
            ("A", "consumers"): -20 * 200,
            ("A", "producers"): 20 * 300,
            ("A", "congestion_rent"): (150 * 30 - 50 * 50) / 2,
            ("B", "congestion_rent"): (150 * 30 - 50 * 50) / 2,
        }
    )
    means = table(folder, "projects", "project", "country").loc["cable"] / 24
    assert means["energy"].tolist() == pytest.approx([(3000 + 1500) / 2, (1000 + 1500) / 2])


@pytest.mark.parametrize(
    ("project", "energy", "reserve"),
    [
        ("cable", (4000 + 3000) / 2, 0),
        ("turbine", 0, 40 * (10 - 4)),
        ("local", 0, -10 * (10 - 1)),
        ("closure", -(50 * 50 + 40 * 50 + 10 * 30) / 2, -10 * (10 - 1)),
        ("nothing", 0, 0),
    ],
)
@pytest.mark.slow
def test_each_kind_of_project_gains_in_energy_or_in_reserve(folder, project, energy, reserve):
    found = table(folder, "project_summary", "project", "quantity").loc[project]
    parts = found.loc[["energy", "reserve", "gain"]]
    assert (parts["mean"] / YEAR).tolist() == pytest.approx([energy, reserve, energy + reserve])
    assert parts["finding"].tolist() == [bool(energy), bool(reserve), bool(energy + reserve)]


@pytest.mark.slow
def test_the_climates_give_the_interval_and_the_other_effects(folder):
    found = table(folder, "project_summary", "project", "quantity").loc["cable"]
    ends = (found[["low", "high"]] / YEAR).T.to_dict("list")
    assert ends["gain"] == pytest.approx([3000, 4000])
    assert ends["co2"] == pytest.approx([50 * 0.9 - 100 * 0.4, 100 * (0.9 - 0.4)])
    assert ends["curtailment"] == pytest.approx([-50, 0])
    assert ends["unserved"] == [0, 0]


@pytest.mark.slow
def test_the_net_present_value(folder):
    value = table(folder, "project_values", "project").loc["cable"]
    annuity = 0.8 + 0.64
    costs, benefits = 50e6 + 1e6 * annuity, 0.5 * YEAR * annuity
    expected = {"npv": 3500 * benefits - costs, "benefit_cost_ratio": 3500 * benefits / costs}
    expected |= {"npv_low": 3000 * benefits - costs, "npv_high": 4000 * benefits - costs}
    assert value[list(expected)].to_dict() == pytest.approx(expected)


@pytest.mark.slow
def test_a_page_says_what_was_found_and_nothing_within_the_noise(folder):
    cable, nothing = text(folder, "projects/cable"), text(folder, "projects/nothing")
    assert "<b>A</b> to B" in cable
    assert re.search(r"it gains 30\.[67]\d* million EUR a year", cable)
    assert re.search(r"from 26\.[23]\d* million EUR to 35(\.0\d*)? million", cable)
    assert re.search(r"net present value is .29\.[34]\d* million EUR", cable)
    assert "any gain in reserve is within the noise" in cable
    assert "cannot be told from the numerical noise" in nothing
    assert "no net present value is given" in nothing
    assert re.search(r"it loses 788 thousand EUR", text(folder, "projects/local"))
    assert "Project cable: Its net present value" in text(folder, "report")


@pytest.mark.slow
def test_the_audit_fails_if_the_parts_do_not_add_up(folder, monkeypatch):
    checks = table(folder, "audit")
    assert checks["passed"].all()
    assert {"energy_adds_up", "gain_adds_up", "countries_add_up"} <= set(checks["check"])
    monkeypatch.chdir(folder)
    runs = []
    for project, own in {
        None: "default",
        "turbine": "default/appraisal/windy_with_turbine",
    }.items():
        cases = "no_frr", "integrated"
        networks = tuple(f"results/{own}/networks/{case}.nc" for case in cases)
        runs.append(Files(2030, "windy", project, f"resources/{own}/system", "", cases, networks))
    parties, projects = table(folder, "project_parties"), table(folder, "projects")

    def failed(parties, projects):
        return set(audit(runs, parties, projects).query("not passed")["check"])

    assert failed(parties, projects) == set()
    assert failed(parties.assign(reserve=parties["reserve"] * 1.01), projects) == {"gain_adds_up"}
    assert failed(parties, projects.assign(energy=1.0)) == {"countries_add_up"}
    moved = parties.assign(energy=parties["energy"] + 1, reserve=parties["reserve"] - 1)
    assert failed(moved, projects) == {"energy_adds_up"}


@pytest.mark.slow
def test_a_further_project_solves_only_its_own_runs_and_a_price_none(folder):
    def jobs(**projects):
        changed = CONFIG | {"appraisal": CONFIG["appraisal"] | {"projects": PROJECTS | projects}}
        return run(folder, changed, "-n")

    output = jobs(wider={"market": {"cap_between_regions": 0.1}})
    solved = re.findall(r"rule solve_case:(?s:.*?)wildcards: run=(\S+),.*case=(\w+)", output)
    assert sorted(solved) == [
        (f"default/appraisal/{climate}_with_wider", "integrated") for climate in ("calm", "windy")
    ]
    dearer = planned(jobs(cable=PROJECTS["cable"] | {"investment": 1e9}))
    assert ("appraise_projects",) in dearer
    assert not any(job[0] == "solve_case" for job in dearer)


@pytest.mark.parametrize(
    ("appraisal", "message"),
    [
        ({"projects": {}}, "needs a project"),
        ({"projects": {"a": {"overrides": {"coridors": {}}}}}, "project a(?s:.*)`corridors`"),
        ({"projects": {"a": {}, "A": {}}}, "share a folder"),
        ({"climates": {"dry": {"market": {}}}}, "a climate cannot set `market`"),
        ({"years": [2040]}, "extends: tyndp2024"),
        ({"case": "absent"}, "appraisal.case"),
    ],
)
def test_a_mistake_is_named_before_any_solve(appraisal, message):
    given = CONFIG | {"appraisal": CONFIG["appraisal"] | appraisal}
    with pytest.raises(InputError, match=message):
        appraisal_variants(given, load_config(given))


def test_a_project_changes_one_products_borders_and_leaves_the_others():
    project = {"market": {"exchange": {"mfrr": [{"areas": ["SE", "DE"]}]}}}
    given = {"name": "mine", "extends": "tyndp2024", "studies": ["appraisal"]}
    given["appraisal"] = {"case": "regional", "projects": {"link": project}}
    without, changed = (
        variant.config.case("regional").market.exchange
        for variant in appraisal_variants(given, load_config(given))[:2]
    )
    assert [entry.areas for entry in changed["mfrr"]] == [["SE", "DE"]]
    assert (changed["fcr"], changed["afrr"]) == ([], without["afrr"])

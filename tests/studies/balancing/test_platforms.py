"""Separate balancing, netting and the common merit order, on an hour worked by hand.

The price is 50 everywhere. A's hydro goes up at 55 and down at 30 / 1.1. B's gas costs 60, so it
goes up at 90 and down at 50 / 1.5. Each holds 100 MW both ways. Voluntary bids cost 100 and 0.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.studies.balancing import benefits_report
from reserveflow.studies.balancing.audit.checks import audit_balancing
from reserveflow.studies.balancing.benefits import findings
from reserveflow.studies.balancing.imbalances import Imbalances
from reserveflow.studies.balancing.platform_tables import platform_tables, used_for_sizing
from reserveflow.studies.balancing.platforms import platform_weeks
from reserveflow.studies.balancing.rules import Rules
from reserveflow.studies.balancing.scope import compared_cases
from reserveflow.studies.balancing.store import read_weeks, write_weeks
from reserveflow.studies.balancing.summary import Chain, with_benefits
from reserveflow.studies.common.run import Run
from tests.studies.balancing.small import KEYS, link, schedule_of, small_system, steady, unit

UNITS = {"hydro": unit("A", "hydro", 1000, 30), "gas": unit("B", "gas", 1000, 60)}
SERVICES = {way: ("frr", way) for way in ("up", "down")}
HYDRO_DOWN = 50 - 30 / 1.1
WELFARE = pd.DataFrame({"case": list("rrii"), "country": list("ABAB"), "tso": [0, 0, 70, -20]})


def cable(ntc=1000, hours=1, units=UNITS):
    return small_system(units, {"AB": link("A", "B", ntc)}, hours=hours)


class Chained:
    """The reference `r`, and the case `i` with its own holdings. The first hour is activated."""

    def __init__(self, folder, system, imbalance, balancing=None, i=None, **held):
        self.config = load_config({"system": "own", "balancing": balancing or {}})
        self.system, rules = system, Rules.model_validate(self.config.part(*KEYS))
        self.folders = {case: folder / case for case in "ri"}
        imbalances = steady(system, 0.0)[:4] + np.array(imbalance, float)
        for case, own in {"r": held, "i": held | (i or {})}.items():
            own = {"reserve_up": 100, "reserve_down": 100} | own
            schedule = schedule_of(system, services=SERVICES, output=500, price=50, **own)
            write_weeks(
                platform_weeks(system, schedule, imbalances, rules, label=case), folder / case
            )
        first = pd.DataFrame({"hours": [1], "sample": len(system.times) > 1})
        chain = {"reference": "r", "case": "i", "recorded": [], "sized_on": [], "built_in": False}
        self.tables = with_benefits(
            system,
            {"balancing_imbalances": first},
            imbalances=Imbalances(imbalances, pd.Series("given", system.areas)),
            platforms={case: read_weeks(path) for case, path in self.folders.items()},
            welfare=WELFARE,
            chain=Chain(period=self.config.period, **chain),
        )
        assert self.failures() == set()

    def failures(self, **tables):
        rows = audit_balancing(
            self.system,
            self.config.part(*KEYS, "operation.storage_backing"),
            **{"hydrologies": {}, "schedules": {}, "case_table": None, "schedule_table": None},
            platforms=self.folders,
            tables=self.tables | {"savings": pd.DataFrame({"case": ["i"], "saving": 50})} | tables,
        )
        return set(rows.loc[~rows["passed"], "check"])

    def of(self, mode, column, case="r"):
        table = self.tables["activation"]
        return table.loc[(table["case"] == case) & (table["mode"] == mode), column].tolist()


def test_every_column_in_each_mode(tmp_path):
    """A is long by 30 and B short by 80. Netting leaves 50, which hydro then covers at 55."""
    run = Chained(tmp_path, cable(), [-30, 80])
    expected = {
        "separate": {"netted": [0, 0], "up": [0, 80], "down": [30, 0]},
        "netting": {"netted": [30, 30], "up": [0, 50], "down": [0, 0], "cost": [0, 50 * 40]},
        "common": {"netted": [30, 30], "up": [50, 0], "imbalance": [30, 80], "cost": [0, 50 * 5]},
    }
    expected["separate"]["cost"] = [30 * HYDRO_DOWN, 80 * 40]
    for mode, columns in expected.items():
        for column, values in columns.items():
            assert run.of(mode, column) == approx(values, abs=0.2), (mode, column)


def test_the_stages_follow_on_from_each_other_and_are_scaled_to_the_period(tmp_path):
    """In case i, hydro holds only 20 MW upward. It is paid the 90 of gas, which covers 30."""
    run = Chained(tmp_path, cable(hours=3), [-30, 80], i={"reserve_up": [20, 100]})
    gains = run.tables["benefits"].set_index(["stage", "country"])["gain"]
    assert gains["capacity"].tolist() == [70, -20]
    assert gains["netting"].tolist() == approx([3 * 30 * HYDRO_DOWN, 3 * 30 * 40])
    assert gains["activation"].tolist() == approx([3 * 20 * 35, 0], abs=0.2)
    assert run.failures(benefits=run.tables["benefits"][1:]) == {"reported_totals"}
    wrong = run.tables["activation"].assign(up=lambda t: t["up"] + 1)
    assert run.failures(activation=wrong) == {"reported_totals"}

    page = Run(run.tables, run.config.model_dump(), None, frozenset(), [])
    lead, table = benefits_report.opening(page)
    assert lead.text == (
        "In all, integration gains 7.79 thousand EUR over 3 hours: 50 EUR from trading reserve "
        "capacity, 5.64 thousand EUR from netting imbalances and 2.10 thousand EUR from "
        "activating in a common merit order."
    )
    assert table.rows[-1] == ["All", "50", "5,645", "2,100", "7,795"]
    assert "scaled up from 1 sampled hours" in table.note


def test_the_later_stages_have_the_interval_of_their_weeks():
    """Weeks that gain 10 and 30 give 20 +- 127.06, and the period gains 20 times their mean."""
    costs = {"separate": [15, 35], "netting": [5, 5], "common": [5, 5]}
    used = pd.DataFrame(costs).rename_axis(index="week", columns="mode").stack().rename("cost")
    used = used.reset_index().assign(case="r", hours=336, sample=True)
    later = pd.DataFrame({"reference": "r", "case": "r", "gain": [400, 0], "hours": 3360})
    run = Run({"activation": used}, {}, None, frozenset(), [])
    assert "good to 2.54 thousand EUR either way" in benefits_report._sampling(run, later, 1)
    assert benefits_report._sampling(run, later.assign(hours=336), 1) == ""


def test_a_full_border_stops_netting_and_nothing_is_activated_just_to_trade(tmp_path):
    run = Chained(tmp_path, cable(ntc=10), [-30, 80])
    assert run.of("common", "netted") == approx([10, 10])
    assert run.of("common", "up") + run.of("common", "down") == approx([0, 70, 20, 0])
    cheap = UNITS | {"gas": unit("B", "gas", 1000, 60), "hydro": unit("A", "hydro", 1000, 1)}
    at_rest = Chained(tmp_path, cable(units=cheap), [0, 0])
    assert at_rest.tables["activation"][["up", "down", "cost"]].abs().sum(axis=None) == 0


def test_netting_is_shared_among_those_who_need_it(tmp_path):
    corridors = {"AB": link("A", "B"), "AC": link("A", "C")}
    system = small_system(UNITS | {"c": unit("C", "gas", 1000, 60)}, corridors, zones="ABC")
    assert Chained(tmp_path, system, [-60, 100, 50]).of("netting", "netted") == approx([60, 40, 20])


def test_separately_reserve_abroad_comes_last_and_over_held_capacity_alone(tmp_path):
    imbalance = [[0, 60], [0, 110], [0, 150], [0, -150]]
    run = Chained(tmp_path, cable(), imbalance, held_forward=30)
    assert run.of("separate", "up") == approx([(10 + 30) / 4, (60 + 100 + 100) / 4])
    assert run.of("separate", "uncovered_up") == approx([0, 20 / 4])
    assert run.of("separate", "uncovered_down") == approx([0, 50 / 4])
    row = run.tables["coverage"].query("case == 'r' and area == 'B'").set_index("direction")
    assert row["share_covered"].tolist() == [0.75, 0.75]
    assert row["share_covered_jointly"].tolist() == [1, 1]
    assert row["energy_covered"].tolist() == approx([1 - 20 / 320, 1 - 50 / 150])
    assert row[["quarter_hours", "used_for_sizing"]].to_numpy().tolist() == [[4, False]] * 2


def test_no_reserve_and_no_uncovered_energy_costs_more_than_a_voluntary_bid(tmp_path):
    dear = UNITS | {"gas": unit("B", "gas", 1000, 400)}
    run = Chained(tmp_path, cable(0, units=dear), [-130, 120], {"voluntary_premium": 45})
    assert run.of("separate", "cost") == approx([100 * HYDRO_DOWN + 30 * 45, 120 * 45])


def test_a_country_outside_the_platforms_gains_nothing(tmp_path):
    run = Chained(tmp_path, cable(), [-30, 80], {"outside_platforms": ["B"]})
    assert run.of("common", "cost") == approx([30 * HYDRO_DOWN, 80 * 40])
    with pytest.raises(InputError, match=r"balancing\.outside_platforms"):
        Chained(tmp_path, cable(), [0, 0], {"outside_platforms": ["X"]})


@pytest.mark.parametrize(
    ("name", "change", "check"),
    [
        ("common/spinning_up", [60, 0], "offer_limits"),
        ("separate/netted_flow", 5, "closed_borders"),
        ("netting/left", [-1, 0], "real_time_balance"),
        ("common/spinning_down", [0, 9], "no_counter_activation"),
        ("common/flow", 2000, "corridor_limits"),
    ],
)
def test_the_audit_catches_a_changed_week(tmp_path, name, change, check):
    run = Chained(tmp_path, cable(), [-30, 80])
    (week,) = read_weeks(run.folders["r"])
    write_weeks([week | {name: week[name] + change}], run.folders["r"])
    assert check in run.failures()


def test_coverage_leaves_out_the_records_that_sized_the_reserve(tmp_path):
    system = cable(hours=2)
    config = load_config(
        {
            "sizing": {
                "recorded": [{"file": "a.csv", "end": "2019-01-01T00:30"}, {"file": "b.csv"}]
            },
            "balancing": {"imbalance": {"recorded": [{"file": "./a.csv", "start": "2019-01-01"}]}},
        }
    )
    sources = pd.Series(["./a.csv", "seeded"], system.areas)
    quarters, recorded = steady(system, 0).index, config.balancing.imbalance.recorded
    used = used_for_sizing(system, quarters, sources, recorded, config.sizing.recorded)
    assert used.sum().tolist() == [2, 0] and used["A"].iloc[:2].all()
    both = [recorded[0].model_copy(update={"columns": {"A": "a", "B": "b"}})]
    only_b = [config.sizing.recorded[0].model_copy(update={"columns": {"B": "b"}})]
    one_file = pd.Series("./a.csv", system.areas)
    assert used_for_sizing(system, quarters, one_file, both, only_b).sum().tolist() == [0, 2]
    one_country = replace(system, zones=system.zones.assign(country="X"))
    whole = [only_b[0].model_copy(update={"columns": {"X": "X"}})]
    assert used_for_sizing(one_country, quarters, one_file, recorded, whole).sum().tolist() == [
        2,
        2,
    ]

    run = Chained(tmp_path, system, [[150, 150], [0, 0], [150, 150], [0, 0]])
    used["B"] = True
    used.iloc[1, 0] = False
    weeks = {"r": read_weeks(run.folders["r"])}
    table = platform_tables(system, weeks, used)["coverage"].query("direction == 'up'")
    assert table["share_covered"].tolist() == approx([2 / 3, 0.5])
    assert table["used_for_sizing"].tolist() == [False, True]
    page = Run(run.tables | {"coverage": table}, {}, None, frozenset(), [])
    texts = [block.text for block in benefits_report.blocks(page) if hasattr(block, "text")]
    assert "area is B in case r: its upward reserve suffices in 50\xa0%" in texts[0]
    assert texts[1].startswith("The coverage of B is no test")


def test_the_sum_and_germanys_volume_stand_beside_published_figures(tmp_path):
    system = cable()
    system = replace(system, zones=system.zones.assign(country=["A", "DE"]))
    tables = Chained(tmp_path, system, [-30, 80]).tables
    opposed = pd.DataFrame([[-30, 100, -20], [0, -90, 10]], columns=["a", "north", "south"])
    country = pd.Series(["A", "DE", "DE"], opposed.columns)
    found = list(
        findings(tables, imbalances=opposed, country=country, hours=1, sampled=1, reference="r")
    )
    assert [row.published for row in found] == [400, 3.651, 1.38, 1.269]
    total = 50 + 30 * HYDRO_DOWN + 80 * 40 - 50 * 5
    assert [row.ours * 1e6 for row in found] == approx([total, 80 * 8760, 50 * 8760, 0], abs=0.2)


def test_the_case_of_the_benefits():
    def compared(cases=None, **balancing):
        config = load_config({"system": "own", "cases": cases or {}, "balancing": balancing})
        return compared_cases(config, config.balancing)

    assert compared({"wide": {}}) == ("regional", "integrated")
    assert compared({"wide": {}}, benefits_case="wide") == ("regional", "wide")
    assert compared({"wide": {}, "integrated": None}) == ("regional", "wide")
    assert compared(schedules=["integrated"]) == (None, None)
    with pytest.raises(InputError, match="benefits_case"):
        compared(benefits_case="no_frr")

"""The study's section of the report, from made-up tables."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.figures import style
from reserveflow.figures.blocks import Chart, Table, Text
from reserveflow.studies.balancing import report
from reserveflow.studies.balancing.labels import procurement_rules
from reserveflow.studies.common.run import Run, read_run
from tests.studies.balancing.small import small_system, unit

RELEASED = Path(__file__).parents[2] / "released" / "e79be4d" / "results"


def crossed(keys, **columns):
    """A row for each combination of `keys`."""
    rows = pd.MultiIndex.from_product(keys.values(), names=keys).to_frame(index=False)
    return rows.assign(**columns)


def run_of(config=None, **changes):
    cases = {"hydrology": ["base"], "case": ["I", "V"]}
    times = {"hydrology": ["base"], "case": ["V"]}
    times["time"] = pd.to_datetime(["2030-01-01 00:00", "2030-01-01 00:15", "2030-06-01 00:00"])
    money = {"procurement_cost": 50e6, "procurement_penalty": 2e6, "procurement_fuel_saved": 11e6}
    money |= {"balancing_cost": [3e6, 2e6], "balancing_penalty": 1e5, "balancing_fuel_saved": 4e5}
    money["cost_without_imbalance"] = -5e5
    energy = {"redispatch": 60e3, "up": 20e3, "down": 15e3, "gross_exchange": 8e3}
    totals = money | energy | {"procurement_shut_down": 700.0, "hours": 168, "sample": False}
    series = {"balancing_price": 44, "day_ahead_price": 40, "up": 5, "down": 6}
    tables = {
        "balancing": crossed(cases, **totals | changes),
        "balancing_series": crossed(times, **series, spinning_up=7, spinning_down=8, area="$a"),
        "balancing_exchange": crossed(times, change=9, region="r"),
        "balancing_duration": crossed(
            cases | {"share": [0, 1]}, day_ahead=1, real_time=3, change=2, region="r"
        ),
        "balancing_schedules": crossed(
            {"case": ["own"]}, uncovered_up=1, uncovered_down=2, times_called=8, times_delivered=6
        ),
    }
    return Run(tables, load_config(config).model_dump(mode="json"), None, frozenset(), [])


def drawn(run):
    """The section's text, its charts by name, and its tables."""
    with style.look():
        blocks = list(report.blocks(run))
    text = " ".join(block.text for block in blocks if isinstance(block, Text))
    charts = {block.name: block.figure for block in blocks if isinstance(block, Chart)}
    return text.replace("\xa0", " "), charts, [b for b in blocks if isinstance(b, Table)]


def heights(axes):
    return [np.nanmax(line.get_ydata()) for line in axes.lines]


def without_charts(run):
    empty = {name: run[name][:0] for name in ("balancing_series", "balancing_exchange")}
    return drawn(replace(run, tables=run.tables | empty))


def test_the_tables_and_charts_show_each_figure_under_its_name():
    text, charts, (_, summary, fuel, schedules) = drawn(run_of())
    assert "over 168 hours costs 3 million EUR in case I and 2 million EUR in case V" in text
    assert "penalt" not in text
    assert list(summary.frame.iloc[0].items())[2:] == [
        ("Procurement cost (million EUR)", 50),
        ("of which penalties (million EUR)", 2),
        ("Balancing cost (million EUR)", 3),
        ("of which penalties (million EUR)", 0.1),
        ("with no imbalance (million EUR)", -0.5),
        ("Redispatch (GWh)", 60),
        ("Activated (GWh)", 35),
        ("Gross exchange (GWh)", 8),
    ]
    assert list(fuel.frame.iloc[0].items())[2:] == [
        ("Shut down in procurement (MWh)", 700),
        ("Fuel saved in procurement (million EUR)", 11),
        ("Procurement cost less that fuel (million EUR)", 39),
        ("Fuel saved in activation (million EUR)", 0.4),
    ]
    assert schedules.rows == [["own", "8", "75", "1", "2"]]
    assert {name: list(map(heights, figure.axes)) for name, figure in charts.items()} == {
        "balancing_areas": [[44, 40], [5, -6], [7, -8]],
        "balancing_duration": [[3, 3, 1], [2, 2]],
        "balancing_exchange": [[9]],
    }


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"procurement_penalty": [0, 3e6]}, "up to 6 % of it is penalties"),
        ({"procurement_cost": -1.0}, "up to 100 % of it is penalties"),
        ({"balancing_penalty": [3e5, 0]}, "Up to 10 % of the balancing cost is the penalty"),
        ({"sample": True}, "All totals here are over a sample of 168 hours"),
    ],
)
def test_cautions(changes, words):
    assert words in without_charts(run_of(**changes))[0]


def test_case_i_is_labelled_with_the_nordic_region_open():
    text, _, (cases, *_) = without_charts(run_of({"balancing": {"cases": {"IV": None}}}))
    assert "within areas and within the Nordic region in case I, and across all borders in" in text
    assert cases.rows == [
        ["I", "within areas and within the Nordic region", "100", "100"],
        ["II", "within countries and within the Nordic region", "100", "100"],
        ["III", "across all borders", "100", "100"],
        ["V", "across all borders", "75", "75"],
    ]
    assert "share one requirement in NO, SE and DK" in cases.note
    assert "may change the flows inside each region" in cases.note


def test_a_part_of_europe_is_not_labelled_with_the_places_that_it_lacks():
    part = small_system({"gas": unit("DK", "gas", 1, 1)}, zones=["DK", "DE"])
    run = replace(run_of(), system=part)
    assert "exchanged within areas in case I" in report.headline(run)[1]
    assert "share one requirement in DK." in procurement_rules(run)


def test_a_users_cases_are_labelled_with_what_they_open():
    own = {"cases": {"I": {"open_countries": ["X"], "open_regions": ["South"], "area_share": 0.5}}}
    cases = without_charts(run_of({"system": "own", "balancing": own}))[2][0]
    assert cases.rows[0][1:] == ["within areas, within X and within the South region", "50", "100"]
    assert cases.note.startswith("Each area has its own requirement.")


def test_results_of_the_first_release_are_described_by_its_rules():
    run = read_run(RELEASED.glob("tables/balancing*.csv"), RELEASED / "config.yaml", system=None)
    cases, *others = without_charts(run)[2]
    assert "leaves all flows as they are" in cases.note
    assert not any("Fuel" in table.title for table in others)


def test_a_year_of_quarter_hours_is_drawn_as_a_week_from_each_season():
    year = pd.date_range("2030-01-01", periods=4 * 8760, freq="15min")
    table = crossed({"hydrology": ["wet", "dry"], "case": ["V"], "area": ["a", "b"], "time": year})
    rows, scope = report._first(table)
    assert scope == "Case V, wet inflow, 4 of 52 weeks"
    assert rows.groupby(rows["time"].dt.quarter).size().tolist() == [2 * 672] * 4

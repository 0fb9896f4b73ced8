"""The study's section of the report, from made-up tables."""

from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.figures import style
from reserveflow.figures.blocks import Chart, Table, Text
from reserveflow.studies.common.run import Run, read_run
from reserveflow.studies.market_design import report

TABLES = {
    "market_design": {
        "penetration": [0.1, 0.1, 0.6, 0.6],
        "design": 2 * ["stochastic", "sequential"],
        "expected_cost": [8000, 9000, 4000, 7000],
        "shortfall": [0, 0, 0, 5],
        "fresh_extra_cost": [0, 900, 0, 2500],
        "fresh_extra_cost_low": [0, 800, 0, 2000],
        "fresh_extra_cost_high": [0, 1000, 0, 3000],
    },
    "market_design_surface": {
        "capacity": [50, 50, 50, 100, 100, 100],
        "reserved_share": 2 * [0, 0.5, 1],
        "expected_cost": [600, 550, 540, 520, 500, 530],
        "least_cost": [False, False, True, False, True, False],
    },
    "market_design_system": {
        "design": ["stochastic", "co_optimised", "sequential", "co_optimised_by_area"],
        "hours": 4,
        "fresh_cost": [80, 130, 100, 88],
        "fresh_saving": [20, -30, 0, 12],
        "fresh_saving_low": [5, -50, 0, 9],
        "fresh_saving_high": [35, -10, 0, 15],
        "fresh_load_shed": [3, 740, 2, 1],
        "shortfall": [0, 0, 0, 7],
    },
    "market_design_links": {
        "corridor": ["a", "a", "b", "b", "c", "c"],
        "reserved_share": 3 * [0, 0.3],
        "best": [True, False, False, True, False, True],
        "rival": [False, True, False, False, False, False],
        "saving": [4, 0, 0, 6, 0, 2],
        "saving_low": [-1, 0, 0, 5, 0, 1],
        "saving_high": [9, 0, 0, 7, 0, 3],
    },
}


def made_up(**settings):
    tables = {name: pd.DataFrame(columns) for name, columns in TABLES.items()}
    config = load_config({"market_design": settings}).model_dump(mode="json")
    return Run(tables, config, None, frozenset(), [])


def drawn(run):
    with style.look():
        blocks = list(report.blocks(run))
    text, charts, tables = ([b for b in blocks if isinstance(b, k)] for k in (Text, Chart, Table))
    return " ".join(block.text for block in text), charts, tables


@pytest.fixture(scope="module")
def section():
    return drawn(made_up())


def test_the_text_gives_each_designs_result_and_its_place_beside_procurement(section):
    text = section[0]
    assert "Stochastic clearing saves 20 EUR per hour" in text
    assert "4 sampled hours (95 % interval of the saving: 5 EUR to 35 EUR)" in text
    assert "sheds 740 MW on average and loses 30 EUR per hour" in text
    assert "sheds 1 MW and saves 12 EUR per hour" in text
    assert "9 EUR to 15 EUR" in text
    assert "Its counterpart here is therefore co_optimised_by_area" in text


def test_the_figure_of_penetration(section):
    chart = section[1][0]
    cost, extra = ([line.get_xydata().tolist() for line in ax.lines] for ax in chart.figure.axes)
    assert cost == [[[10, 8], [60, 4]], [[10, 9], [60, 7]]]
    assert extra == [[[10, 0], [60, 0]], [[10, 0.9], [60, 2.5]]]
    band = chart.figure.axes[1].collections[1].get_paths()[0].vertices
    assert sorted(set(band[:, 1])) == approx([0.8, 1, 2, 3])
    assert "falls short from 60\xa0% wind" in chart.note


def test_the_figure_of_the_surface(section):
    chart = section[1][1]
    ax = chart.figure.axes[0]
    assert ax.collections[0].get_array().tolist() == [[600, 550, 540], [520, 500, 530]]
    assert ax.lines[0].get_xydata().tolist() == [[2.5, 0.5], [1.5, 1.5]]
    assert [label.get_text() for label in ax.get_xticklabels()] == ["0", "50", "100"]
    assert "costs 20\xa0% over the best" in chart.note


def test_the_tables(section):
    designs, links = section[2]
    assert designs.rows[3] == ["co-optimised by area", "88", "12", "9", "15", "1", "7"]
    assert links.rows[:2] == [["a", "0", "4", "\N{MINUS SIGN}1", "9", "1"], ["b", "30", *"6570"]]
    assert links.title.endswith("clear on 2 of 3")


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({}, {"ours is a guess"}),
        ({"scenarios_file": "wind.csv"}, {"ours is a guess", "the same costs"}),
        ({"sweep": {"system": "mine"}}, {"the system in mine"}),
    ],
)
def test_the_text_names_the_system_of_the_sweeps(settings, said):
    text = drawn(made_up(**settings))[0]
    phrases = ("ours is a guess", "the same costs", "the system in mine")
    assert {phrase for phrase in phrases if phrase in text} == said


def test_results_without_the_fourth_design_still_draw():
    results = Path(__file__).parents[2] / "released/e79be4d/results"
    files = (results / "tables").glob("market_design*.csv")
    text, charts, _ = drawn(read_run(files, results / "config.yaml", system=None))
    assert "A fourth" not in text
    assert "loses 26.1 thousand EUR" in text
    assert len(charts) == 2

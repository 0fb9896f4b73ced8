"""The study's chapter, on the runs that test_tables.py works by hand."""

from dataclasses import replace

import pandas as pd
import pytest
import yaml
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.figures import style
from reserveflow.figures.blocks import Chart, Table, Text
from reserveflow.report.page import headline
from reserveflow.studies.agents import report
from reserveflow.studies.common.run import read_run
from reserveflow.workflow.output import write_table
from reserveflow.workflow.paths import WORKFLOW


@pytest.fixture(scope="module")
def run(by_hand, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    for name, table in by_hand().items():
        write_table(table, folder / f"{name}.csv", synthetic=False)
    settings = {"runs": 2, "rounds": 2, "round_minutes": 30}
    config = load_config({"studies": ["agents"], "agents": settings})
    (folder / "config.yaml").write_text(yaml.safe_dump(config.model_dump(mode="json")))
    return read_run(folder.glob("*.csv"), folder / "config.yaml", system=None)


def drawn(run):
    with style.look():
        blocks = list(report.blocks(run))
    text = " ".join(block.text for block in blocks if isinstance(block, Text))
    charts = {block.name: block.figure.axes for block in blocks if isinstance(block, Chart)}
    return plain(text), charts, [block for block in blocks if isinstance(block, Table)]


def plain(text):
    return text.replace("\xa0", " ").replace("\N{MINUS SIGN}", "-")


@pytest.fixture(scope="module")
def chapter(run):
    return drawn(run)


def test_the_headline_names_the_cheapest_arrangement_with_its_spread(run):
    kept = run["agents"].query("arrangement in ['separate', 'netting', 'energy_trading']")
    assert plain(headline(replace(run, tables=run.tables | {"agents": kept}))[0]) == (
        "Balance responsible parties pay 2.17 thousand EUR for their imbalances over 1 hour in "
        "separate markets, and 1.80 thousand EUR under energy trading (-17 ± 150 %), the cheapest "
        "cross-border arrangement for them."
    )


def test_a_profit_is_not_called_a_saving(run):
    profiting = run["agents"].assign(imbalance_cost=-1.0)
    text = headline(replace(run, tables=run.tables | {"agents": profiting}))[0]
    assert text.endswith("no saving to society.")


def test_bars_show_their_own_columns(chapter):
    _, charts, _ = chapter

    def dutch(name, panel, place):
        return charts[name][panel].patches[place].get_height()

    assert dutch("agents_costs", 0, 0) == approx(2.085)
    interval = charts["agents_costs"][0].collections[0].get_segments()[0][:, 1]
    assert interval == approx([2.085 - 0.953, 2.085 + 0.953], abs=1e-3)
    assert dutch("agents_imports", 0, 4) == approx(100 * 47.5 / 112.5)
    assert [dutch("agents_penalties", panel, 0) for panel in (0, 1)] == approx([-9, 19])
    last = len(charts["agents_exchange"][0].patches) // 2 - 1
    heights = [dutch("agents_exchange", panel, last) for panel in range(4)]
    assert heights == approx([21.25 / 2, 0, 26.25 / 2, 0])


def test_a_finding_is_drawn_with_its_runs_and_the_papers_range(chapter):
    (ax,) = chapter[1]["agents_findings"]
    assert ax.get_yticklabels()[0].get_text() == "cost change, separate, Nordic against NL"
    assert ax.lines[0].get_xdata() == approx([8000 / 2160 - 100, 10000 / 2010 - 100])
    assert ax.lines[0].get_color() == style.BLUE
    assert ax.patches[0].get_bbox().intervalx == approx([ax.get_xlim()[0], -50])


def test_sensitivities_are_changes_in_all_areas_costs(chapter):
    text, _, (table,) = chapter
    changes = table.frame.set_index("Changed input")["energy_trading"]
    assert list(changes) == approx([100 * (3600 / 4350 - 1), 0, 100 * (3650 / 4400 - 1)], abs=1e-4)
    assert "not a cost to society" in text and "Learning matters" not in text


def test_the_result_that_rests_most_on_learning_is_named(run):
    base = run["agents_sensitivity"].query("parameter == 'base'")
    moved = (base["arrangement"] == "energy_trading") & (base["area"] == "Nordic")
    naive = base.assign(parameter="learning", factor=0, cost_change_ci=0.03)
    naive["cost_change"] = base["cost_change"].mask(moved, 0.11) - 0.01
    tables = run.tables | {"agents_sensitivity": pd.concat([base, naive])}
    text, _, _ = drawn(replace(run, tables=tables))
    assert "most in Nordic under energy trading" in text and "20 MW long" in text
    assert "by -56 ± 502 % with learning and by +10 ± 3 % without" in text


def test_the_first_releases_results_still_make_a_chapter(run):
    folder = WORKFLOW / "tests/released/e79be4d/results"
    stored = read_run(folder.glob("tables/agents*.csv"), folder / "config.yaml", system=None)
    assert len(drawn(stored)[1]) == 5
    assert "2019" in report.inputs(run)[0].text and "2019" not in report.inputs(stored)[0].text

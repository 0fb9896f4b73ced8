"""The report's own sums, on cases worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.support.select import Select

from reserveflow.config.load import load_config
from reserveflow.figures import style
from reserveflow.figures.blocks import Table, Text
from reserveflow.report import setting
from reserveflow.report.page import write_page
from reserveflow.studies.procurement.report import basis, cables, energy, explorer, payments, prices
from tests.report.browser import chromium, show
from tests.small import hours, system, unit


def words(blocks):
    return " ".join(b.text for b in blocks if isinstance(b, Text)).replace("\xa0", " ")


def table(blocks, title):
    (found,) = (b for b in blocks if isinstance(b, Table) and b.title.startswith(title))
    return found.frame.set_index(found.frame.columns[0])


@pytest.fixture(scope="module")
def run(solved_run):
    """B needs 20 MW upward. Its gas gives 10, and its oil runs at 10 MW to give the other 10.

    Hour 1 has more wind than load, and in hour 3 B sheds 50 MW more than it could serve.
    """
    units = {
        "wind": unit("A", 100, 0, carrier="wind"),
        "gas": unit("B", 100, 50, 0.1, co2=0.4),
        "oil": unit("B", 100, 80, 0.1, p_min=10, carrier="oil", co2=0.8),
    }
    grid = system(units, {"A": [40, 40, 40], "B": [60, 100, 280]}, [("B", 20, 0)], ntc=30)
    return solved_run(grid, overrides={"scale_load": 1.0}, penalties={"unprovided_frr": 20_000})


def test_payments_are_reconciled_with_the_cost(run):
    found = payments.reconciliation(run)["regional"]
    # Oil in place of gas costs 30 EUR per MW held. In hour 3, gas gives up 9,950 EUR per MW.
    assert found[payments.PAID] == pytest.approx(20 * (30 + 30 + 9950), abs=1)
    assert found[payments.IN_SCARCITY] == pytest.approx(20 * 9950, abs=1)
    assert found[payments.COST] == pytest.approx(2 * 300 - 10 * 50 - 10 * 80, abs=1)
    rest = found.drop([payments.IN_SCARCITY, payments.COST])
    assert rest.sum() == pytest.approx(found[payments.COST])


def test_mean_prices_are_given_with_and_without_scarcity(run):
    found = prices.means(run).loc["B"]
    assert found[[prices.ALL, prices.USUAL, prices.HOURS]].tolist() == pytest.approx(
        [10_100 / 3, 50, 1], abs=0.01
    )
    with style.look():
        text = words(prices.blocks(run))
    assert "most in B, which has 1 hour at that price. They lift its mean from 50 to 3,367" in text
    assert "networks" not in text
    staged = run.tables | {"shedding": run["shedding"].assign(stage="before_response")}
    with style.look():
        assert "networks keep" in words(prices.blocks(replace(run, tables=staged)))


def test_co2_net_export_and_curtailment(run):
    with style.look():
        blocks = list(energy.blocks(run))
    co2 = 0.4 * (20 + 60 + 90) + 0.8 * (10 + 10 + 90)
    assert table(blocks, "CO2 in thousand")["All"]["regional"] == pytest.approx(co2 / 1e3)
    assert table(blocks, "Net export in MWh").loc["regional"].tolist() == pytest.approx(
        [90, -90, 0]
    )
    assert table(blocks, "Wind and solar curtailed, in MWh")["A"]["regional"] == pytest.approx(90)


def test_the_use_of_a_cable_and_what_the_saving_rests_on(solved_run):
    units = {
        "hydro": unit("A", 500, 10, 0.5, carrier="hydro"),
        "gas": unit("B", 200, 50, 0.5, p_min=100),
    }
    run = solved_run(system(units, {"A": [0], "B": [60]}, [("B", 30, 0)], ntc=100))
    assert table(cables.blocks(run), "Use of the links").iloc[0, :2].tolist() == pytest.approx(
        [10, 100]
    )
    assert basis.caution(run)[:2] == [
        "This depends most on who may hold reserve (here hydro and gas), and at what cost.",
        "Case integrated uses 10 MWh less gas and 10 MWh more hydro.",
    ]
    short = run.tables | {"savings": run["savings"].assign(load_shedding=300.0)}
    assert "penalties: 300 EUR of the" in basis.caution(replace(run, tables=short))[0]


def test_the_page_says_what_was_modelled(run):
    config = load_config({"europe": {"co2_price": 150}, "studies": ["procurement"]})
    blocks = list(setting.blocks(replace(run, config=config.model_dump(mode="json"))))
    assert "Northern Europe in 2030" in words(blocks)
    assert "3 hours on 7 January 2030" in words(blocks)
    given = table(blocks, "Key assumptions")["Value"]
    assert (given["CO2 price"], given["Reserve required"]) == (
        "150 EUR/t",
        "20 MW up and 0 MW down",
    )
    assert float(table(blocks, "Changes from")["Value"]["europe.co2_price"]) == 150
    assert "that of the folder mine" in words(setting.blocks(run))


def test_an_appraisal_of_2040_says_that_the_prices_shown_are_of_2030(run):
    appraisal = {"years": [2040], "case": "integrated", "projects": {"nothing": {}}}
    given = {"name": "a", "extends": "tyndp2024", "studies": ["appraisal"], "appraisal": appraisal}
    assert "CO2 price in 2030" in setting._inputs(replace(run, config=given))


@pytest.fixture(scope="module")
def fortnight(solved_run):
    load = 1000 + np.random.default_rng(0).integers(0, 900, 24 * 9)
    units = {"cheap": unit("A", 1500, 10.25), "dear": unit("B", 900, 50, carrier="ror")}
    grid = system(units, {"A": 0 * load + 100, "B": load}, ntc=1200)
    return solved_run(grid, cases={"regional": None, "no_frr": None}, reference_case=None), load


def test_any_week_can_be_chosen_and_zoomed_into(fortnight, tmp_path):
    run, load = fortnight
    write_page(run, {"When?": explorer.blocks}, tmp_path / "a.html", tmp_path / "figures", about="")
    with chromium() as browser:
        show(browser, tmp_path / "a.html", 1000)
        Select(browser.find_element("id", "week")).select_by_visible_text("14 Jan to 15 Jan 2030")
        chart = "const chart = document.getElementById('explorer'); return "
        drawn = browser.execute_script(chart + "chart.data.map(t => [t.name, t.x, t.y])")
        area = browser.find_element("class name", "nsewdrag")
        ActionChains(browser).click_and_hold(area).move_by_offset(100, 0).release().perform()
        first, last = pd.to_datetime(
            browser.execute_script(chart + "chart.layout.xaxis.range"), format="ISO8601"
        )
        assert browser.get_log("browser") == []
    series, load = {name: y[:-1] for name, _, y in drawn}, load[168:]
    assert pd.to_datetime(drawn[0][1][:-1]).equals(hours(24 * 9)[168:])
    assert series["load"] == load.tolist()
    assert series["link"] == series["net import"] == np.minimum(load, 1200).tolist()
    assert series["run-of-river"] == np.maximum(load - 1200, 0).tolist()
    assert series["integrated"] == pytest.approx(np.where(load > 1200, 50, 10.25), abs=0.011)
    assert pd.Timedelta(hours=3) < last - first < pd.Timedelta(hours=9)


def test_a_page_that_would_be_too_large_keeps_the_largest_zones_and_says_so(fortnight, monkeypatch):
    monkeypatch.setattr(explorer, "MOST_BYTES", 1000)
    text, chart = explorer.blocks(fortnight[0])
    assert "the 1 of 2 zones with the most load" in text.text
    assert [place["name"] for place in chart.index["places"]] == ["B"]

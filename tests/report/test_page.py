"""The page on one hour worked by hand, with names that try to be markup and mathematics.

A's hydro (10) sends 100 MW to B, where gas sets the price at 50. B needs 30 MW of reserve, and
`mid` loses 45 on each MW that it holds, up to 25; the other 5 cost the penalty of 10,000.
Integration lets A hold 10 MW for B, each at the spread of 40.
"""

import base64
import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from reserveflow.figures import style
from reserveflow.figures.words import SYNTHETIC
from reserveflow.report import geography
from reserveflow.report.page import headline, write_report
from reserveflow.studies.procurement.report import answer
from tests.report.browser import chromium, show
from tests.small import example, system, unit

A, B, CARRIER = "<script>alert(1)</script>", r"_$\bad{$ & B", "_=$x^$"
UNITS = {
    "hydro": unit(A, 500, 10, 0.5, carrier="hydro"),
    "mid": unit(B, 50, 5, 0.5, carrier=CARRIER),
    "dear": unit(B, 200, 50),
}
GRID = system(UNITS, {A: 0, B: 200}, [(B, 30, 0)], ntc=100)


class Page(HTMLParser):
    def __init__(self, run, folder):
        super().__init__()
        self.tags, self.addresses, self.text, self.file = [], [], "", folder / "report.html"
        write_report(run, folder / "report.html", folder / "figures")
        self.feed((folder / "report.html").read_text(encoding="utf-8"))
        self.files = {file.name for file in (folder / "figures").iterdir()}
        self.figures = {
            file.stem: " ".join(" ".join(ElementTree.parse(file).getroot().itertext()).split())
            for file in (folder / "figures").glob("*.svg")
        }

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        if self.cdata_elem != "script":
            self.text += data.replace("\xa0", " ")


@pytest.fixture(scope="module")
def run(solved_run):
    return solved_run(GRID, synthetic=True, warnings=["Mind <b>this</b>."])


@pytest.fixture(scope="module")
def page(run, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(style, "FORMATS", ("svg",))
        return Page(run, tmp_path_factory.mktemp("page"))


def changed(run, table, **columns):
    return replace(run, tables=run.tables | {table: run[table].assign(**columns)})


@pytest.mark.parametrize(
    ("level", "words"), [(40, "10 % of their capacity below"), (57, "too high"), (53, None)]
)
def test_reservoirs_that_end_far_from_the_guide_get_a_warning(run, level, words):
    days = pd.DataFrame({"time": [1, 2], "level": [0, level], "guide_level": 50, "capacity": 100})
    levels = pd.concat([days.assign(case=case) for case in run.cases])
    blocks = answer.blocks(replace(run, tables=run.tables | {"reservoirs": levels}))
    found = [b.text.replace("\xa0", " ") for b in blocks if "guide curve" in getattr(b, "text", "")]
    assert [words in text for text in found] == ([True] if words else [])


def test_the_answer_is_the_one_worked_by_hand(run, page):
    assert run["savings"]["saving"].item() == pytest.approx(5 * 10_000 + 5 * 45 - 10 * 40)
    assert f"of a border between {A} and {B} saves 49.8 thousand EUR over 1 hour, ag" in page.text
    assert "the penalty for reserve not provided falls by 50 thousand EUR" in page.text
    assert "the cost of holding reserve rises by 175 EUR" in page.text
    assert answer.gains(run).sum(axis=None) == pytest.approx(49_825)
    assert "per year" not in page.text


def test_the_page_needs_no_network_and_links_only_its_own_files(run, page):
    images = [address for address in page.addresses if address.startswith("data:")]
    own = {f"tables/{name}.csv" for name in run.tables} | {f"figures/{name}" for name in page.files}
    links = {address for address in page.addresses if not address.startswith(("#", "data:"))}
    assert {"tables/costs.csv", "figures/prices.svg"} <= links <= own
    assert len(images) == len(page.figures) >= 10
    for image in images:
        svg = base64.b64decode(image.removeprefix("data:image/svg+xml;base64,"), validate=True)
        assert not re.search(rb'<script|href="http', svg)
    assert page.files == {f"{name}.svg" for name in page.figures}


def test_names_stay_text(page):
    assert not {"b", "i"} & set(page.tags)
    assert page.tags.count("script") == 2, "Plotly and our own"
    assert all(name in page.text for name in (A, B, "Mind <b>this</b>.", "a <i>metric</i>"))
    assert A in page.figures["zones"]
    assert page.figures["zones"].count(B) == 2, "as a zone, and as a region in the legend"
    assert CARRIER in page.figures["capacity"]


def test_the_thesis_tables_and_figures_are_there(page):
    wanted = [f"Table 4.{n}" for n in range(1, 5)] + [f"Figure 4.{n}" for n in range(1, 7)]
    assert [name for name in [*wanted, "Figure 3.2"] if f"thesis's {name}." not in page.text] == []
    headings = re.findall(r"<h2>(.*)</h2>", page.file.read_text(encoding="utf-8"))
    assert len(headings) > 10
    assert all(heading.endswith("?") for heading in headings)
    assert not re.findall(r"<h3>.*(?:Figure|Table) \d", page.file.read_text(encoding="utf-8"))
    assert "37.27" in page.text


def test_synthetic_weather_is_named_wherever_it_matters(page):
    assert SYNTHETIC in page.text
    assert {name for name, text in page.figures.items() if SYNTHETIC not in text} == {"zones"}


def test_one_zone_with_two_products_and_no_reference_case(solved_run, tmp_path, monkeypatch):
    monkeypatch.setattr(style, "FORMATS", ("svg",))
    grid = system({"gas": unit("Total", 100, 20, 0.5)}, {"Total": [50] * 24}, [("Total", 10, 10)])
    run = solved_run(
        grid,
        cases={"no_frr": None, "regional": None, "integrated": None, "_mine": {}},
        products={"frr": None, "a": {"requirement_share": 0.4}, "b": {"requirement_share": 0.6}},
        reference_case=None,
        demand_response={"countries": [], "case": "_mine", "also_before": []},
    )
    page = Page(run, tmp_path)
    assert "The system costs 24 thousand EUR in case _mine over 24 hours." in page.text
    assert "_mine" in page.figures["prices"]
    assert not {"welfare", "reserve_map", "reservoirs"} & set(page.figures)
    assert "ynthetic weather" not in page.text + "".join(page.figures.values())
    assert not re.search(r"\bnan\b", page.text)


def test_only_consecutive_hours_of_a_year_are_per_year(run):
    year = changed(run, "costs", hours=8760)
    assert "thousand EUR per year" in headline(year)[0]
    days = run["daily_costs"]
    days = pd.concat([days, days.assign(time=days["time"] + pd.Timedelta(days=90))])
    sample = replace(year, tables=year.tables | {"daily_costs": days})
    assert "over a sample of 8,760 hours" in headline(sample)[0]


def test_the_headline_owns_up_to_bounds_losses_and_time_limits(run):
    loose = changed(run, "savings", saving=-2e6, saving_low=-3.5e6, saving_high=1e6)
    text = " ".join(headline(changed(loose, "costs", windows_cut_short=[0, 1, 2])))
    assert "costs 2 million EUR more" in text
    assert "between \N{MINUS SIGN}3.50 million EUR and 1 million EUR, so its sign is not" in text
    assert "cut 3 windows short" in text
    assert "bounds" not in headline(run)[0]


def test_hours_at_the_shedding_price_are_told_apart(run):
    scarce = changed(run, "energy_prices", **{B: [50.0, 10_000.0, 50.0]})
    with style.look():
        (caution,) = [b for b in answer.blocks(scarce) if getattr(b, "style", "") == "caution"]
    assert "in 1 hour" in caution.text
    assert "by \N{MINUS SIGN}1.99 million EUR, and those of all others by 0 EUR" in caution.text


def test_zones_without_coordinates_get_places_of_their_own():
    meshed = example("meshed")
    grid = replace(meshed, zones=meshed.zones.assign(lon=np.nan, lat=np.nan))
    assert len(geography.positions(grid).round(2).drop_duplicates()) == len(grid.zones)
    assert geography.outlines(grid) == []


def test_no_frr_has_a_readable_name_but_in_the_key_to_the_tables(page):
    assert "no_frr" not in page.text.partition("Names that this page spells out")[0]
    assert "without reserve" in page.figures["prices"]


def test_in_chromium_it_draws_offline_keeps_names_as_text_and_fits_a_phone(page):
    with chromium() as browser:
        show(browser, page.file, 390)
        found = browser.execute_script(
            """return [document.documentElement.scrollWidth, document.images[0].width,
                [...document.querySelectorAll('#place option')].map(e => e.textContent),
                [...document.querySelectorAll('.infolayer text')].map(e => e.textContent)]"""
        )
        assert browser.get_log("browser") == []
    width, chart, places, names = found
    assert width == 390
    assert 9 * chart / (72 * style.WIDTH) >= 10, "pixels of a chart's 9-point text"
    assert places == [A, B]
    assert {CARRIER, "load", "link"} <= set(names)

"""The opening of the page: an operator's words, no digits below the noise, and the stored range."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from benchmarks.headline import figures
from reserveflow.config.load import load_config
from reserveflow.figures.words import amount
from reserveflow.report.page import cautions, headline
from reserveflow.studies.procurement.report import basis, borders, evidence, prices
from reserveflow.workflow.output import write_table
from reserveflow.workflow.paths import WORKFLOW
from tests.small import triangle, unit

SHIPPED = {"extends": "tyndp2024", "name": "mine"}
MEASURED = {"years": 6, "weather_low": 0.9, "weather_high": 1.2, "noise": 1.3e6}
MEASURED |= {"batteries_low": 0.5, "batteries_high": 1.5, "reserve_markets": 20}
MEASURED |= {"price_error": 13.71, "error_of_the_mean": 26.66, "reserve_factor": 1.183}


def plain(sentences):
    return " ".join(sentences).replace("\xa0", " ")


def resolved(**changes):
    return load_config(SHIPPED | changes).model_dump(mode="json")


@pytest.fixture(autouse=True)
def stored(monkeypatch):
    monkeypatch.setattr(evidence, "measured", lambda: MEASURED)


@pytest.fixture(scope="module")
def run(solved_run):
    """Reserve costs 1 in A, 5 in B and 9 in C. B and C each need 100 MW. Today A and B trade."""
    units = {
        z: unit(z, 2000, 20, 0.5, reserve_cost=c) for z, c in zip("ABC", (1, 5, 9), strict=True)
    }
    grid = triangle(units, dict.fromkeys("ABC", 500), [("B", 100, 0), ("C", 100, 0)], (100,) * 3)

    def opened(areas, cap):
        return {"exchange": {"frr": [{"areas": list(areas), "cap": cap}]}}

    cases = {"national": {"national": True}, "wider": opened("AB", 0.2)}
    cases |= {
        "integrated": opened("ABC", 0.3) | {"cap_between_regions": 1},
        "strict": {"local_share": 1},
    }
    cases |= {"elsewhere": opened("AC", 0.1)}
    market = opened("AB", 0.1) | {"cap_between_regions": 1, "local_share": 0}
    return solved_run(grid, market=market, cases=cases)


def test_each_case_is_named_by_what_it_does_to_the_borders(run):
    assert plain(headline(run)) == (
        "Trading reserve on up to 30 % of a border among A, B and C saves 440 EUR over 1 hour, "
        "against the reference case, regional. "
        "If the providers' offers are margins and not costs, the saving is 0 EUR. "
        "Keeping reserve within each country costs 40 EUR more over 1 hour. "
        "Raising the cap on reserve from 10 % to 20 % of a border between A and B saves 40 EUR "
        "over 1 hour. Case strict costs 40 EUR more over 1 hour. "
        "Case elsewhere saves 40 EUR over 1 hour."
    )


def test_the_table_of_borders_has_the_lower_of_the_cases_and_the_products_cap(run):
    (table,) = borders.table(run)
    shown = table.frame.set_index("Border")
    assert shown["regional, FRR"].to_dict() == {"A-B": 10, "B-C": 0, "A-C": 0}
    assert shown[["national, FRR", "integrated, FRR"]].sum().tolist() == [0, 90]


def test_only_the_shipped_plan_gets_the_range_and_only_its_markets_the_back_test(run):
    savings = run["savings"].query("case == 'integrated'").assign(saving=120.4e6)
    tables = {"savings": savings.assign(saving_low=0, saving_high=0, saving_without_offers=55.6e6)}
    tables["costs"] = run["costs"].assign(hours=8760)
    year = replace(run, tables=run.tables | tables, config=resolved(), system=None)
    assert plain(headline(year)) == (
        "Case integrated saves 120 million EUR per year, against today's cooperation. If the "
        "providers' offers are margins and not costs, the saving is 56 million EUR. It is 108 to "
        "144 million EUR over 6 years of weather and inflow, and 60 to 181 million EUR with twice "
        "or half the planned batteries. Numerical noise moves it by about 1 million EUR."
    )
    text = next(basis.opening(year)).text
    assert all(words in text for words in ("13.7 EUR/MWh", "by 26.7", "1.18 in 20", "never tested"))

    dearer = replace(year, config=resolved(plan={"co2_price": 200}))
    assert "years of weather" not in plain(headline(dearer))
    assert "one scenario" in plain(cautions(dearer))
    other = replace(year, config=resolved(market={"local_share": 0.5}))
    assert "today's" not in plain(headline(other))
    assert not list(basis.opening(run))
    assert evidence.is_shipped(resolved(cases={"national": None}, cable_values={"days": 0}))


def test_no_digit_is_printed_below_the_noise():
    plan = resolved()
    assert [evidence.resolution(plan, hours) for hours in (8760, 336, 1)] == [1e6, 1e5, 1e4]
    assert evidence.resolution(load_config().model_dump(), 8760) == 0.01
    found = [amount(value, to=1e6) for value in (62.7e6, 0.4e6, 1.2321e9)]
    assert found == ["63 million EUR", "0 million EUR", "1.23 billion EUR"]
    assert amount(5.01e6, to=1e5) == "5.0 million EUR"
    assert [amount(2.3456e6, to=to) for to in (1e5, 1e2)] == ["2.3 million EUR", "2.35 million EUR"]


def test_large_flexible_load_is_named_as_what_sets_the_price(run):
    zones = run["zones"].assign(
        flexible_load=run["zones"]["zone"].map({"A": 200, "B": 100, "C": 0})
    )
    (text,) = prices._flexible_load(replace(run, tables=run.tables | {"zones": zones}))
    assert "to the load in A (200 MWh). It" in text.text
    assert not list(prices._flexible_load(run))


def test_the_stored_figures_follow_from_the_runs(tmp_path):
    def write(run, name, /, **columns):
        (tmp_path / run / "tables").mkdir(parents=True)
        write_table(pd.DataFrame(columns), tmp_path / run / f"tables/{name}.csv")

    write("tyndp2024", "savings", case=["integrated"], saving=100.0, saving_without_offers=40.0)
    write("climate-years", "sweep", case="integrated", scenario=list("abc"), saving=[90, 120, 100])
    write("noise", "sweep", case="integrated", scenario=list("ab"), saving=[101, 98])
    varied = ["as planned", "half the batteries", "twice the batteries", "other"]
    write("assumptions", "sweep", case="integrated", scenario=varied, saving=[10, 15, 8, 99])
    write(
        *("backtest-2024", "backtest"),
        quantity=["price", "price", "reserve_price"],
        name=["DE", "NL", "DE afrr up"],
        **{"observed": 10.0, "model": 12.0, "mae": [4, 6, 9], "mae_of_mean": [7, 9, 9]},
        weekly_correlation=0.5,
    )
    assert figures(tmp_path).set_index("figure")["value"].to_dict() == {
        **{"saving_integrated": 100, "saving_without_offers": 40, "noise": 2},
        **{"years": 3, "weather_low": 0.9, "weather_high": 1.2},
        **{"batteries_low": 0.8, "batteries_high": 1.5},
        **{"price_error": 5, "error_of_the_mean": 8, "reserve_factor": 1.2, "reserve_markets": 1},
    }


@pytest.mark.parametrize("page", ["README.md", "docs/tyndp2024.md"])
def test_the_manual_quotes_what_a_plain_run_reports(page, monkeypatch):
    monkeypatch.undo()
    found, to = evidence.measured(), evidence.resolution(resolved(), 8760)
    text = (WORKFLOW / page).read_text(encoding="utf-8")
    ranges = re.findall(r"\d+ to \d+", evidence.spread(found["saving_integrated"], to)[0])
    savings = [f"{abs(v) / 1e6:.0f}" for name, v in found.items() if name.startswith("saving")]
    assert len(ranges) == 2
    assert [n for n in (*ranges, *savings) if not re.search(rf"\b{n}\b", text)] == []

"""The other studies' sections and the plot of a sweep, from made-up tables."""

import pandas as pd
import pytest

from reserveflow.figures import style
from reserveflow.figures.blocks import Chart, Table, Text
from reserveflow.figures.words import SYNTHETIC, amount, percent, trimmed
from reserveflow.report import sweep
from reserveflow.studies.balancing import report as balancing


def crossed(keys, ones="", **columns):
    """A row for each combination of `keys`, with 1 in each of the columns named in `ones`."""
    rows = pd.MultiIndex.from_product(keys.values(), names=keys).to_frame(index=False)
    return rows.assign(**dict.fromkeys(ones.split(), 1.0), **columns)


def drawn(section, run):
    with style.look():
        blocks = list(section.blocks(run))
    text = " ".join(block.text for block in blocks if isinstance(block, Text))
    charts = {block.name for block in blocks if isinstance(block, Chart)}
    return text.replace("\xa0", " "), charts, [b for b in blocks if isinstance(b, Table)]


@pytest.mark.parametrize(("penalty", "sample"), [(90.0, True), (0.0, False)])
def test_balancing_warns_of_penalties_and_samples(run_of, penalty, sample):
    cases = {"hydrology": ["base"], "case": ["I", "V"]}
    times = {"hydrology": ["base"], "case": ["V"]}
    times["time"] = pd.to_datetime(["2030-01-01 00:00", "2030-01-01 00:15", "2030-06-01 00:00"])
    tables = {
        "balancing": crossed(
            cases,
            "balancing_penalty redispatch up down gross_exchange",
            procurement_cost=100.0,
            procurement_penalty=penalty,
            balancing_cost=[3e6, 2e6],
            hours=168,
            sample=sample,
        ),
        "balancing_series": crossed(
            times, "balancing_price day_ahead_price up down spinning_up spinning_down", area="$a"
        ),
        "balancing_exchange": crossed(times, "change", region="r"),
        "balancing_duration": crossed(
            cases | {"share": [0, 1]}, "day_ahead real_time change", region="r"
        ),
        "balancing_schedules": crossed(
            {"case": ["own"]}, "uncovered_up uncovered_down", times_called=8, times_delivered=6
        ),
    }
    text, charts, shown = drawn(balancing, run_of(tables, studies=["balancing"]))
    assert "3 million EUR in case I and 2 million EUR in case V" in text
    assert ("up to 90 % of it is penalties" in text) == bool(penalty)
    assert ("a sample of 168 hours" in text) == sample
    assert charts == {"balancing_areas", "balancing_duration", "balancing_exchange"}
    assert shown[-1].rows == [["own", "8", "75", "1", "1"]]


def test_a_year_of_quarter_hours_is_drawn_as_a_week_from_each_season():
    year = pd.date_range("2030-01-01", periods=4 * 8760, freq="15min")
    table = crossed({"hydrology": ["wet", "dry"], "case": ["V"], "area": ["a", "b"], "time": year})
    rows, scope = balancing._first(table)
    assert scope == "Case V, wet inflow, 4 of 52 weeks"
    assert rows.groupby(rows["time"].dt.quarter).size().tolist() == [2 * 672] * 4


@pytest.mark.parametrize("reference", ["base", None])
def test_a_sweep_plots_each_scenario_and_says_what_differs(tmp_path, reference):
    saving = pd.Series([None, 2e6, None, -1e6] if reference else [None] * 4, dtype=float)
    table = crossed(
        {"scenario": ["$5 to $6", "_b"], "case": ["base", "_new"]},
        total=[9e6, 7e6, 9e6, 1e7],
        reference=[None, reference] * 2,
        saving=saving,
        saving_low=saving - 1e5,
        saving_high=saving + 1e5,
        hours=[24, 24, 48, 48],
        windows_cut_short=0,
    )
    sweep.plot_sweep(table, [tmp_path / "sweep.svg", tmp_path / "sweep.png"], synthetic=True)
    svg = (tmp_path / "sweep.svg").read_text(encoding="utf-8")
    assert all(text in svg for text in ("$5 to $6", ">_b<", ">_new<", "24 to 48 hours", SYNTHETIC))
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")
    widths = [bar.get_width() for bar in sweep.sweep_figure(table).axes[0].patches]
    assert widths == ([2, -1] if reference else [])


def test_numbers_read_well():
    assert [amount(value) for value in (349_702_152, 2.591e9, 1e-9)] == [
        "350 million EUR",
        "2.59 billion EUR",
        "0 EUR",
    ]
    assert [percent(share)[:-2] for share in (0.00669, 2 / 3, 0, 0.1, 1)] == [
        *("0.67", "67", "0", "10", "100")
    ]
    assert [trimmed(value, 4) for value in (0.054, 2887.5, 120.0, float("nan"))] == [
        *("0.054", "2,888", "120", "\N{EN DASH}")
    ]

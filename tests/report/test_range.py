"""The tables and the report of a sweep."""

import pandas as pd
import pytest

from reserveflow.report.range import headline, write_sweep_report
from reserveflow.studies.procurement.tables import sweep
from reserveflow.studies.procurement.tables.sweep import Point

ONE_AT_A_TIME = {
    "base": (10e6, ()),
    "few": (16e6, ("overrides.scale_capacity.battery",)),
    "many": (7e6, ("overrides.scale_capacity.battery",)),
    "2016 <b>": (11e6, ("weather.source", "weather.year")),
    "2017": (6e6, ("weather.year",)),
}


def swept(savings, hours=8760):
    rows = pd.DataFrame({"scenario": list(savings), "saving": list(savings.values())})
    rows = rows.assign(
        case="open", reference="closed", saving_low=rows["saving"], saving_high=rows["saving"]
    )
    rows = rows.assign(total=1e9 - rows["saving"], load_shedding=0.0, unprovided_frr=0.0)
    rows["saving_without_offers"] = rows["saving"] / 4
    closed = rows[["scenario", "load_shedding", "unprovided_frr"]].assign(case="closed", total=1e9)
    return pd.concat([closed, rows]).assign(hours=hours, windows_cut_short=0)


@pytest.fixture
def one_at_a_time():
    points = [Point(name, {}, name, keys) for name, (_, keys) in ONE_AT_A_TIME.items()]
    return swept({name: saving for name, (saving, _) in ONE_AT_A_TIME.items()}), points


def test_the_mean_and_spread(one_at_a_time):
    *row, without_offers = sweep.summary(one_at_a_time[0]).iloc[0]
    assert without_offers == 2.5e6
    assert row == ["open", 8760, 5, 10e6, pytest.approx(15.5**0.5 * 1e6), 6e6, 16e6, "2017", "few"]


def test_periods_of_different_length_are_not_averaged():
    table = pd.concat([swept({"a": 1.0}, hours=24), swept({"b": 7.0}, hours=168)])
    assert sweep.summary(table)["mean"].tolist() == [1, 7]
    assert sweep.effects(table, [Point("a", {"x": 1}), Point("b", {"x": 2})]).empty


def test_named_scenarios_are_grouped_by_their_keys_and_share_the_base(one_at_a_time):
    assert sweep.effects(*one_at_a_time).to_numpy().tolist() == [
        ["open", "overrides.scale_capacity.battery", 7e6, 16e6, 9e6],
        ["open", "weather.source, weather.year", 6e6, 11e6, 5e6],
    ]


def test_each_key_of_a_grid_is_varied_with_the_others_fixed():
    savings = {(0, 0): 1.0, (0, 1): 2.0, (1, 0): 11.0, (1, 1): 16.0}
    points = [Point(str(at), dict(zip("xy", at, strict=True))) for at in savings]
    table = sweep.effects(swept({str(at): value for at, value in savings.items()}), points)
    assert table.iloc[:, 1:].to_numpy().tolist() == [["x", 1.5, 13.5, 12], ["y", 6, 9, 3]]


def test_a_countrys_gain_is_all_its_parties_against_the_reference():
    welfare = pd.DataFrame({"case": ["closed"] * 2 + ["open"] * 2, "country": ["NO", "GB"] * 2})
    parties = {"consumers": [-9, -9, -10, -5], "producers": [3, 3, 5, 1], "tso": [0, -2, 0, -1]}
    welfare = welfare.assign(**parties, congestion_rent=[0, 0, 1, 1], penalty=[0, -1, 0, 0])
    savings = pd.DataFrame({"case": ["open"], "reference": ["closed"]})
    gains = sweep.scenario_gains("a", welfare.assign(reserve_part_of_rent=[0, 0, 1, 1]), savings)
    assert gains.to_numpy().tolist() == [["a", "open", "NO", 2], ["a", "open", "GB", 5]]


def test_the_page_says_all_three(run_of, one_at_a_time, tmp_path):
    table, points = one_at_a_time
    table.loc[(table["scenario"] == "few") & (table["case"] == "closed"), "unprovided_frr"] = 5e6
    table.loc[table["scenario"] == "many", "unprovided_frr"] = 5e6  # in both cases alike
    bare = table.query("case == 'closed'").assign(case="no_frr", unprovided_frr=0.0)
    table = pd.concat([bare, table])
    shares = table.dropna(subset="saving")[["scenario", "case", "saving"]]
    gains = pd.concat(
        shares.assign(country=c, gain=s * shares["saving"]) for c, s in (("NO", -0.5), ("GB", 1.5))
    )
    tables = {"sweep": table, "sweep_gains": gains.drop(columns="saving")}
    run = run_of(
        tables
        | {"sweep_summary": sweep.summary(table), "sweep_effects": sweep.effects(table, points)}
    )
    assert headline(run) == [
        "Over 5 scenarios, case open saves 10 million EUR per year on average, from 6 million EUR "
        "(2017) to 16 million EUR (few).",
        "Without the providers' offers, that mean is 2.50 million EUR.",
        "The saving of case open depends most on overrides.scale_capacity.battery, which moves it "
        "by 9 million EUR.",
    ]
    write_sweep_report(run, tmp_path / "report.html", tmp_path / "figures/report")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    cells = "".join(f'<td class="n">{value}</td>' for value in ("15.0", "9.0", "24.0", "5"))
    assert f"<td>GB</td>{cells}" in page
    assert "In few, over a quarter of the saving is penalties" in page
    assert "<b>" not in page
    assert "figures/report/effects_1.svg" in page
    assert (tmp_path / "figures/report/effects_1.svg").is_file()


def test_a_leap_year_is_averaged_with_other_years():
    table = sweep.summary(pd.concat([swept({"a": 1.0}), swept({"b": 7.0}, hours=8784)]))
    assert table[["scenarios", "mean"]].to_numpy().tolist() == [[2, 4]]


def test_a_grid_key_that_is_a_column_of_the_costs_stands_once():
    costs = pd.DataFrame({"case": ["open"], "commitment": "integer", "total": 5.0})
    costs = costs.assign(**dict.fromkeys(set(sweep._ADDED) - set(sweep._SAVINGS), 0.0))
    savings = costs[["case"]].reindex(columns=sweep._SAVINGS)
    rows = sweep.scenario_rows("whole", {"commitment": "integer"}, costs, savings)
    assert rows["commitment"].tolist() == ["integer"]

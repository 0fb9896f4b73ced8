"""The plan's and the markets' figures beside ours."""

import pandas as pd
import pytest

from reserveflow.studies.procurement.tables.published import compare_with_plan


def compared(hours):
    made = [("DE", "onwind", 200), ("DE", "offwind", 100), ("NL", "gas", 21)]
    made += [("DE", "gas", 50), ("DE", "gas turbine", 10), ("DE", "ror", 17)]
    made = pd.DataFrame(made, columns=["country", "carrier", "generation"])
    made = made.assign(generation=1e6 * made["generation"])
    prices = pd.DataFrame({"area": "DK2", "direction": ["up", "down"], "mean_price": [6.0, 2.0]})
    tables = {
        "costs": pd.DataFrame({"hours": [hours]}),
        "savings": pd.DataFrame({"case": ["integrated"], "saving": [7e7]}),
        "generation": pd.concat([made.assign(case="regional"), made.assign(case="integrated")]),
        "reserves": pd.concat(
            [prices.assign(product="mfrr"), prices.assign(product="afrr", mean_price=9.0)]
        ).assign(case="regional"),
    }
    return compare_with_plan(tables).set_index("metric")


def test_ours_stand_beside_theirs_and_only_large_gaps_get_a_cause():
    table = compared(8760)
    rows = [
        "DE wind",
        "DK2 upward reserve price, mFRR 2025",
        "saving beside the Nordic aFRR market",
    ]
    assert table.loc[rows, "published"].tolist() == [371.1, 46.4, 50]
    assert table.loc[rows, "ours"].tolist() == pytest.approx([300, 6, 70])
    assert table.loc[["DE gas", "DE hydro"], "ours"].tolist() == [60, 17]
    assert "curtailment" in table.at["DE wind", "note"]
    assert table.loc[["DE gas", "NL gas"], "note"].tolist() == ["TYNDP 2024."] * 2


def test_a_shorter_period_says_so_and_explains_no_gap():
    assert compared(168).at["DE wind", "note"] == "Ours covers 168 hours, not a year. TYNDP 2024."

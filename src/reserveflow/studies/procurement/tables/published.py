"""Published figures beside ours. Their tables under data/ say where ours are found."""

import math

import pandas as pd

from reserveflow.config.plan import FIRST_YEAR
from reserveflow.studies.common.comparison import Finding, comparison_table
from reserveflow.workflow.paths import DATA

_YEAR = 8760
_GAP_SHARE, _GAP_TWH = 0.15, 5.0
_ALSO = {"gas": "gas|gas turbine", "hydro": "hydro|ror", "oil": "oil|reserve plant"}
_WHY = {
    "wind": "The plan's output is after its own curtailment and sets our mean factors, so ours "
    "comes on top as far as plan.curtailed does not add that back. The weather year may be calm.",
    "solar": "The plan's output is after its own curtailment and sets our mean factors, so our "
    "curtailment comes on top.",
    "nuclear": "Ours runs whenever the price covers its cost, and electrolysers, which the plan's "
    "run lacks, lift the price above that in more hours.",
    "gas": "Gas covers what is left, so it follows the weather year, our hydro inflow and our "
    "assumed prices of the neighbours.",
    "hydro": "Our inflow is the PECD's times calibration.normal_inflow, and our "
    "turbines lose efficiency at high output.",
    "demand response": "It runs whenever the price is above its bids, and the season of the two "
    "large bands is our assumption.",
    "chp": "It follows the price at the plan's bids, with no heat demand of its own.",
}


def _ours(table: pd.DataFrame, where: str, column: str) -> float:
    """The sum of `column` over the rows that `where` picks; `a/b` divides two such sums."""
    for condition in filter(None, where.split(";")):
        name, value = condition.split("=")
        table = table[table[name].isin(value.split("|"))]
    sums = [table[name].sum(min_count=1) for name in column.split("/")]
    return sums[0] if len(sums) == 1 else sums[0] / (sums[1] or math.nan)


def _caveat(tables: dict[str, pd.DataFrame]) -> str:
    hours = int(tables["costs"]["hours"].iloc[0])
    return f"Ours covers {hours} hours, not a year. " if hours < _YEAR else ""


def _listed(tables: dict[str, pd.DataFrame], file: str, caveat: str) -> list[Finding]:
    return [
        Finding(
            row.metric,
            row.unit,
            row.published,
            _ours(tables[row.table], row.where, row.column) * row.scale,
            f"{caveat}{row.source}. {row.note}".strip(),
        )
        for row in pd.read_csv(DATA / file, keep_default_na=False).itertuples()
    ]


def compare_with_thesis(tables: dict[str, pd.DataFrame], *, own_system: bool) -> pd.DataFrame:
    """Ours is left empty for a user's own system, and for a case or stage that did not run."""
    caveat = "Not compared: this run has another system. " if own_system else _caveat(tables)
    table = comparison_table("procurement", _listed(tables, "thesis_results.csv", caveat))
    return table.assign(ours=math.nan) if own_system else table


def compare_with_plan(tables: dict[str, pd.DataFrame], year: int = FIRST_YEAR) -> pd.DataFrame:
    """The saving, reserve prices, and generation. A year's large gaps get their usual cause."""
    caveat, countries = _caveat(tables), tables["generation"]["country"]
    findings = _listed(tables, "plan/published.csv", caveat)
    official = pd.read_csv(DATA / "plan/generation.csv", keep_default_na=False)
    official = official[(official["year"] == year) & official["country"].isin(countries)]
    fuel = official["carrier"].replace({"onwind": "wind", "offwind": "wind"})
    for (country, name), rows in official.groupby(["country", fuel]):
        carriers = "|".join(_ALSO.get(carrier, carrier) for carrier in rows["carrier"])
        where = f"case=regional;country={country};carrier={carriers}"
        ours, theirs = _ours(tables["generation"], where, "generation") / 1e6, rows["twh"].sum()
        large = not caveat and abs(ours - theirs) > max(_GAP_SHARE * theirs, _GAP_TWH)
        why = _WHY.get(str(name), "") if large else ""
        if why and name == "wind" and year != FIRST_YEAR:
            why += " The workbook by node lacks some Danish and Dutch offshore wind."
        note = f"{caveat}TYNDP 2024{f', for {year}' * (year != FIRST_YEAR)}. {why}".strip()
        findings.append(Finding(f"{country} {name}", "TWh", round(theirs, 1), ours, note))
    return comparison_table("procurement", findings)

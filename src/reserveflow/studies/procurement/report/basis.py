"""The procurement study's key assumptions, and what its saving depends on most."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.figures.blocks import Text, wide
from reserveflow.figures.words import amount, listed, number, percent, readable
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report import evidence
from reserveflow.studies.procurement.report.evidence import NOTHING

MOST_NAMED = 5
NOTABLE = 0.05
"""Share of the largest change in generation from which another is named."""


def _providers(run: Run) -> str:
    rows = run["reserve_revenue"]
    return listed([*map(readable, rows["carrier"].unique())] or ["nothing"])


def assumptions(run: Run) -> dict[str, str]:
    config, reserves, found = run.config, run.of_focus("reserves"), {}
    if len(reserves):
        for product, rows in reserves.groupby("product", sort=False):
            mw = rows.groupby("direction", sort=False)["requirement"].sum()
            name = "Reserve" if reserves["product"].nunique() == 1 else readable(product)
            found[f"{name} required"] = listed(f"{number(v, 0)} MW {way}" for way, v in mw.items())
        found["Who may hold reserve"] = _providers(run)
    linear = config["commitment"] == "linear"
    found["Unit commitment"] = "Linear: a part of a unit may be online" if linear else "Integer"
    if len(run["reservoirs"]):
        rolling = config["water"].get("method") == "rolling"
        found["Water values"] = f"{'Without' if rolling else 'With'} foresight of the year's inflow"
    shed, short = (config["penalties"][key] for key in ("load_shedding", "unprovided_frr"))
    found["Penalties"] = (
        f"{shed:,.0f} EUR/MWh of load shed, {short:,.0f} EUR/MW/h of reserve missing"
    )
    return found


def _redispatch(run: Run, reference: str) -> str:
    made = wide(run["generation"], "carrier", "case", "generation").fillna(0.0)
    carriers = run.config["carriers"]  # which of them is curtailed is often a tie
    made = made.drop([*carriers["wind"], *carriers["solar"]], errors="ignore")
    made = made[made[reference] >= 0]  # storage and flexible load take more than they give
    change = (made[run.focus] - made[reference]).sort_values(key=abs, ascending=False)
    change = change[change.abs() > max(NOTABLE * change.abs().max(), 1.0)]

    def named(part: pd.Series, word: str) -> list[str]:
        return [f"{amount(abs(mwh), 'MWh')} {word} {readable(c)}" for c, mwh in part[:2].items()]

    parts = [*named(change[change < 0], "less"), *named(change[change > 0], "more")]
    return f"Case {run.focus} uses {listed(parts)}." if parts else ""


def opening(run: Run) -> Iterator[Text]:
    if run.config["plan"].get("reserve_markets"):
        yield Text(" ".join(evidence.tested()), "caution")


def caution(run: Run) -> list[str]:
    """From the run's own tables: which part of the cost carries the saving, and what sets it."""
    if run["savings"].empty or run.of_focus("savings").empty:
        return []
    row = run.of_focus("savings").iloc[0]
    penalties = row["load_shedding"] + row["unprovided_frr"]
    rest, sentences = row["saving"] - penalties, []
    if abs(penalties) > abs(rest):
        sentences.append(
            f"This depends most on the assumed penalties: {amount(abs(penalties))} of the "
            "difference is for shed load or missing reserve."
        )
    elif abs(rest) >= NOTHING:
        kinds = run["reserve_revenue"]["carrier"].nunique()
        who = _providers(run) if kinds <= MOST_NAMED else f"{kinds} kinds of provider"
        sentences.append(
            f"This depends most on who may hold reserve (here {who}), and at what cost."
        )
        sentences += filter(None, [_redispatch(run, row["reference"])])
    if len(levels := run.of_focus("reservoirs")) and levels["capacity"].any():
        value = (levels["water_value"] * levels["capacity"]).sum() / levels["capacity"].sum()
        sentences.append(
            f"The saving also rests on the water value, {number(value, 0)} EUR/MWh on average."
        )
    if abs(rest) >= abs(penalties) >= NOTHING and row["saving"]:
        sentences.append(f"Penalties make up {percent(abs(penalties / row['saving']))} of it.")
    if not evidence.is_shipped(run.config):
        sentences.append("It is the result of one scenario; a sweep shows how far it can move.")
    return sentences

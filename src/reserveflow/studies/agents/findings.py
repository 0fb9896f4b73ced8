"""The paper's findings, from data/agents/published.csv, beside ours."""

from collections.abc import Mapping

import pandas as pd

from reserveflow.config.agents import Agents
from reserveflow.studies.agents.market import REFERENCE
from reserveflow.studies.common.comparison import Finding, comparison_table
from reserveflow.workflow.paths import DATA

KEYS = ["measure", "arrangement", "subject"]
OWN_INPUTS = ("areas_file", "borders_file", "ladders_file", "flows_file", "bid_lists", "case")


def _all_areas(sensitivity: pd.DataFrame) -> pd.DataFrame:
    """The change in all areas' costs together, for the base and each sensitivity."""
    variants = sensitivity[["parameter", "factor", "changed_area"]].itertuples(index=False)
    subject = [
        "all areas" if name == "base" else f"all areas with {area} {name} x {factor:g}"
        for name, factor, area in variants
    ]
    table = sensitivity.assign(subject=[" ".join(words.split()) for words in subject])
    total = table.groupby(["subject", "arrangement"])["imbalance_cost"].sum().unstack()
    change = total.div(total[REFERENCE].where(total[REFERENCE] > 0), axis="index") - 1
    return change.stack().rename("cost_change").reset_index()


def _measured(results: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`ours` and `ci` for every measure, arrangement and subject that a finding can name."""
    agents, exchange, borders = (results[f"agents{n}"] for n in ("", "_exchange", "_borders"))
    apart = agents[agents["arrangement"] == REFERENCE].set_index("area")["imbalance_cost"]
    pairs = apart[apart > 0].reset_index().merge(apart.reset_index(), how="cross")
    wide = [
        agents.assign(subject=agents["area"]),
        borders.assign(subject=borders["from_area"] + " to " + borders["to_area"]),
        exchange.assign(
            subject=exchange["area"] + " " + exchange["direction"],
            import_share=exchange["imported"] / exchange["activated"],
        ),
        pairs.assign(
            arrangement=REFERENCE,
            subject=pairs["area_y"] + " against " + pairs["area_x"],
            cost_change=pairs["imbalance_cost_y"] / pairs["imbalance_cost_x"] - 1,
        ),
        _all_areas(results["agents_sensitivity"]),
    ]
    table = pd.concat(wide, ignore_index=True)
    long = [
        table[KEYS[1:]].assign(measure=name, ours=table[name], ci=table.get(f"{name}_ci"))
        for name in table.select_dtypes("number")
    ]
    return pd.concat(long).astype({"ci": float}).dropna(subset="ours")


def _note(row: pd.Series, *, own_inputs: bool) -> str:
    note = f"Paper: {row['claim']}."
    if pd.notna(row["ci"]):
        note += f" Our 95 % interval: {row['ours'] - row['ci']:.1f} to "
        note += f"{row['ours'] + row['ci']:.1f}."
    if own_inputs:
        return f"{note} Not comparable: this run has its own inputs."
    if pd.notna(row["low"]):
        note += " Reproduced." if row["low"] <= row["ours"] <= row["high"] else " Not reproduced."
    return note


def compare(results: Mapping[str, pd.DataFrame], settings: Agents) -> pd.DataFrame:
    """The study's rows of comparison.csv. Findings on areas that the run lacks are left out."""
    measured = _measured(results)
    measured[["ours", "ci"]] *= 100
    rows = pd.read_csv(DATA / "agents" / "published.csv").merge(measured, on=KEYS)
    own_inputs = any(getattr(settings, key) for key in OWN_INPUTS)
    findings = [
        Finding(
            metric=f"{row['measure']}, {row['arrangement']}, {row['subject']}",
            unit="%",
            published=row["published"],
            ours=row["ours"],
            note=_note(row, own_inputs=own_inputs),
        )
        for _, row in rows.iterrows()
    ]
    return comparison_table("agents", findings)

"""The gain at each stage, and how much of the imbalances the reserve covers."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.figures.blocks import Block, Table, Text, labelled, pick, wide
from reserveflow.figures.words import amount, decimals, listed, percent, period, scale, two_digits
from reserveflow.studies.balancing.benefits import stage_gains
from reserveflow.studies.common.confidence import half_width
from reserveflow.studies.common.run import Run

_STAGES = {
    "capacity": "trading reserve capacity",
    "netting": "netting imbalances",
    "activation": "activating in a common merit order",
}
_MODES = {"separate": "Separately", "netting": "With netting", "common": "Common merit order"}


def _sampling(run: Run, later: pd.DataFrame, to: float) -> str:
    """How sure the later stages are, from their spread over the sampled weeks."""
    used = run["activation"]
    if used["hours"].iloc[0] == later["hours"].iloc[0]:
        return ""
    reference, case = later.iloc[0][["reference", "case"]]
    weekly = stage_gains(used, reference, case, "week").groupby("week").sum()
    text = f"Netting and activation are scaled up from {used['hours'].iloc[0]:,} sampled hours"
    if len(weekly) < 2 or not weekly.any():
        return f"{text}. "
    margin = abs(half_width(weekly.to_numpy(), axis=0) * later["gain"].sum() / weekly.mean())
    return f"{text}, and their sum is good to {amount(margin, to=to)} either way. "


def opening(run: Run) -> Iterator[Block]:
    """For the first screen of the page."""
    if "benefits" not in run.tables or (rows := run["benefits"]).empty:
        return
    stages = rows.groupby("stage", sort=False)["gain"].sum()
    to, span = two_digits(stages.abs().min()), _period(run)
    parts = listed(f"{amount(gain, to=to)} from {_STAGES[str(s)]}" for s, gain in stages.items())
    yield Text(f"In all, integration gains {amount(stages.sum(), to=to)} {span}: {parts}.", "lead")
    table = wide(rows, "country", "stage", "gain").rename(columns=str.capitalize)
    table = pd.concat([table, table.sum().to_frame("All").T])
    divisor, unit = scale(table, "EUR", least=10)
    table = table.assign(Sum=table.sum(axis="columns")) / divisor
    later = rows[rows["stage"] != "capacity"]
    note = (
        f"From case {rows['reference'].iloc[0]} with separate balancing, to case "
        f"{rows['case'].iloc[0]} with both platforms. Operators who already net or activate "
        f"together have part of this gain today. {_sampling(run, later, to)}Those two stages are "
        "at assumed bid prices, at most "
        f"{run.config['balancing']['voluntary_premium']:g} EUR/MWh from the day-ahead price."
    )
    title = f"Gain at each stage, in {unit} {span}"
    yield Table(title, labelled(table, "Country"), "benefits", note, decimals(to, divisor))


def _period(run: Run) -> str:
    return period(
        run["benefits"]["hours"].iloc[0], sample=bool(run.config["period"]["sample_weeks"])
    )


def _modes(run: Run, span: str) -> Table:
    table = (
        run["activation"]
        .groupby(["case", "mode"], sort=False, as_index=False)
        .sum(numeric_only=True)
    )
    table["uncovered"] = table["uncovered_up"] + table["uncovered_down"]
    volumes = ["imbalance", "netted", "up", "down", "uncovered"]
    (per_mwh, mwh), (per_eur, eur) = (
        scale(table[names], unit, least=10) for names, unit in ((volumes, "MWh"), (["cost"], "EUR"))
    )
    shown = pick(
        table.assign(
            **(table[volumes] / per_mwh),
            cost=table["cost"] / per_eur,
            mode=table["mode"].map(_MODES),
        ),
        **{"case": "Case", "mode": "Balancing"} | {v: f"{v.capitalize()} ({mwh})" for v in volumes},
        cost=f"Cost ({eur})",
    )
    note = "The cost is what balancing takes beyond the energy's value at the day-ahead price."
    return Table(f"Activation of the reserve that was bought, {span}", shown, "activation", note, 1)


def blocks(run: Run) -> Iterator[Block]:
    if "activation" not in run.tables or run["activation"].empty:
        return
    first, coverage = run["activation"].iloc[0], run["coverage"]
    yield _modes(run, period(first["hours"], sample=first["sample"]))
    worst = coverage.loc[coverage["share_covered"].idxmin()]
    yield Text(
        f"Balancing separately, the least covered area is {worst['area']} in case {worst['case']}: "
        f"its {worst['direction']}ward reserve suffices in {percent(worst['share_covered'])} of "
        "the quarter-hours. The operation guideline asks for 99 % in a control block."
    )
    if len(same := coverage.loc[coverage["used_for_sizing"], "area"].unique()):
        yield Text(
            f"The coverage of {listed(same)} is no test, since the same records sized the reserve. "
            "Give sizing.recorded an end, and start balancing.imbalance.recorded after it.",
            "caution",
        )
    named = coverage.assign(column=coverage["case"] + ", " + coverage["direction"])
    for column, how in (("share_covered", "separately"), ("share_covered_jointly", "jointly")):
        table = labelled(100 * wide(named, "area", "column", column), "Area")
        title = f"Quarter-hours that the reserve covers when areas balance {how}, %"
        yield Table(title, table, "coverage", decimals=1, folded=how == "jointly")

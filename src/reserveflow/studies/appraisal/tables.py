"""The appraisal's tables, from the differences of all its runs."""

import numpy as np
import pandas as pd

from reserveflow.config.appraisal import Appraisal
from reserveflow.config.variants import PLACEBO
from reserveflow.figures.words import HOURS_OF_A_YEAR
from reserveflow.solver.proof import OPTIMAL
from reserveflow.studies.appraisal.difference import Difference, difference
from reserveflow.studies.appraisal.present_value import present_value
from reserveflow.studies.appraisal.solved import ENERGY, GAIN, PARTS, RESERVE, Files, pairs

MARGIN = 2
"""The noise is this many times what the placebo shows: about 95 % of normal errors lie within."""
_RUN = ["project", "year", "climate"]


def to_a_year(hours: int) -> float:
    return 1.0 if hours in HOURS_OF_A_YEAR else HOURS_OF_A_YEAR[0] / hours


def _joined(found: list[Difference], table: str) -> pd.DataFrame:
    parts = {(d.files.project, d.files.year, d.files.climate): getattr(d, table) for d in found}
    hours = np.concatenate([[d.hours] * len(getattr(d, table)) for d in found])
    return pd.concat(parts, names=_RUN).assign(hours=hours).reset_index()


def noise_of(placebo: Difference) -> pd.DataFrame:
    """Over a year, by quantity: in its sum, in any country, and for any party.

    The placebo's own gain may be small by chance. So that of money is also taken from its weeks,
    as independent errors.
    """
    by_country = placebo.parties.groupby("country").sum().join(placebo.effects)
    whole = np.fmax(
        by_country.sum().abs(), np.sqrt((placebo.weeks**2).sum()).reindex(by_country.columns)
    )
    country = np.fmax(whole, by_country.abs().max())
    parties = pd.concat([placebo.parties, placebo.parties.groupby("party").sum()]).abs().max()
    table = {"noise": whole, "noise_by_country": country}
    table["noise_by_party"] = np.fmax(country, parties.reindex(country.index))
    return MARGIN * to_a_year(placebo.hours) * pd.DataFrame(table)


def _yearly(found: Difference) -> pd.Series:
    sums = pd.concat([found.parties.sum(), found.effects.sum(min_count=1)])
    return to_a_year(found.hours) * sums


def _summary(own: list[Difference], placebo: Difference) -> pd.DataFrame:
    """Of one project in one year, over its climates."""
    yearly = pd.DataFrame(map(_yearly, own))
    unproven = pd.DataFrame([to_a_year(d.hours) * d.unproven for d in own]).mean()
    table = yearly.agg(["mean", "min", "max"]).T.set_axis(["mean", "low", "high"], axis="columns")
    table = table.join(noise_of(placebo).add(unproven.reindex(table.index, fill_value=1.0), axis=0))
    return table.assign(finding=table["mean"].abs() > table["noise"]).rename_axis("quantity")


def appraise(runs: list[Files], settings: Appraisal, weather: list[str]) -> dict[str, pd.DataFrame]:
    """The tables by name. `weather` lists the carriers of wind and solar."""
    every = [difference(*pair, weather=weather, tolerance=OPTIMAL) for pair in pairs(runs)]
    placebos = {d.files.year: d for d in every if d.files.project == PLACEBO}
    found = [d for d in every if d.files.project != PLACEBO]
    summaries: dict[tuple[str, int], pd.DataFrame] = {}
    values = {}
    for name, project in settings.active.items():
        own = {
            y: [d for d in found if (d.files.project, d.files.year) == (name, y)] for y in placebos
        }
        summaries |= {(name, year): _summary(own[year], placebos[year]) for year in own}
        gain = pd.DataFrame([[_yearly(d)[GAIN] for d in own[year]] for year in own], list(own))
        noise = pd.Series({year: summaries[name, year].at[GAIN, "noise"] for year in own})
        values[name] = present_value(project, gain, noise, settings.discount_rate)

    parties = _joined(found, "parties")
    by_country = parties.groupby([*_RUN, "country"], sort=False)[list(PARTS)].sum()
    means = by_country.groupby(["project", "year", "country"], sort=False).mean().reset_index()
    return {
        "projects": means[["project", "country", ENERGY, RESERVE, "year"]],
        "project_parties": parties.drop(columns=GAIN),
        "project_effects": _joined(found, "effects"),
        "project_summary": pd.concat(summaries, names=["project", "year"]).reset_index(),
        "project_values": pd.DataFrame.from_dict(values, orient="index").reset_index(
            names="project"
        ),
    }

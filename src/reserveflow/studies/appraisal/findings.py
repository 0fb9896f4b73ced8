"""What may be said of a project: its gains in words and cells, and nothing below the noise."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from reserveflow.figures.words import HOURS_OF_A_YEAR, amount, count, decimals, number
from reserveflow.studies.appraisal.solved import ENERGY, GAIN, RESERVE
from reserveflow.studies.appraisal.tables import to_a_year
from reserveflow.studies.common.run import Run

WITHIN_NOISE = "within noise"


def finest(noise: float) -> float:
    """The power of ten of the last digit that is worth showing."""
    return 10.0 ** math.floor(math.log10(max(noise, 0.01)))


def cell(value: float, noise: float, divisor: float) -> str:
    if pd.isna(value):
        return "not known"
    if abs(value) <= noise:
        return WITHIN_NOISE
    step = finest(noise)
    return number(round(value / step) * step / divisor, decimals(step, divisor, 2))


@dataclass(frozen=True)
class Findings:
    """Of the project `name`. Amounts are over a year."""

    run: Run
    name: str

    def rows(self, table: str) -> pd.DataFrame:
        return self.run[table][self.run[table]["project"] == self.name]

    @property
    def settings(self) -> dict[str, Any]:
        return self.run.config["appraisal"]["projects"][self.name]

    @cached_property
    def summary(self) -> pd.DataFrame:
        return self.rows("project_summary").set_index(["year", "quantity"])

    @property
    def years(self) -> list[int]:
        return self.summary.index.unique("year").tolist()

    @property
    def climates(self) -> list[str]:
        return self.rows("project_effects")["climate"].unique().tolist()

    @property
    def hours(self) -> int:
        return int(self.rows("project_effects")["hours"].min())

    @property
    def value(self) -> pd.Series:
        return self.rows("project_values").iloc[0]

    def gains(self, year: int, *by: str) -> pd.DataFrame:
        """By climate, and by country or party."""
        rows = self.rows("project_parties").query(f"year == {year}")
        scale = rows["hours"].map(to_a_year)
        parts = rows[[ENERGY, RESERVE]].mul(scale, axis="index")
        parts[GAIN] = parts.sum(axis="columns")
        return parts.groupby([rows[key] for key in ("climate", *by)], sort=False).sum()

    def npv(self, divisor: float) -> str:
        """As a cell."""
        value = self.value
        if pd.notna(value["npv"]) and abs(value["benefits"]) <= value["noise"]:
            return WITHIN_NOISE
        return cell(value["npv"], value["noise"], divisor)

    def _gain_in(self, year: int) -> str:
        gain, reserve = (self.summary.loc[year, part] for part in (GAIN, RESERVE))
        to, noise = finest(gain["noise"]), amount(gain["noise"], to=finest(gain["noise"]))
        if not gain["finding"]:
            return f"In {year}, its gain cannot be told from the numerical noise of {noise} a year."
        verb = "gains" if gain["mean"] > 0 else "loses"
        text = f"In {year} it {verb} {amount(abs(gain['mean']), to=to)} a year"
        if len(self.climates) > 1:
            low, high = (amount(gain[end], to=to) for end in ("low", "high"))
            text += (
                f", and the gain is from {low} to {high} in {count(len(self.climates), 'climate')}"
            )
        if not reserve["finding"]:
            return f"{text}; any gain in reserve is within the noise."
        return f"{text}; reserve makes up {amount(reserve['mean'], to=finest(reserve['noise']))}."

    def _worth(self) -> list[str]:
        value = self.value
        if pd.isna(value["npv"]):
            return []
        if abs(value["benefits"]) <= value["noise"]:
            return ["Its benefits are within the noise, so no net present value is given."]
        if abs(value["npv"]) <= value["noise"]:
            return ["Its benefits equal its costs, as far as the numerical noise lets us tell."]
        to, ratio = finest(value["noise"]), value["benefit_cost_ratio"]
        text = f"Its net present value is {amount(value['npv'], to=to)}"
        if len(self.climates) > 1:
            text += f" ({amount(value['npv_low'], to=to)} to {amount(value['npv_high'], to=to)})"
        return [
            text + ("." if pd.isna(ratio) else f", and its benefit-cost ratio {number(ratio, 1)}.")
        ]

    def sentences(self) -> list[str]:
        """Each speaks of the project as `it`."""
        return [*self._worth(), *map(self._gain_in, self.years)]

    def caution(self) -> list[str]:
        if self.hours in HOURS_OF_A_YEAR:
            return []
        return [
            f"The yearly amounts are scaled from {count(self.hours, 'hour')}. Solve whole years "
            "before you decide on them."
        ]

"""Settings that more than one study reads."""

import datetime as dt
from typing import Literal, Self

from pydantic import PositiveInt, model_validator

from reserveflow.config.base import Positive, Section, Share


class Period(Section):
    """The days to solve."""

    start: dt.date | None
    days: PositiveInt | None
    sample_weeks: PositiveInt | None


class Solver(Section):
    """The solver, and when an integer solve may stop."""

    name: Literal["highs", "gurobi", "cplex", "scip"]
    gap: Share
    time_limit: Positive
    options: dict[str, bool | int | float | str]


class Carriers(Section):
    """Which values of `carrier` in units.csv count as wind, solar and hydro."""

    wind: list[str]
    solar: list[str]
    hydro: list[str]

    @model_validator(mode="after")
    def _disjoint(self) -> Self:
        names = [*self.wind, *self.solar, *self.hydro]
        if len(names) != len(set(names)):
            raise ValueError("a carrier is listed twice; keep it in one list")
        return self

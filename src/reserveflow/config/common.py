"""Settings that more than one study reads."""

import datetime as dt
import re
from typing import Literal, Self

from pydantic import PositiveInt, field_validator, model_validator

from reserveflow.config.base import Positive, Section, Share

_EXPONENT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+")
Option = bool | int | float | str


def _as_number(value: Option) -> Option:
    """YAML reads 1e-5 and 1e6 as text. The second may be meant for an option that counts."""
    if not (isinstance(value, str) and _EXPONENT.fullmatch(value)):
        return value
    number = float(value)
    return int(number) if number.is_integer() and abs(number) < 2**31 else number


class Period(Section):
    """The days to solve, and the length of their steps."""

    start: dt.date | None
    days: PositiveInt | None
    sample_weeks: PositiveInt | None
    minutes: Literal[15, 30, 60]
    interpolate: bool


class Solver(Section):
    """The solver, and when an integer solve may stop."""

    name: Literal["highs", "gurobi", "cplex", "scip"]
    gap: Share
    time_limit: Positive
    options: dict[str, Option]

    @field_validator("options")
    @classmethod
    def _numbers(cls, options: dict[str, Option]) -> dict[str, Option]:
        return {name: _as_number(value) for name, value in options.items()}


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

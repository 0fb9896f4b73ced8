"""Settings that more than one study reads."""

import datetime as dt
import os
import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import PlainSerializer, PlainValidator, PositiveInt, field_validator, model_validator

from reserveflow.config.base import Positive, Section, Share

_EXPONENT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+")
Option = bool | int | float | str


def _as_number(value: Option) -> Option:
    """YAML reads 1e-5 and 1e6 as text. The second may be meant for an option that counts."""
    if not (isinstance(value, str) and _EXPONENT.fullmatch(value)):
        return value
    number = float(value)
    return int(number) if number.is_integer() and abs(number) < 2**31 else number


def _file_or_function(value: Any) -> Any:
    if value is None or callable(value) or (isinstance(value, str) and value):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise ValueError("give the path of a Python file")


def _named(value: Any) -> str | None:
    """A saved config says that there was a function, and cannot be run without it."""
    return f"<function {getattr(value, '__name__', 'given')}>" if callable(value) else value


FileOrFunction = Annotated[
    str | Callable[..., object] | None, PlainValidator(_file_or_function), PlainSerializer(_named)
]


class Period(Section):
    """The days to solve, and the length of their steps."""

    start: dt.date | None
    days: PositiveInt | None
    sample_weeks: PositiveInt | None
    minutes: Literal[15, 30, 60]
    interpolate: bool
    parts: PositiveInt = 1

    @property
    def jobs(self) -> int:
        """A sample week is never split."""
        return min(self.parts, self.sample_weeks or self.parts)


class Solver(Section):
    """The solver, and when an integer solve may stop."""

    name: Literal["highs", "gurobi", "cplex", "scip"]
    gap: Share
    time_limit: Positive
    options: dict[str, Option]
    backend: Literal["arrays", "pypsa"] = "arrays"
    extra_functionality: FileOrFunction = None

    @property
    def through_pypsa(self) -> bool:
        """Whether `n.optimize` solves the market's windows."""
        return self.backend == "pypsa" or self.extra_functionality is not None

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

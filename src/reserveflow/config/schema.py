"""The whole config, closed to unknown keys."""

from typing import Any, Literal

from pydantic import ConfigDict

from reserveflow.config.base import Section, Slug
from reserveflow.config.common import Carriers, Period, Solver

Study = Literal["procurement", "balancing", "market_design", "agents"]


class Config(Section):
    """One run's settings. docs/config.md explains each key."""

    model_config = ConfigDict(extra="allow")

    name: Slug
    system: str | None
    studies: list[Study]
    period: Period
    commitment: Literal["linear", "integer"]
    solver: Solver
    carriers: Carriers

    def part(self, *keys: str) -> dict[str, Any]:
        """The values under the given dotted keys as plain data, each under its last name."""
        whole = self.model_dump(mode="json")
        part = {}
        for key in keys:
            value = whole
            for name in key.split("."):
                value = value[name]
            part[name] = value
        return part

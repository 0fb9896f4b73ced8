"""The base inputs, and their variants with one input scaled."""

from typing import NamedTuple

from reserveflow.config.agents import Sensitivities


class Variant(NamedTuple):
    """`parameter` times `factor`, in one area or, without `changed_area`, in all."""

    parameter: str = "base"
    factor: float = 1.0
    changed_area: str = ""

    def on(self, parameter: str, area: str = "") -> float:
        """The factor on `parameter` in `area`."""
        applies = parameter == self.parameter and self.changed_area in ("", area)
        return self.factor if applies else 1.0


def list_variants(sensitivities: Sensitivities | None, areas: list[str]) -> list[Variant]:
    """The base first, then every sensitivity. Ladders change in one area at a time."""
    return [Variant()] + [
        Variant(parameter, factor, area)
        for parameter, factors in sensitivities or ()
        for area in (areas if parameter == "ladder" else [""])
        for factor in dict.fromkeys(factors)
    ]

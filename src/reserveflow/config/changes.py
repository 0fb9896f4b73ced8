"""Settings that change the system tables, whichever system they describe."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reserveflow.config.base import NonNegative, Positive, Section, Share


class CorridorChange(Section):
    """New limits for a corridor. A new one needs its zones and both limits, and is DC."""

    from_zone: str | None = None
    to_zone: str | None = None
    ntc_forward: NonNegative | None = None
    ntc_backward: NonNegative | None = None


class Overrides(Section):
    scale_capacity: dict[str, NonNegative]
    marginal_cost: dict[str, float]
    corridors: dict[str, CorridorChange]
    scale_load: NonNegative
    scale_requirements: NonNegative
    co2_price: NonNegative


class Storage(Section):
    zone: str
    carrier: str
    p_max: Positive
    hours: Positive
    efficiency: Annotated[float, Field(gt=0, le=1)]


class FlexibleLoad(Section):
    zone: str
    p_max: Positive
    price: NonNegative


class Providers(Section):
    storage: dict[str, Storage]
    demand_response: dict[str, FlexibleLoad]
    wind_down_share: Share


class Sizing(Section):
    """How reserve requirements vary from hour to hour."""

    method: Literal["static", "dynamic"]
    file: str | None
    quantile: Annotated[float, Field(ge=0.5, lt=1)]
    load_error: Share
    wind_error: Share
    solar_error: Share
    reference_incident: dict[str, NonNegative]


class Sweep(Section):
    """Scenarios by name, a grid of values by dotted key, or each scenario on the whole grid."""

    scenarios: dict[str, dict[str, object]]
    grid: dict[str, Annotated[list[object], Field(min_length=1)]]
    pecd_folder: str | None

    @property
    def active(self) -> bool:
        return bool(self.scenarios or self.grid or self.pecd_folder)

    @model_validator(mode="after")
    def _one_list(self) -> Self:
        if self.scenarios and self.pecd_folder:
            raise ValueError("`pecd_folder` makes the scenarios. Remove `scenarios`, or use `grid`")
        return self

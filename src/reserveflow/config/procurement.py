"""Settings of the procurement study."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, field_validator, model_validator

from reserveflow.config.base import NonNegative, Positive, Section, Share, Slug
from reserveflow.config.common import Period, Solver

ProductName = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9]{0,19}$")]


class Sharing(Section):
    """Two neighbouring areas that may each count on `limit` MW of the other's reserve."""

    areas: tuple[str, str]
    limit: NonNegative


class ControlBlock(Section):
    """Areas that keep a share of their joint requirement between them.

    The default share is that of Annex VII of Regulation (EU) 2017/1485. `up` and `down` replace
    the sum of the areas' requirements.
    """

    areas: Annotated[list[str], Field(min_length=1)]
    local_share: Share = 0.5
    up: NonNegative | None = None
    down: NonNegative | None = None


class Market(Section):
    """The market design of one case."""

    reserves: bool
    local_share: Share
    cap_within_region: Share
    cap_between_regions: Share
    corridor_caps: dict[str, Share]
    fixed_reservation: dict[str, Share]
    sharing: list[Sharing]
    flow_based: bool
    clearing: Literal["co_optimised", "sequential", "market_based"]
    forecast: Literal["same_day", "previous_day"]
    mark_up: NonNegative
    control_blocks: dict[str, ControlBlock | None]
    reserve_blocks: bool
    delivery: Literal["corridor", "grid"]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        areas = [area for block in self.control_blocks.values() if block for area in block.areas]
        if twice := [area for area in areas if areas.count(area) > 1]:
            raise ValueError(f"`control_blocks` lists the area {twice[0]} twice. Keep one")
        if self.reserves and self.delivery == "grid" and not self.flow_based:
            raise ValueError("`delivery: grid` needs the PTDFs. Set `flow_based: true`")
        return self


class Product(Section):
    """A reserve product. A value left out comes from the system tables or the case."""

    requirement_share: NonNegative | None = None
    carriers: list[str] | None = None
    unit_share: Share | None = None
    local_share: Share | None = None
    corridor_cap: Share | None = None
    price: NonNegative = 0.0
    penalty: Positive | None = None
    block_hours: Positive | None = None

    @field_validator("block_hours")
    @classmethod
    def _fits_a_day(cls, hours: float | None) -> float | None:
        if hours and (24 % hours or hours not in (0.25, 0.5, round(hours))):
            raise ValueError("use 0.25, 0.5, or a whole number of hours that divides 24")
        return hours


class Penalties(Section):
    """EUR per MWh of load shed, and per MW and hour of reserve not provided."""

    load_shedding: Positive
    unprovided_frr: Positive


class Operation(Section):
    """What ties one hour to the next, in every case."""

    min_times: bool
    ramps: bool
    losses: bool
    look_ahead: Annotated[NonNegativeInt, Field(le=144)]
    storage_level: Share
    storage_backing: NonNegative
    carry_storage: bool
    tie_break: Positive


class Water(Section):
    """How water values are computed, and how they follow the reservoir level."""

    method: Literal["foresight", "rolling"]
    slope: NonNegative
    blocks_per_week: Annotated[PositiveInt, Field(le=168)]
    local_reserve: Share
    longest_run: Annotated[float, Field(ge=1)]
    lowest_guide: Share
    highest_guide: Share
    futures: PositiveInt
    inflow_signal: Share
    snow_signal: Share
    horizon: Annotated[int, Field(ge=2, le=260)]
    spill_above: Share

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.lowest_guide >= self.highest_guide:
            raise ValueError("`lowest_guide` must be below `highest_guide`")
        return self


class DemandResponse(Section):
    """The step that takes one case's shedding out of the load of all cases."""

    countries: list[str] | Literal["auto"]
    case: Slug
    also_before: list[Slug]


class CableValues(Section):
    """What opening each HVDC link between regions to reserve is worth."""

    days: NonNegativeInt
    shares: Annotated[list[Annotated[float, Field(gt=0, le=1)]], Field(min_length=1)]

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if len(set(self.shares)) < len(self.shares):
            raise ValueError("a share is listed twice")
        return self


class CaseSettings(Section):
    """All that the solution of one case depends on, apart from the system."""

    market: Market
    period: Period
    commitment: Literal["linear", "integer"]
    solver: Solver
    products: dict[ProductName, Product | None]
    penalties: Penalties
    operation: Operation
    water: Water

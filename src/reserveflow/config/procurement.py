"""Settings of the procurement study."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from reserveflow.config.base import NonNegative, Positive, Section, Share, Slug
from reserveflow.config.changes import Moment, in_utc
from reserveflow.config.common import Period, Solver
from reserveflow.config.products import Product, ProductName

Design = Literal["co_optimised", "sequential", "market_based"]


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


class Exchange(Section):
    """Borders over which a product is traded: all between the `areas`, or the `corridors`."""

    areas: list[str] = Field(default_factory=list)
    corridors: list[str] = Field(default_factory=list)
    cap: Share = 1.0
    start: Moment | None = None

    @model_validator(mode="after")
    def _has_borders(self) -> Self:
        if bool(self.areas) == bool(self.corridors):
            raise ValueError("give either `areas` or `corridors`")
        return self

    @property
    def since(self) -> dt.datetime:
        return in_utc(self.start or dt.date.min)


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
    national: bool
    exchange: dict[ProductName, list[Exchange] | None]
    cap_basis: Literal["ntc", "rating"]
    scarcity_cap: Share | None
    clearing: Design
    clearing_in: dict[str, Design]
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

    @property
    def designs(self) -> set[Design]:
        return {self.clearing, *self.clearing_in.values()}


class Penalties(Section):
    """EUR per MWh of load shed, and per MW and hour of reserve not provided."""

    load_shedding: Positive
    unprovided_frr: Positive


class Operation(Section):
    """What ties one hour to the next, in every case."""

    min_times: bool
    ramps: bool
    ramps_within_hour: bool = False
    losses: bool
    look_ahead: Annotated[NonNegativeInt, Field(le=144)]
    storage_level: Share
    storage_backing: NonNegative
    carry_storage: bool
    reserve_along_curves: bool
    tie_break: Positive


class Water(Section):
    """How water values are computed, and how they follow the reservoir level."""

    method: Literal["foresight", "rolling"]
    slope: NonNegative
    interval: Annotated[PositiveInt, Field(le=13)]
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

    @property
    def essentials(self) -> dict[str, Any]:
        """Without reserve, the rules and penalties for it have no bearing."""
        idle = {"market": set(Market.model_fields) - {"reserves", "flow_based"}}
        idle["penalties"] = {"unprovided_frr"}
        return self.model_dump(mode="json", exclude=None if self.market.reserves else idle)

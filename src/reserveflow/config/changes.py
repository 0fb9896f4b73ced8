"""Settings that change the system tables, whichever system they describe."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    PositiveInt,
    field_validator,
    model_validator,
)
from pydantic_core import to_jsonable_python

from reserveflow.config.balancing import Recorded
from reserveflow.config.base import NonNegative, Positive, Section, Share
from reserveflow.config.products import ProductName

CHANGE_KEYS = (
    *("system", "reading", "carriers", "overrides", "providers", "sizing", "sized_for"),
    *("period.minutes", "period.interpolate"),
)
"""All that turns system tables into the system that a run solves."""


def _moment(value: object) -> dt.date:
    """A date stays a date, and midnight stays a time."""
    text = value.isoformat() if isinstance(value, dt.date) else str(value)
    try:
        return (dt.date if len(text) == len("2018-01-31") else dt.datetime).fromisoformat(text)
    except ValueError:
        raise ValueError(
            "use a date such as 2018-01-31, or a time such as 2018-01-31T06:00"
        ) from None


Moment = Annotated[dt.date, PlainValidator(_moment), PlainSerializer(lambda m: m.isoformat())]


def in_utc(moment: dt.date, days: int = 0) -> dt.datetime:
    """Naive UTC. A date stands for its midnight, or for that `days` later."""
    if not isinstance(moment, dt.datetime):
        return dt.datetime.combine(moment, dt.time()) + dt.timedelta(days)
    return moment.astimezone(dt.UTC).replace(tzinfo=None) if moment.tzinfo else moment


class CorridorChange(Section):
    """New limits for a corridor. A new one needs its zones and both limits, and is DC."""

    from_zone: str | None = None
    to_zone: str | None = None
    ntc_forward: NonNegative | None = None
    ntc_backward: NonNegative | None = None


class Outage(Section):
    """A corridor or a row of units at `available` of its capacity.

    A date as `end` is the last day out, and a time the moment of return.
    """

    corridor: str | None = None
    unit: str | None = None
    start: Moment
    end: Moment
    available: Annotated[float, Field(ge=0, lt=1)] = 0.0

    @property
    def span(self) -> tuple[dt.datetime, dt.datetime]:
        """The first moment out and the first one back, in naive UTC."""
        return in_utc(self.start), in_utc(self.end, days=1)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.corridor is None) == (self.unit is None):
            raise ValueError("give either `corridor` or `unit`")
        if self.span[0] >= self.span[1]:
            raise ValueError("`end` must come after `start`")
        return self


class NewUnit(Section):
    """Columns of units.csv. It has the availability of the row `available_as`, or else is at 1."""

    zone: str
    carrier: str
    p_max: Positive
    marginal_cost: float
    count: PositiveInt = 1
    p_min: NonNegative = 0.0
    fixed_cost: NonNegative = 0.0
    start_cost: NonNegative = 0.0
    reserve_share: Share = 0.0
    reserve_cost: NonNegative = 0.0
    co2: NonNegative | None = None
    role: Literal["generator", "load"] = "generator"
    available_as: str | None = None


class Overrides(Section):
    scale_capacity: dict[str, NonNegative]
    marginal_cost: dict[str, float]
    corridors: dict[str, CorridorChange]
    units: dict[str, NewUnit | None] = Field(default_factory=dict)
    remove: list[str] = Field(default_factory=list)
    scale_load: NonNegative
    scale_requirements: NonNegative
    co2_price: NonNegative
    outages: dict[str, Outage | None]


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


class CapacityBids(Section):
    """A list of regelleistung.net. Its zone is the entry's name, unless `zone` says otherwise."""

    file: str
    zone: str | None = None
    product: ProductName = "frr"
    country: str | None = None
    repeat: bool = False
    extra: NonNegative = 0.0
    with_units: bool = False


class Providers(Section):
    storage: dict[str, Storage]
    demand_response: dict[str, FlexibleLoad]
    wind_down_share: Share
    bid_lists: dict[str, CapacityBids | None]


class SizingRecord(Recorded):
    """A file of imbalances, of which the times from `start` and before `end` size the reserve."""

    end: dt.datetime | None = None

    @property
    def span(self) -> tuple[dt.datetime, dt.datetime]:
        return in_utc(self.start or dt.date(1900, 1, 1)), in_utc(self.end or dt.date(2200, 1, 1))


class SizedFor(Section):
    """What sizing by records takes from the market: its control blocks, and two products or one."""

    blocks: dict[str, list[str]]
    split: bool


class Sizing(Section):
    """How reserve requirements are found."""

    method: Literal["static", "dynamic", "recorded"]
    file: str | None
    quantile: Annotated[float, Field(ge=0.5, lt=1)]
    load_error: Share
    wind_error: Share
    solar_error: Share
    reference_incident: dict[str, NonNegative]
    recorded: list[SizingRecord]
    limit_sharing: bool

    @model_validator(mode="after")
    def _has_records(self) -> Self:
        if self.method == "recorded" and not self.recorded:
            raise ValueError("`method: recorded` needs a file of imbalances under `recorded`")
        return self


class Sweep(Section):
    """Scenarios by name, a grid of values by dotted key, or each scenario on the whole grid."""

    scenarios: dict[str, dict[str, object]]
    grid: dict[str, Annotated[list[object], Field(min_length=1)]]
    pecd_folder: str | None

    @field_validator("scenarios", "grid")
    @classmethod
    def _dates_as_text(cls, value: object) -> object:
        """As they are saved, so that a saved config reads back the same."""
        return to_jsonable_python(value)

    @property
    def active(self) -> bool:
        return bool(self.scenarios or self.grid or self.pecd_folder)

    @model_validator(mode="after")
    def _one_list(self) -> Self:
        if self.scenarios and self.pecd_folder:
            raise ValueError("`pecd_folder` makes the scenarios. Remove `scenarios`, or use `grid`")
        return self

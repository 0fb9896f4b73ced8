"""Reserve products: who may provide each, at what offer, and in which blocks."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from reserveflow.config.base import NonNegative, Positive, Section, Share
from reserveflow.config.reading import TimeZone

PRODUCT_NAME = r"^[A-Za-z][A-Za-z0-9_]{0,19}$"
ProductName = Annotated[str, Field(pattern=PRODUCT_NAME)]
LADDER_STEPS = 5
CONTAINMENT = "fcr"
"""The product of this name competes for plant, but restores no imbalance."""


def _fits_a_day(hours: float) -> float:
    if 24 % hours or hours not in (0.25, 0.5, round(hours)):
        raise ValueError("use 0.25, 0.5, or a whole number of hours that divides 24")
    return hours


BlockHours = Annotated[Positive, AfterValidator(_fits_a_day)]


class Offer(Section):
    """What a kind of provider may hold in one direction, and what it asks beyond its lost sales.

    With a `last_price`, that volume is a ladder of `LADDER_STEPS` equal steps.
    """

    share: Share
    price: NonNegative | None = None
    last_price: NonNegative | None = None
    standstill: bool = False

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.last_price is not None and (self.price is None or self.price > self.last_price):
            raise ValueError("`last_price` needs a `price` that is no higher")
        return self


class Prequalified(Section):
    """A direction that is left out is closed to this provider."""

    up: Offer | None = None
    down: Offer | None = None

    @model_validator(mode="after")
    def _runs_to_go_down(self) -> Self:
        if self.down and self.down.standstill:
            raise ValueError("plant at standstill cannot go down. Set `standstill` under `up`")
        return self


class Product(Section):
    """A reserve product. A value left out comes from the system tables or the case."""

    requirement_share: NonNegative | None = None
    """In place of rows of its own, this share of the `frr` requirement."""
    carriers: list[str] | None = None
    """Those that may give it. By default, all units with a `reserve_share`."""
    unit_share: Share | None = None
    """The share of their capacity that they may give. By default, each unit's `reserve_share`."""
    providers: dict[str, Prequalified | None] | None = None
    """In place of those two: who is prequalified, by carrier or row and direction, and at what
    offer. See docs/reserve-market.md#who-is-prequalified."""
    local_share: Share | None = None
    """In place of the case's."""
    corridor_cap: Share | None = None
    """Its own share of a corridor, within the case's cap."""
    price: NonNegative = 0.0
    """EUR/MW/h that holding it costs a provider."""
    penalty: Positive | None = None
    """EUR/MW/h that a shortfall costs, in place of `penalties.unprovided_frr`."""
    block_hours: BlockHours | None = None
    """The length of its blocks: see docs/market-rules.md#reserve-blocks."""
    block_hours_in: dict[str, BlockHours | None] = Field(default_factory=dict)
    """The same in single areas or countries."""
    timezone: TimeZone | None = None
    """The clock by which blocks count."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.providers is not None and (self.carriers, self.unit_share) != (None, None):
            raise ValueError("`providers` takes the place of `carriers` and `unit_share`. Keep one")
        if self.timezone and not self.has_blocks:
            raise ValueError("`timezone` is the clock of the blocks. Set `block_hours` too")
        return self

    @property
    def has_blocks(self) -> bool:
        return any((self.block_hours, *self.block_hours_in.values()))

    def offers(self, direction: str) -> dict[str, Offer | None]:
        """By the carriers and rows that `providers` lists."""
        listed = (self.providers or {}).items()
        return {name: getattr(own, direction) if own else None for name, own in listed}

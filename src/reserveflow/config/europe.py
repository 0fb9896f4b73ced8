"""Settings of Northern Europe 2030."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from reserveflow.config.base import NonNegative, Positive, Section, Share
from reserveflow.config.countries import known_countries

Loss = Annotated[float, Field(ge=0, lt=1)]


class FuelPrices(Section):
    """EUR per GJ of fuel."""

    nuclear: NonNegative
    lignite: NonNegative
    hard_coal: NonNegative
    gas: NonNegative
    light_oil: NonNegative
    heavy_oil: NonNegative
    biofuel: NonNegative


class Availability(Section):
    """The share of thermal capacity that is in service, by season."""

    winter: Share
    summer: Share
    shoulder: Share
    shift: float

    def in_month(self, month: int) -> float:
        if month in (4, 10):
            return round(self.shoulder + self.shift, 9)
        return round((self.summer if 5 <= month <= 9 else self.winter) + self.shift, 9)

    @model_validator(mode="after")
    def _stays_a_share(self) -> Self:
        if not all(0 <= self.in_month(month) <= 1 for month in range(1, 13)):
            raise ValueError("`shift` takes a season outside 0 to 1; five points are 0.05")
        return self


class Losses(Section):
    """The share of a corridor's flow that is lost."""

    ac: Loss
    dc: Loss


class Europe(Section):
    """The scenario, prices and assumptions behind the system tables."""

    countries: Annotated[list[str], Field(min_length=1)] | None
    capacities: Literal[
        "thesis",
        "tyndp2018-euco",
        "tyndp2018-st",
        "tyndp2018-dg",
        "tyndp2020-nt",
        "tyndp2020-ga",
        "tyndp2020-de",
    ]
    demand: Positive | None
    net_export: dict[str, float]
    co2_price: NonNegative
    fuel_prices: FuelPrices
    fixed_cost_share: Share
    availability: Availability
    reserve_carriers: list[
        Literal["gas", "hard coal", "oil", "hydro", "biofuel", "lignite", "nuclear"]
    ]
    reserve_share: Share
    merge_below: NonNegative
    ntc: Literal["bundled", "tyndp2018", "tyndp2020"]
    shift_key: Literal["flat", "generation"]
    line_rating_share: Annotated[float, Field(gt=0, le=1)]
    losses: Losses
    skagerrak_reservation: NonNegative

    _known = field_validator("countries", "net_export")(known_countries)

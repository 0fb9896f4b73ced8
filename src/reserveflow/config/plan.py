"""Settings of Northern Europe in 2030 as it is planned today."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from reserveflow.config.base import NonNegative, Section, Share
from reserveflow.config.europe import known_countries


class FuelPrices(Section):
    """EUR per GJ of fuel."""

    nuclear: NonNegative
    gas: NonNegative
    oil: NonNegative
    hydrogen: NonNegative


class Offer(Section):
    """The share of its capacity that a provider may hold as reserve, and its EUR/MW/h."""

    share: Share
    cost: NonNegative


class Offers(Section):
    hydro: Offer
    thermal: Offer
    standstill: Offer
    battery: Offer
    pumped_hydro: Offer
    demand_response: Offer
    electrolyser: Offer
    wind: Offer


class Plan(Section):
    """With a `name`, the run's system is that plan's."""

    name: Literal["tyndp2024"] | None
    requirements: Literal["eraa2023", "eraa2024", "eraa2025"]
    reserve_markets: bool
    downward_share: dict[str, NonNegative]
    curtailed: dict[str, Annotated[float, Field(ge=0, le=0.25)]]
    neighbour_floor: NonNegative
    co2_price: NonNegative
    fuel_prices: FuelPrices
    offers: Offers
    offer_cost_factor: NonNegative

    _known = field_validator("curtailed")(known_countries)

"""Settings of Northern Europe in 2030 as it is planned today."""

from typing import Literal

from reserveflow.config.base import NonNegative, Section, Share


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
    downward_share: dict[str, NonNegative]
    co2_price: NonNegative
    fuel_prices: FuelPrices
    offers: Offers
    offer_cost_factor: NonNegative

"""Settings of Northern Europe in 2030 or 2040, as it is planned today."""

from typing import Annotated, Literal, get_args

from pydantic import Field, field_validator

from reserveflow.config.base import NonNegative, Section, Share
from reserveflow.config.countries import COUNTRIES, EVERY_COUNTRY, known_countries

PlanYear = Literal[2030, 2040]
FIRST_YEAR, LAST_YEAR = YEARS = get_args(PlanYear)


class FuelPrices(Section):
    """EUR per GJ of fuel."""

    nuclear: NonNegative
    gas: NonNegative
    oil: NonNegative
    hydrogen: NonNegative
    hard_coal: NonNegative
    lignite: NonNegative
    oil_shale: NonNegative


class Prices(Section):
    co2_price: NonNegative
    fuel_prices: FuelPrices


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
    year: PlanYear
    add_countries: list[str]
    requirements: Literal["eraa2023", "eraa2024", "eraa2025"]
    reserve_markets: bool
    downward_share: dict[str, NonNegative]
    curtailed: dict[str, Annotated[float, Field(ge=0, le=0.25)]]
    neighbour_floor: NonNegative
    co2_price: NonNegative
    fuel_prices: FuelPrices
    prices_2040: Prices
    offers: Offers
    offer_cost_factor: NonNegative

    _known = field_validator("curtailed")(known_countries)

    @field_validator("add_countries")
    @classmethod
    def _in_the_tables_order(cls, given: list[str]) -> list[str]:
        others = [country for country in EVERY_COUNTRY if country not in COUNTRIES]
        if wrong := [country for country in given if country not in others]:
            raise ValueError(f"{wrong[0]} cannot be added; use {', '.join(others)}")
        return [country for country in others if country in given]

    @property
    def prices(self) -> Prices:
        """Those of `year`."""
        first = Prices(co2_price=self.co2_price, fuel_prices=self.fuel_prices)
        return first if self.year == FIRST_YEAR else self.prices_2040

"""Settings of the market design study."""

from collections.abc import Hashable, Iterable
from typing import Annotated, Self

from pydantic import AfterValidator, Field, NonNegativeInt, PositiveInt, model_validator

from reserveflow.config.base import NonNegative, Positive, Section, Share


def _once_each(values: Iterable[Hashable]) -> None:
    seen = set()
    for value in values:
        if value in seen:
            raise ValueError(f"{value} is listed twice; keep it once")
        seen.add(value)


def _steps(values: list[float]) -> list[float]:
    _once_each(values)
    return sorted(values)


Levels = Annotated[list[NonNegative], Field(min_length=1), AfterValidator(_steps)]
Shares = Annotated[list[Share], Field(min_length=1), AfterValidator(_steps)]
Several = Annotated[int, Field(ge=2)]


class Margin(Section):
    """The Beta distribution of an area's wind output, as a share of its capacity."""

    area: str
    alpha: Positive
    beta: Positive


class Offer(Section):
    """A carrier's reserve offer, up and down alike."""

    carrier: str
    share: Share
    price: NonNegative


class Surface(Section):
    """The sweep over one corridor's capacity and reserved share."""

    corridor: str
    penetration: NonNegative
    capacities: Levels
    shares: Shares
    offers: list[Offer]

    @model_validator(mode="after")
    def _one_offer_per_carrier(self) -> Self:
        _once_each(offer.carrier for offer in self.offers)
        return self


class Sweep(Section):
    """The system and the wind of the sweeps over penetration and corridor capacity."""

    system: str | None
    penetrations: Levels
    margins: list[Margin]
    correlation: Annotated[float, Field(ge=-1, le=1)]
    scenarios: PositiveInt
    fresh_scenarios: Several
    surface: Surface

    @model_validator(mode="after")
    def _one_margin_per_area(self) -> Self:
        _once_each(margin.area for margin in self.margins)
        return self


class Hours(Section):
    """The sampled hours of the run's own system."""

    count: Several
    forecast_error: Annotated[float, Field(gt=0, lt=0.5)]
    correlation: Share
    scenarios: PositiveInt
    fresh_scenarios: Several
    link_shares: Annotated[list[Share], AfterValidator(_steps)]
    link_scenarios: PositiveInt
    case: str | None


class MarketRules(Section):
    """What both parts of the study share."""

    seed: NonNegativeInt
    reliability: Annotated[float, Field(gt=0, lt=1)]
    reserved_share: Share
    value_of_lost_load: Positive
    shortfall_price: Positive
    default_offer_price: NonNegative
    by_area: bool


class SweepStudy(MarketRules):
    """What the sweeps read."""

    scenarios_file: str | None
    sweep: Sweep


class HoursStudy(MarketRules):
    """What the sampled hours read."""

    hours: Hours


class MarketDesign(HoursStudy, SweepStudy):
    """The `market_design` section."""

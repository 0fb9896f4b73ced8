"""Settings of the back-test, and the parameters that it calibrated."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from reserveflow.config.base import NonNegative, Positive, Section, Share

PUBLISHED_YEARS = (2017, 2018, 2023, 2024)
CALIBRATED_YEARS = (2017, 2018, 2024)


class Backtest(Section):
    """With a `year` or a `folder`, the run's system is Northern Europe as it was then."""

    year: Annotated[int, Field(ge=1990, le=2100)] | None
    folder: str | None
    entsoe: bool
    reserve_markets: bool
    case: str
    prices_file: str | None
    reserves_file: str | None

    @model_validator(mode="after")
    def _has_its_tables(self) -> Self:
        if self.entsoe and not (self.year and self.folder):
            raise ValueError("`entsoe` needs a `year`, and a `folder` with that year's fuels.csv")
        if self.year and not self.folder and self.year not in PUBLISHED_YEARS:
            years = ", ".join(map(str, PUBLISHED_YEARS))
            raise ValueError(f"`year` must be one of {years}, unless `folder` has its tables")
        return self

    @property
    def active(self) -> bool:
        return bool(self.year or self.folder)


class Calibration(Section):
    """docs/backtest.md explains each. The defaults are those of 2018 alone."""

    lignite_price: NonNegative
    coal_delivery: float
    gas_delivery: float
    british_gas_delivery: float
    lignite_availability: Share
    coal_availability: Share
    gas_in_market: Share
    british_gas_in_market: Share
    pumped_in_market: Share
    summer_outages: Annotated[float, Field(ge=0, le=0.6)]
    heat_led_share: Annotated[float, Field(ge=0, le=0.5)]
    gas_start_factor: NonNegative
    ntc_de_nl: NonNegative | None
    ntc_dk1_de: NonNegative | None
    flow_quantile: Share
    export_quantile: Share
    lignite_must_run: Share
    premium_bid: Annotated[float, Field(le=0)] | None
    markup: NonNegative
    markup_margin: Annotated[float, Field(gt=0, le=1)]
    neighbour_response: Annotated[float, Field(ge=0, le=0.5)]
    neighbour_price: NonNegative
    neighbour_swing: NonNegative
    neighbour_spread: NonNegative
    zonal_hydro: bool
    lake_premium: NonNegative
    river_premium: NonNegative
    storable_share: Share
    lake_spread: NonNegative
    river_spread: NonNegative
    peak_efficiency: Annotated[float, Field(gt=0, le=1)]
    normal_inflow: Positive
    hydro_min_load: Share
    hydro_reserve_share: Share

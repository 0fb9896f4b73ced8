"""Settings of the back-test, and the parameters that it calibrated."""

from typing import Annotated, Literal

from pydantic import Field

from reserveflow.config.base import NonNegative, Positive, Section, Share


class Backtest(Section):
    """With a `year`, the run's system is Northern Europe as it was then."""

    year: Literal[2017, 2018] | None
    case: str
    prices_file: str | None


class Calibration(Section):
    """Calibrated on 2018. docs/backtest.md explains each."""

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
    ntc_de_nl: NonNegative
    ntc_dk1_de: NonNegative
    storable_share: Share
    lake_spread: NonNegative
    river_spread: NonNegative
    peak_efficiency: Annotated[float, Field(gt=0, le=1)]
    normal_inflow: Positive

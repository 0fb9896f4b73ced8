"""Settings of the `agents` study."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from reserveflow.config.base import NonNegative, Positive, Section, Share, Slug


class BidList(Section):
    """A German or Dutch TSO's list of bids, and the day-ahead price of its time."""

    file: str
    day_ahead_price: float
    period: str | None = None
    country: str | None = None


class Sensitivities(Section):
    """Factors to apply to one input at a time."""

    border_room: list[Share]
    scheduled_flow: list[NonNegative]
    ladder: list[Positive]
    brps: list[Positive]
    forecast_error: list[NonNegative]
    autocorrelation: list[Share]
    swing: list[NonNegative]
    choice_scale: list[Positive]
    price_response: list[NonNegative]
    learning: list[Share]


class Agents(Section):
    """Imbalance settlement with learning agents."""

    seed: NonNegativeInt
    runs: PositiveInt
    rounds: PositiveInt
    round_minutes: Annotated[int, Field(ge=1, le=60)]
    options: Annotated[list[Annotated[float, Field(ge=-1, le=1)]], Field(min_length=1)]
    recency: NonNegative
    choice_scale: Positive
    exploration: Share
    national_share: Annotated[float, Field(gt=0, le=1)]
    net_swing: bool
    price_response: NonNegative
    default_tables: Literal["measured", "assumed"]
    areas_file: str | None
    borders_file: str | None
    ladders_file: str | None
    flows_file: str | None
    bid_lists: dict[str, BidList]
    case: Slug | None
    one_price: bool
    markup: Share
    max_bids: Annotated[int, Field(ge=2)]
    sensitivities: Sensitivities | None

    @model_validator(mode="after")
    def _borders_from_one_source(self) -> Self:
        if self.case and self.borders_file:
            raise ValueError("`case` brings its own borders; unset it or `borders_file`")
        return self

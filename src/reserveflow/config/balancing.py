"""Settings of the balancing study."""

import datetime as dt
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from reserveflow.config.base import NonNegative, Positive, Section, Share, Slug

Persistence = Annotated[float, Field(ge=0, lt=1)]
MarkUp = Annotated[float, Field(ge=1)]
Within = Literal["zone", "area", "region"]


class BalancingCase(Section):
    """Where reserve may be held, and across which borders it may be activated."""

    exchange: Literal["area", "country", "region", "all"]
    """Borders are open within each of these."""
    area_share: Share = 1.0
    """The share of the requirement that stays in each area."""
    region_share: Share = 1.0
    """The same for each region."""
    open_countries: list[str] = Field(default_factory=list)
    """Further countries whose inner borders are open."""
    open_regions: list[str] = Field(default_factory=list)
    """The same for regions."""


class BuiltIn(Section):
    """The geography of the paper, for Northern Europe 2030 alone."""

    regions: dict[str, str | None]
    open_regions: list[str]
    joint_countries: list[str]


class MarkUps(Section):
    """Factors on upward prices, and divisors of downward ones."""

    redispatch: MarkUp
    hydro: MarkUp
    thermal: MarkUp


class Size(Section):
    """An area's mean load, wind and solar output in MW, when its imbalances were measured."""

    load: Positive
    wind: NonNegative = 0.0
    solar: NonNegative = 0.0


class Measured(Section):
    """The imbalance of an area or a country: MW, and the autocorrelation after one hour."""

    std: NonNegative
    persistence: Persistence | None = None
    size: Size | None = None


class Recorded(Section):
    """A file of imbalances. `start` is its time that falls on the system's first hour."""

    file: str
    """A series, read under the `reading` settings."""
    columns: Annotated[dict[str, str], Field(min_length=1)] | None = None
    """The column of each area or country. By default they carry those names. A name that is both
    means the area."""
    start: dt.datetime | None = None
    """The file's time in UTC that falls on the system's first hour."""
    positive: Literal["shortage", "surplus"] = "shortage"
    """What a value above zero means, unless the file says so itself."""
    size: Size | None = None

    @model_validator(mode="after")
    def _one_area(self) -> Self:
        if self.size and len(self.columns or ()) != 1:
            raise ValueError("`size` is that of one area. Name that one under `columns`")
        return self


class Imbalance(Section):
    """The seeded process, and the recorded series that replace it."""

    seed: NonNegativeInt
    spread: NonNegative
    persistence: Persistence
    measured: dict[str, Measured]
    wind_error: NonNegative
    wind_left: Share
    wind_persistence: Persistence
    scaled: bool | None
    recorded: list[Recorded]


class Figures(Section):
    """Which quarter-hourly series become tables."""

    case: Slug | None
    areas: Annotated[list[str], Field(min_length=1)] | None
    region: str | None


class Balancing(Section):
    """The section `balancing`."""

    sample_weeks: PositiveInt | None
    cases: dict[Slug, BalancingCase | None]
    regions: dict[str, str]
    joint_countries: list[str]
    redispatch_within: Within
    built_in: BuiltIn
    mark_ups: MarkUps
    imbalance: Imbalance
    schedules: list[Slug] | None
    outside_platforms: list[str] | None
    voluntary_premium: NonNegative
    benefits_case: Slug | None
    figures: Figures

    @model_validator(mode="after")
    def _cases_exist(self) -> Self:
        names = [name for name, case in self.cases.items() if case is not None]
        if not names:
            raise ValueError("`cases` is empty. Keep at least one case")
        if self.figures.case not in (None, *names):
            raise ValueError(f"`figures.case` must be one of the cases {', '.join(names)}")
        return self

"""Settings of the appraisal: the projects, and the years and climates in which they are valued."""

from typing import Annotated

from pydantic import Field, field_validator
from pydantic_core import to_jsonable_python

from reserveflow.config.base import NonNegative, Section, Share, Slug
from reserveflow.config.plan import PlanYear

Changes = dict[str, object]
"""Keys of a section of the config. They are checked once they are merged into it."""


class Project(Section):
    """What changes with the project, and what it costs. The defaults are assumptions."""

    description: str = ""
    """It opens the project's page."""
    overrides: Changes = Field(default_factory=dict)
    """Changes to the section of that name."""
    providers: Changes = Field(default_factory=dict)
    """Likewise."""
    market: Changes = Field(default_factory=dict)
    """Changes to the rules of `appraisal.case`."""
    products: Changes = Field(default_factory=dict)
    """Changes to the section of that name."""
    investment: NonNegative | None = None
    """EUR. Without it, there is no net present value."""
    running_cost: NonNegative = 0.0
    """EUR a year."""
    availability: Share = 1.0
    """The share of its gain that it realises."""
    lifetime: Annotated[int, Field(ge=1, le=100)] = 25
    """Years."""
    first_year: Annotated[int, Field(ge=1900, le=2200)] | None = None
    """Of service. By default, the first that is solved."""

    _dates_as_text = field_validator("overrides", "market")(lambda v: to_jsonable_python(v))


class Appraisal(Section):
    case: Slug | None
    discount_rate: Annotated[float, Field(ge=0, le=0.5)]
    years: Annotated[list[PlanYear], Field(min_length=1)] | None
    climates: dict[str, Changes | None]
    projects: dict[Slug, Project | None]

    _in_order = field_validator("years")(lambda years: years and sorted(set(years)))
    _dates_as_text = field_validator("climates")(lambda v: to_jsonable_python(v))

    @property
    def active(self) -> dict[str, Project]:
        return {name: project for name, project in self.projects.items() if project}

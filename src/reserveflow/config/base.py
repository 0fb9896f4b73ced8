"""The base class and the value types that all config sections share."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Share = Annotated[float, Field(ge=0, le=1)]
NonNegative = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
SLUG = r"^[A-Za-z0-9_][A-Za-z0-9_.-]{0,79}$"
Slug = Annotated[str, Field(pattern=SLUG)]
"""A name that becomes part of a path."""


class Section(BaseModel):
    """A part of the config. Unknown keys are errors."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

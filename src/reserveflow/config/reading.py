"""Settings that settle what a user's file leaves open."""

import codecs
import re
import zoneinfo
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from reserveflow.config.base import NonNegative, Section


def _known_zone(name: str) -> str:
    """A fixed offset becomes the time zone database's name for it, which has the opposite sign."""
    if fixed := re.fullmatch(r"(?i)(?:UTC|GMT)? ?([+-]\d\d?)(?::?00)?", name):
        name = f"Etc/GMT{-int(fixed[1]):+}"
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError("use a time zone name such as UTC, UTC+1 or Europe/Oslo") from None
    return name


def _known_encoding(name: str) -> str:
    try:
        codecs.lookup(name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError("use an encoding name such as utf-8, cp1252 or cp1250") from None
    return name


TimeZone = Annotated[str, AfterValidator(_known_zone)]
Encoding = Annotated[str, AfterValidator(_known_encoding)]
Text = Annotated[str, Field(min_length=1)]


class FileReading(Section):
    """The settings for some files. A key that is left out keeps its general value."""

    timezone: TimeZone | None = None
    day_first: bool | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Encoding | None = None
    sheet: str | None = None
    max_gap_hours: NonNegative | None = None
    area: Text | None = None
    rows: dict[str, str] | None = None
    unit: Text | None = None
    signs: dict[str, Literal[-1, 0, 1]] | None = None
    ignore: list[str] | None = None
    period_minutes: Annotated[int, Field(ge=1, le=1440)] | None = None
    year: Annotated[int, Field(ge=1900, le=2200)] | None = None


class Reading(Section):
    """How to read tables and series. None leaves the matter to what the file shows."""

    timezone: TimeZone | None
    day_first: bool | None
    decimal: Literal[".", ","] | None
    encoding: Encoding | None
    sheet: str | None
    max_gap_hours: NonNegative
    files: dict[str, FileReading]

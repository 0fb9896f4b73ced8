"""The countries of the built-in systems, from data/countries.csv. docs/data.md explains it."""

import csv
from collections.abc import Collection
from typing import NamedTuple

from pydantic import BaseModel

from reserveflow.workflow.paths import DATA


class Donor(NamedTuple):
    """The series that stands in for another, and how many hours earlier."""

    country: str
    carrier: str
    earlier: int = 0


class Country(BaseModel):
    """A row of the table."""

    name: str
    code: str
    also_called: str
    always: bool
    node: str
    region: str
    grid: str
    timezone: str
    holidays: str
    lon: float
    lat: float
    on_platforms: bool
    measured: str
    neighbour: str
    load_from: str
    onwind_from: str
    offwind_from: str
    solar_from: str
    hydro_from: str

    def measures(self, carrier: str) -> bool:
        return carrier in self.measured.split()

    def donor(self, carrier: str) -> Donor | None:
        if not (words := getattr(self, f"{carrier}_from").split()):
            return None
        return Donor(words[0], words[1], *map(int, words[2:]))


def _read() -> dict[str, Country]:
    lines = (DATA / "countries.csv").read_text(encoding="utf-8-sig").splitlines()
    return {row["country"]: Country.model_validate(row) for row in csv.DictReader(lines)}


EVERY_COUNTRY = _read()
COUNTRIES = tuple(country for country, row in EVERY_COUNTRY.items() if row.always)
"""Those of every built-in system. `plan.add_countries` adds the others."""
BY_NAME = {
    name: country
    for country, row in EVERY_COUNTRY.items()
    for name in filter(None, (country, row.name, row.code, row.also_called))
}
"""Our code for each name that a source may use."""


def known_countries(given: Collection[str] | None) -> Collection[str] | None:
    if unknown := sorted(set(given or ()) - set(EVERY_COUNTRY)):
        raise ValueError(f"unknown country {', '.join(unknown)}; use {', '.join(EVERY_COUNTRY)}")
    return given

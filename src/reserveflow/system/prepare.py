"""From a folder of system tables and the config to the system that a run solves."""

from pathlib import Path

from reserveflow.config.base import Section
from reserveflow.config.changes import Overrides, Providers, SizedFor, Sizing
from reserveflow.config.common import Carriers
from reserveflow.config.reading import Reading
from reserveflow.system.bid_lists import add_bid_lists
from reserveflow.system.changes import (
    add_providers,
    add_units,
    apply_overrides,
    noted,
    remove_assets,
)
from reserveflow.system.io import read_system
from reserveflow.system.outages import apply_outages
from reserveflow.system.recorded_sizing import sized_by_records
from reserveflow.system.sizing import size_requirements
from reserveflow.system.steps import interpolated
from reserveflow.system.tables import System
from reserveflow.system.validate import validate_system


class Preparation(Section):
    """The config sections that shape the system."""

    system: str | None
    reading: Reading
    carriers: Carriers
    overrides: Overrides
    providers: Providers
    sizing: Sizing
    sized_for: SizedFor | None = None
    minutes: int = 60
    interpolate: bool = False


def prepare_system(folder: str | Path, settings: Preparation) -> System:
    """Read, change and validate. `reading` applies to a user's files alone."""
    system = read_system(folder, settings.reading if settings.system else None, settings.minutes)
    if settings.system:
        system = noted(system, "system tables", "user", settings.system, "")
    system = apply_overrides(add_units(system, settings.overrides.units), settings.overrides)
    system = apply_outages(system, settings.overrides.outages)
    if settings.interpolate and settings.minutes < 60:
        system = interpolated(system, [*settings.carriers.wind, *settings.carriers.solar])
        note = "load, wind and solar follow lines through the hourly values"
        system = noted(system, "shape within the hour", "assumed", "config: period", note)
    system = add_providers(system, settings.providers, settings.carriers.wind)
    system = remove_assets(system, settings.overrides.remove)
    system = add_bid_lists(system, settings.providers.bid_lists, settings.reading)
    if settings.sized_for:
        system = sized_by_records(
            system, settings.sizing, settings.sized_for, settings.carriers, settings.reading
        )
    system = size_requirements(system, settings.sizing, settings.carriers, settings.reading)
    for name in ("overrides", "providers"):
        values = getattr(settings, name).model_dump()
        neutral = {key: float(key in ("scale_load", "scale_requirements")) for key in values}
        if changed := [key for key, value in values.items() if value not in ({}, [], neutral[key])]:
            system = noted(system, name, "user", f"config: {name}", ", ".join(changed))
    validate_system(system)
    return system

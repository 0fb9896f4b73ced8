"""Checks of a system before any solve."""

from collections.abc import Callable, Collection

from reserveflow.errors import InputError
from reserveflow.reading import limits
from reserveflow.reading.problems import InputProblems
from reserveflow.system.checks import (
    Findings,
    cautions,
    domain,
    hydro,
    offers,
    ptdf,
    series,
    tables,
)
from reserveflow.system.tables import System

_CHECKS: dict[Callable[[System], Findings], tuple[str, ...]] = {
    tables.not_empty: (),
    tables.distinct_names: (),
    tables.ranges: (),
    tables.known_zones: ("zones",),
    tables.geography: (),
    hydro.reservoir_units: ("units",),
    hydro.supply_curves: ("reservoirs",),
    hydro.past_years: ("reservoirs",),
    offers.offers: ("zones", "units", "storage"),
    ptdf.ptdf_fits: ("zones", "corridors"),
    domain.hubs: ("zones", "domain"),
    domain.domain_fits: ("zones", "corridors", "load"),
    series.load_columns: ("zones",),
    series.unit_columns: ("units",),
    series.corridor_columns: ("corridors",),
    series.neighbour_columns: ("units", "neighbours"),
    series.inflow_columns: ("reservoirs",),
    series.hourly_requirement_columns: ("zones", "requirements"),
    series.hours: (),
    series.values: (),
    series.must_run_is_possible: (),
}
"""Each check, and the tables that it compares others with."""


def check_zone_count(count: int) -> None:
    """Refuse a system that is too large, before any more work."""
    if count > limits.MAX_ZONES:
        raise InputError(
            f"zones.csv has {count:,} zones, and the limit is {limits.MAX_ZONES}. Merge zones."
        )


def find_problems(system: System, *, unread: Collection[str] = ()) -> Findings:
    """What is wrong, empty cells aside. Nothing is said of `unread` tables, or based on them."""
    unusable = {*unread, *(name for name, _ in tables.not_empty(system))}
    for check, needs in _CHECKS.items():
        if unusable.isdisjoint(needs):
            yield from (found for found in check(system) if found[0] not in unread)


def validate_system(system: System) -> None:
    """Raise one InputError that lists every problem."""
    check_zone_count(len(system.zones))
    found = [*tables.filled(system), *ptdf.ptdf_filled(system), *find_problems(system)]
    if found:
        raise InputProblems([f"{name}.csv: {text}" for name, text in found], "The system has")


def system_warnings(system: System, local_share: float) -> list[str]:
    """What is allowed in a valid system, but probably not meant.

    `local_share` is the part of its requirement that an area must hold on its own units.
    """
    return [
        *cautions.short_of_reserve(system, local_share),
        *cautions.throttling_corridors(system),
        *cautions.blocked_corridors(system),
    ]

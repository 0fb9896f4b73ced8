"""Settings that find nothing to act on in a system's tables, or among a user's files."""

from collections.abc import Iterable
from pathlib import Path

from reserveflow.config.reading import FileReading, Reading
from reserveflow.config.unused import Unused, as_warnings, reason
from reserveflow.reading.settings import file_settings
from reserveflow.system.period import DAY
from reserveflow.system.tables import System


def _has_minimum_times(system: System) -> bool:
    times = system.units.loc[system.committed, ["min_up_time", "min_down_time"]]
    return bool((times > 1).any(axis=None))


RULES: tuple[Unused[System], ...] = (
    Unused("water", lambda s: s.reservoirs.empty, "the system has no reservoir"),
    Unused("operation.storage_level", lambda s: s.storage.empty, "the system has no storage"),
    Unused(
        "operation.storage_backing",
        lambda s: s.storage.empty and s.reservoirs.empty,
        "the system has no storage",
    ),
    Unused(
        "operation.reserve_along_curves",
        lambda s: s.hydro_steps.empty,
        "no reservoir has a supply curve",
    ),
    Unused(
        "operation.carry_storage",
        lambda s: not (s.storage["capacity"] > DAY * s.storage["p_max"]).any(),
        "no storage holds more than a day of energy",
    ),
    Unused(
        "operation.ramps",
        lambda s: not (s.units["ramp_limit"] < s.per_hour).any(),
        "no unit has a `ramp_limit` that could bind",
    ),
    Unused(
        "operation.min_times",
        lambda s: not _has_minimum_times(s),
        "no committed unit has a minimum time above one hour",
    ),
    Unused(
        "commitment",
        lambda s: not s.committed.any(),
        "no unit has a minimum load, a fixed cost or a start cost",
    ),
    Unused(
        "market.flow_based market.delivery",
        lambda s: s.ptdf.empty and s.domain.empty,
        "the system has no PTDFs",
    ),
    Unused(
        "market.cap_between_regions",
        lambda s: s.zones["region"].nunique() == 1,
        "the system has only one region",
    ),
)


def unused_by(system: System, keys: Iterable[str]) -> list[str]:
    """Warnings for those of a config's changed `keys` that the system gives no effect."""
    reasons = ((key, reason(RULES, _as_market_key(key), system)) for key in keys)
    return as_warnings((key, because) for key, because in reasons if because)


def _as_market_key(key: str) -> str:
    return f"market.{key.rpartition('.')[2]}" if key.startswith("cases.") else key


def matches_any(pattern: str, files: Iterable[str | Path], reading: Reading) -> bool:
    """Whether an entry of `reading.files` holds for any of `files`."""
    probe = reading.model_copy(update={"files": {pattern: FileReading(max_gap_hours=0)}})
    return any(file_settings(file, probe).own.max_gap_hours == 0 for file in files)

"""Checks of a system before any solve."""

from reserveflow.errors import InputError
from reserveflow.system.tables import System


def validate_system(system: System) -> None:
    """Raise one InputError that lists every problem."""
    if unknown := sorted(set(system.units["zone"]) - set(system.zones.index)):
        raise InputError(f"units.csv names zones that zones.csv lacks: {', '.join(unknown)}.")


def system_warnings(system: System, local_share: float) -> list[str]:
    """What is allowed, but probably not meant."""
    area = system.units["zone"].map(system.zones["area"])
    held = (system.capacity * system.units["reserve_share"]).groupby(area).sum()
    short = held.reindex(system.areas, fill_value=0.0) < local_share * system.requirement("up")
    return [f"Area {a} cannot cover its local reserve minimum." for a in short.index[short]]

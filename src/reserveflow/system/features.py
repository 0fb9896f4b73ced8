"""The optional inputs that the day-ahead market obeys, for studies that cannot."""

from reserveflow.errors import InputError
from reserveflow.system.tables import System


def optional_inputs(system: System) -> list[str]:
    """Those that `system` has, by the name of their file."""
    tables = ("ntc", "marginal_cost", "must_run", "neighbours", "hydro_steps", "domain")
    found = [
        f"{name}.csv" for name in (*tables, "reserve_offers") if not getattr(system, name).empty
    ]
    found = [name.replace("ntc.csv", "ntc.csv or a corridor's outage") for name in found]
    columns = {
        "min_flow in reservoirs.csv": system.reservoirs["min_flow"],
        "commitment of a reservoir's unit": system.committed[system.reservoirs.index],
        "the role `load` in units.csv": system.units["role"] == "load",
        "markup in units.csv": system.units["markup"],
        "reserve_cost in units.csv": system.units["reserve_cost"],
        "reserve_cost in storage.csv": system.storage["reserve_cost"],
    }
    return found + [name for name, values in columns.items() if values.any()]


def refuse_optional_inputs(system: System, study: str) -> None:
    """Stop a study that would give a wrong result by passing over them."""
    if found := optional_inputs(system):
        raise InputError(
            f"The {study} study cannot use {', '.join(found)}. "
            f"Take {study} out of `studies`, or run it without them."
        )

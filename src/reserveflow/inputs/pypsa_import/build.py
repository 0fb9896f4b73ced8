"""A PyPSA network as a system, with the config that solves it as PyPSA does."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import pypsa

from reserveflow.errors import InputError
from reserveflow.inputs.pypsa_import.branches import grid_tables
from reserveflow.inputs.pypsa_import.plant import generator_tables, storage_table
from reserveflow.inputs.pypsa_import.source import Source
from reserveflow.reading.limits import MAX_ZONES
from reserveflow.system.tables import System, complete, make_system, sum_by
from reserveflow.system.validate import validate_system


class Imported(NamedTuple):
    system: System
    config: dict[str, Any]
    notes: list[str]
    """Each way in which the system differs from the network."""


def _may_have_negative_prices(system: System) -> bool:
    """That takes a negative cost, output that cannot give way, or a loop of AC corridors."""
    times, units = system.times, system.units
    negative = system.load, -system.trade, -system.must_run, system.trade_prices(times)
    lines = (system.corridors["type"] == "AC").sum()
    return bool(
        any((table < 0).any(axis=None) for table in (*negative, system.costs(times)))
        or ((units["p_min"] > 0) | units["ramp_limit"].notna()).any()
        or lines > len(system.zones) - system.zones["grid"].nunique()
    )


def from_network(network: pypsa.Network, name: str = "a PyPSA network") -> Imported:
    if not 0 < len(network.buses) <= MAX_ZONES:
        raise InputError(
            f"{name} has {len(network.buses):,} buses, and each becomes a zone. Give it from 1 to "
            f"{MAX_ZONES}, by clustering it if need be."
        )
    source = Source(network)
    tables = grid_tables(source) | generator_tables(source)
    tables["storage"] = storage_table(source, source.assets("Generator").index)
    demand = -source.series("Load", "p_set").fillna(0.0) * source.static("Load", "sign")
    load = sum_by(demand, source.assets("Load")["bus"], network.buses.index)
    system = make_system(load=load + 0.0, **tables)
    burns = (system.storage["efficiency"] < 1) & _may_have_negative_prices(system)
    text = "it charges and discharges in turn, where PyPSA does both at once at a negative price."
    source.flag("Storage", burns | (system.storage["marginal_cost"] < 0), text)
    record = [{"input": "system tables", "status": "user", "source": name}]
    record += [{"input": "import", "status": "assumed", "note": note} for note in source.notes]
    system = replace(system, provenance=complete("provenance", pd.DataFrame(record)))
    validate_system(system)
    return Imported(system, source.config, source.notes)


def import_network(path: Path) -> Imported:
    """A network saved as netCDF or as a folder of CSV files."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    with pypsa.option_context("api.legacy_string_dtype", False):
        try:
            network = pypsa.Network(path)
        except (OSError, ValueError, KeyError) as error:
            raise InputError(f"PyPSA cannot read {path}: {error}. Export it again.") from None
        return from_network(network, path.name)

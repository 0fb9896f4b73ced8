"""The AC grid of a PyPSA network."""

from pathlib import Path

import pandas as pd
import pypsa

from reserveflow.errors import InputError
from reserveflow.inputs.grid.ptdf import Grid


def network_grid(network: pypsa.Network) -> Grid:
    """AC buses with all their columns, and the active lines and transformers between them.

    `generation` is the nominal power of generators and storage units; `load` the mean load.
    """
    network.calculate_dependent_values()
    branches = pd.concat([network.lines, network.transformers], ignore_index=True)
    branches = branches[branches["active"]]
    branches = branches[["bus0", "bus1"]].assign(
        reactance=branches["x_pu_eff"], rating=branches["s_nom"] * branches["s_max_pu"]
    )
    plants = pd.concat([network.generators, network.storage_units], ignore_index=True)
    loads = network.loads.assign(mean=network.get_switchable_as_dense("Load", "p_set").mean())
    power = {
        "generation": plants[plants["active"]].groupby("bus")["p_nom"].sum(),
        "load": loads[loads["active"]].groupby("bus")["mean"].sum(),
    }
    buses = network.buses.assign(
        **{name: mw.reindex(network.buses.index, fill_value=0.0) for name, mw in power.items()}
    )
    return Grid(buses, branches).only(buses.index[buses["carrier"] == "AC"])


def read_pypsa(path: Path) -> Grid:
    """The grid of a network saved as netCDF or as a folder of CSV files."""
    try:
        with pypsa.option_context("api.legacy_string_dtype", False):
            grid = network_grid(pypsa.Network(path))
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"PyPSA cannot read {path}: {error}. Export it again.") from None
    if grid.buses.empty:
        raise InputError(f"{path} has no bus with the carrier AC. Is it a PyPSA network?")
    return grid

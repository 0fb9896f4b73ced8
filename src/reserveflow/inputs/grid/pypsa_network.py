"""The AC grid of a PyPSA network."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

from reserveflow.errors import InputError
from reserveflow.inputs.grid.ptdf import Grid
from reserveflow.reading.problems import listed

logger = logging.getLogger(__name__)

_SIZES = {"Line": "s_nom", "Transformer": "s_nom", "Generator": "p_nom", "StorageUnit": "p_nom"}


def _year(network: pypsa.Network, year: int | None) -> int | None:
    """The year whose assets count: the one given, or else the last investment period."""
    if not network.has_periods:
        lives = pd.concat([network.lines["lifetime"], network.transformers["lifetime"]])
        if year is None and len(ageing := lives.index[np.isfinite(lives)]):
            logger.warning(
                "Branch %s has a lifetime, but counts as in service, as it does in PyPSA without "
                "investment periods. Give --year to skip what has retired.",
                listed(ageing),
            )
        return year
    periods = list(network.periods)
    if year is None:
        if len(periods) > 1:
            logger.warning("Took the last period, %s. Choose another with --year.", periods[-1])
        return periods[-1]
    if year not in periods:
        raise InputError(f"--year must be an investment period: {', '.join(map(str, periods))}.")
    return year


def _is_solved(network: pypsa.Network) -> bool:
    return any(network.c[c].static[f"{size}_opt"].any() for c, size in _SIZES.items())


def _in_service(network: pypsa.Network, component: str, year: int | None) -> pd.DataFrame:
    """The assets that are active and built, and not retired, with their `capacity`."""
    assets, size = network.c[component].static, _SIZES[component]
    serves, extendable = assets["active"].astype(bool), assets[f"{size}_extendable"].astype(bool)
    if year is not None:
        age = year - assets["build_year"]
        undated = (assets["build_year"] == 0) & (not network.has_periods)
        serves &= undated | ((age >= 0) & (age < assets["lifetime"]))
    capacity = assets[size]
    if _is_solved(network):
        capacity = capacity.mask(extendable, assets[[f"{size}_opt", f"{size}_min"]].max(axis=1))
        serves &= ~extendable | (capacity > 0)
    elif len(open_ended := assets.index[serves & extendable]):
        logger.warning(
            "%s %s is extendable, but the network is not solved: took its %s.",
            *(component, listed(open_ended), size),
        )
    return assets.assign(capacity=capacity)[serves]


def _branches(
    network: pypsa.Network, component: str, year: int | None, snapshots: pd.Index
) -> pd.DataFrame:
    """rating = capacity x the lowest s_max_pu"""
    branches = _in_service(network, component, year)
    branches = branches[(branches["type"] == "") | (branches["num_parallel"] != 0)]
    usable = network.get_switchable_as_dense(component, "s_max_pu", snapshots)[branches.index]
    lowest = usable.min()
    if len(varying := lowest.index[lowest < usable.max()]):
        logger.warning("%s %s has a varying s_max_pu: took the lowest.", component, listed(varying))
    rating = (branches["capacity"] * lowest).mask(lowest == 0, 0.0)
    return branches[["bus0", "bus1"]].assign(reactance=branches["x_pu_eff"], rating=rating)


def _sheds_load(plants: pd.DataFrame) -> pd.Series:
    """The generators of `n.optimize.add_load_shedding`, and those named like them."""
    shedding = r"load[ _-]?shed(?:ding)?"
    carrier, name = (
        text.astype("str").str.lower() for text in (plants["carrier"], plants.index.to_series())
    )
    return carrier.str.fullmatch(f"load|{shedding}") | name.str.contains(shedding)


def _generation(
    network: pypsa.Network, component: str, year: int | None, snapshots: pd.Index
) -> pd.Series:
    """MW by bus, without load shedding and without units that only take power."""
    plants = _in_service(network, component, year)
    most, least = (
        network.get_switchable_as_dense(component, limit, snapshots)[plants.index]
        for limit in ("p_max_pu", "p_min_pu")
    )
    only_takes = (plants["sign"] <= 0) | ((most.max() <= 0) & (least.min() < 0))
    plants = plants[~only_takes & ~_sheds_load(plants)]
    return (plants["capacity"] * plants["sign"]).groupby(plants["bus"]).sum()


def _load(network: pypsa.Network, snapshots: pd.Index) -> pd.Series:
    """Mean MW by bus, weighted by the snapshots' hours."""
    loads = network.loads[network.loads["active"].astype(bool)]
    hours = network.snapshot_weightings["generators"].loc[snapshots]
    power = network.get_switchable_as_dense("Load", "p_set", snapshots)[loads.index]
    mean = power.mul(hours, axis="index").sum() / hours.sum()
    return (-loads["sign"] * mean).groupby(loads["bus"]).sum()


def network_grid(network: pypsa.Network, year: int | None = None) -> Grid:
    """AC buses with all their columns, and the lines and transformers in service between them.

    `generation` is the capacity of generators and storage units; `load` the mean load.
    """
    if network.has_scenarios:
        raise InputError("The network has scenarios. Export one of them: `n.get_scenario(name)`.")
    network.calculate_dependent_values()
    year, snapshots = _year(network, year), network.snapshots
    if network.has_periods:
        snapshots = snapshots[snapshots.get_level_values("period") == year]
    branches = [_branches(network, c, year, snapshots) for c in ("Line", "Transformer")]
    plants = [_generation(network, c, year, snapshots) for c in ("Generator", "StorageUnit")]
    power = {
        "generation": pd.concat(plants).groupby(level=0).sum(),
        "load": _load(network, snapshots),
    }
    buses = network.buses.assign(
        **{name: mw.reindex(network.buses.index, fill_value=0.0) for name, mw in power.items()}
    )
    grid = Grid(buses, pd.concat(branches, ignore_index=True))
    return grid.only(buses.index[buses["carrier"] == "AC"])


def read_pypsa(path: Path, year: int | None = None) -> Grid:
    """The grid of a network saved as netCDF or as a folder of CSV files."""
    try:
        with pypsa.option_context("api.legacy_string_dtype", False):
            grid = network_grid(pypsa.Network(path), year)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"PyPSA cannot read {path}: {error}. Export it again.") from None
    if grid.buses.empty:
        raise InputError(f"{path} has no bus with the carrier AC. Is it a PyPSA network?")
    return grid

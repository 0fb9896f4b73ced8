"""From a nodal grid to corridors between zones and their zonal PTDFs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.sparse.linalg import splu

from reserveflow.errors import InputError
from reserveflow.system.tables import exports


@dataclass(frozen=True)
class Grid:
    """An AC grid of one or more synchronous islands."""

    buses: pd.DataFrame
    """Indexed by bus: `zone`, and `generation` and `load` in MW for the shift keys."""
    branches: pd.DataFrame
    """`bus0`, `bus1`, `reactance` on any one base, and `rating` in MW (inf if unknown)."""

    def only(self, buses: pd.Index) -> "Grid":
        """The given buses and the branches between them."""
        inside = self.branches["bus0"].isin(buses) & self.branches["bus1"].isin(buses)
        return Grid(buses=self.buses.loc[buses], branches=self.branches[inside])


def _incidence(grid: Grid) -> sparse.csr_array:
    """Branches by buses: 1 where a branch starts, -1 where it ends."""
    identity = sparse.eye_array(len(grid.buses), format="csr")
    start, end = (grid.buses.index.get_indexer(grid.branches[bus]) for bus in ("bus0", "bus1"))
    return identity[start] - identity[end]


def islands(grid: Grid) -> pd.Series:
    """The number of each bus's synchronous island."""
    incidence = _incidence(grid)
    return pd.Series(connected_components(incidence.T @ incidence)[1], index=grid.buses.index)


def shift_keys(buses: pd.DataFrame, shift_key: str) -> pd.DataFrame:
    """Buses by zones: the share of a zone's net position that each bus takes."""
    weight = pd.Series(1.0, buses.index) if shift_key == "flat" else buses[shift_key].clip(lower=0)
    if len(unlimited := weight.index[np.isinf(weight)]):
        raise InputError(
            f"Bus {unlimited[0]} has infinite {shift_key}, so its share of its zone is undefined. "
            "Give it a finite size, or use another shift key."
        )
    total = weight.groupby(buses["zone"], sort=False).sum()
    if empty := list(total.index[total <= 0]):
        raise InputError(
            f"No bus has {shift_key} in zone {', '.join(empty)}. "
            "Use the flat shift key, or merge that zone with another."
        )
    return pd.get_dummies(buses["zone"])[total.index].mul(weight, axis="index") / total


def _branch_flows(island: Grid, shift_key: str) -> pd.DataFrame:
    """Branches by zones: the flow when a zone sends 1 MW to the island's first zone.

    B angle = injection,  B = K' diag(1/x) K,  flow = diag(1/x) K angle
    """
    keys = shift_keys(island.buses, shift_key)
    injection = keys.sub(keys.iloc[:, 0], axis="index").to_numpy(float)
    incidence = _incidence(island)
    flow_per_angle = sparse.diags_array(1 / island.branches["reactance"].to_numpy()) @ incidence
    try:
        angles = splu((incidence.T @ flow_per_angle)[1:, 1:].tocsc()).solve(injection[1:])
    except RuntimeError:
        raise InputError("The grid's reactances cancel out. Check the negative ones.") from None
    return pd.DataFrame(flow_per_angle[:, 1:] @ angles, island.branches.index, keys.columns)


def _check(grid: Grid, island: pd.Series) -> None:
    reactance = grid.branches["reactance"]
    if len(bad := grid.branches[(reactance == 0) | ~np.isfinite(reactance)]):
        raise InputError(
            f"{len(bad)} branches have no reactance, such as the one from bus "
            f"{bad['bus0'].iloc[0]} to bus {bad['bus1'].iloc[0]}. Give each a reactance."
        )
    for zone, numbers in island.groupby(grid.buses["zone"]):
        if len(cut_off := numbers.index[numbers != numbers.mode().iloc[0]]):
            raise InputError(
                f"No AC path joins bus {cut_off[0]} to the rest of zone {zone}. Give each "
                "synchronous island zones of its own, or remove the buses that are cut off."
            )


def reduce_grid(grid: Grid, *, shift_key: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The corridors (`from_zone`, `to_zone`, `rating`) and their PTDFs, a column per zone.

    A corridor is all branches between two zones. Each island's first zone is its slack.
    """
    grid = Grid(grid.buses, grid.branches.reset_index(drop=True))
    island = islands(grid)
    _check(grid, island)
    zones = pd.Index(grid.buses["zone"].unique())
    start, end = (
        zones.get_indexer(grid.branches[bus].map(grid.buses["zone"])) for bus in ("bus0", "bus1")
    )
    if (start == end).all():
        raise InputError("No branch joins two zones. Assign the buses to at least two zones.")
    parts = [grid.only(buses) for buses in island.groupby(island).groups.values()]
    flows = pd.concat(_branch_flows(p, shift_key) for p in parts if p.buses["zone"].nunique() > 1)
    flows = flows.reindex(index=grid.branches.index, columns=zones).fillna(0.0)

    ties = start != end
    pair = [np.minimum(start, end)[ties], np.maximum(start, end)[ties]]
    ptdf = flows.mul(np.sign(end - start), axis="index")[ties].groupby(pair).sum()
    first, second = (zones[ptdf.index.get_level_values(level)] for level in (0, 1))
    names = pd.Index(first + " to " + second, name="corridor")
    rating = grid.branches.loc[ties, "rating"].groupby(pair).sum().to_numpy()
    corridors = pd.DataFrame({"from_zone": first, "to_zone": second, "rating": rating}, names)
    return corridors, ptdf.set_axis(names)


def round_ptdf(ptdf: pd.DataFrame, corridors: pd.DataFrame, *, decimals: int = 6) -> pd.DataFrame:
    """Round so that the rows still conserve power exactly.

    Zone balances and PTDF rows are partly redundant equations, which plain rounding would make
    contradict each other. The corridors of a spanning tree take up the rounding error.
    """
    start, end = (ptdf.columns.get_indexer(corridors[side]) for side in ("from_zone", "to_zone"))
    size = len(ptdf.columns)
    numbered = sparse.coo_array((np.arange(1, len(ptdf) + 1), (start, end)), shape=(size, size))
    tree = minimum_spanning_tree(numbered.toarray()).data.astype(int) - 1
    ends = exports(ptdf.columns, corridors)
    rounded = ptdf.round(decimals).to_numpy(copy=True)
    error = ends @ (ptdf.to_numpy() - rounded)
    rounded[tree] += np.linalg.lstsq(ends[:, tree], error)[0]
    return pd.DataFrame(rounded.round(decimals) + 0.0, ptdf.index, ptdf.columns)


def nodal_ptdf(grid: Grid) -> pd.DataFrame:
    """Branches by buses, with the first bus of each island as its slack."""
    grid, island = Grid(grid.buses.assign(zone=grid.buses.index), grid.branches), islands(grid)
    _check(grid, island)
    parts = [grid.only(buses) for buses in island.groupby(island).groups.values()]
    flows = [_branch_flows(part, "flat") for part in parts if len(part.branches)]
    table = pd.concat(flows) if flows else pd.DataFrame()
    return table.reindex(index=grid.branches.index, columns=grid.buses.index).fillna(0.0).round(12)

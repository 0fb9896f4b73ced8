"""Whether the PTDF fits the corridors and conserves power."""

import numpy as np
import pandas as pd

from reserveflow.reading.problems import quoted
from reserveflow.system.checks import Findings, flag
from reserveflow.system.checks.series import columns_of
from reserveflow.system.tables import System, exports

TOLERANCE = 0.005
"""MW per MW. It lets through a PTDF that is rounded to three decimals."""


def islands(zones: pd.Index, corridors: pd.DataFrame) -> np.ndarray:
    """A label per zone, shared by the zones that `corridors` connect."""
    labels = np.arange(len(zones))
    ends = (zones.get_indexer(corridors[side]) for side in ("from_zone", "to_zone"))
    for start, end in zip(*ends, strict=True):
        labels[labels == labels[end]] = labels[start]
    return labels


def _leaks(left: np.ndarray, island: np.ndarray) -> np.ndarray:
    """How far each column of `left` is from the usual one of its island, which is the slack."""
    table = pd.DataFrame(left.T)
    return (table - table.groupby(island).transform("median")).abs().to_numpy().T


def _conservation(system: System) -> Findings:
    """(I - exports @ PTDF)[:, z] = slack, the same for every zone z of an island

    That must hold on the network of the corridors that have a row. Where the rows are only a
    part of a grid's PTDF, it is enough that it holds for the sum over zones that the other AC
    corridors join, as these carry the rest.
    """
    zones, ptdf = system.zones.index, system.ptdf[system.zones.index]
    ac = system.corridors[system.corridors["type"] == "AC"]
    rows, free = ac.loc[ptdf.index], ac.drop(ptdf.index)
    left = np.eye(len(zones)) - exports(zones, rows) @ ptdf.to_numpy()
    grids = islands(zones, ac)
    own = _leaks(left, islands(zones, rows))
    joined = _leaks(pd.DataFrame(left).groupby(islands(zones, free)).sum().to_numpy(), grids)
    for grid in np.unique(grids):
        leak = own * (grids == grid)
        if min(leak.max(), joined[:, grids == grid].max()) > TOLERANCE:
            at, source = np.unravel_index(leak.argmax(), leak.shape)
            yield (
                "ptdf",
                f"power is not conserved: of 1 MW fed in at {quoted(zones[source])}, "
                f"{leak.max():.3g} MW appear or vanish at {quoted(zones[at])}. Check the rows of "
                "the corridors there: positive from from_zone to to_zone, one slack for all "
                "rows of a grid, and at least three decimals.",
            )


def ptdf_fits(system: System) -> Findings:
    """Rows are AC corridors and columns are zones. If so, power is conserved."""
    ptdf, corridors, zones = system.ptdf, system.corridors, system.zones.index
    if ptdf.index.empty:
        return
    names = ptdf.index.to_series()
    direct = corridors.index[corridors["type"] == "DC"]
    found = [
        *flag("ptdf", names.duplicated(), "the corridor has two rows. Keep one."),
        *flag("ptdf", ~names.isin(corridors.index), "not in corridors.csv. Correct the name."),
        *flag("ptdf", names.isin(direct), "a DC corridor has no PTDF. Delete the row."),
        *columns_of("ptdf", ptdf, zones, "a zone of zones.csv", every=True),
        *flag("ptdf", (ptdf.abs() > 2).any(axis="columns"), "use MW per MW, not percent."),
    ]
    yield from found
    ac = corridors[corridors["type"] == "AC"]
    sound = (
        zones.is_unique
        and corridors.index.is_unique
        and names.isin(ac.index).all()
        and ac[["from_zone", "to_zone"]].isin(list(zones)).all(axis=None)
    )
    if sound and not found and ptdf.notna().all(axis=None):
        yield from _conservation(system)


def ptdf_filled(system: System) -> Findings:
    yield from flag("ptdf", system.ptdf.isna().any(axis="columns"), "a value is empty. Fill it in.")

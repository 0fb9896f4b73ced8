"""A user's grid with a zone for each bus, and the system tables that it gives."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.inputs.grid.matpower import read_matpower
from reserveflow.inputs.grid.ptdf import Grid, reduce_grid, round_ptdf
from reserveflow.reading import read_table
from reserveflow.reading.problems import first_few

logger = logging.getLogger(__name__)

UNLIMITED_MW = 1e6


def read_case(path: Path, year: int | None = None) -> tuple[Grid, str]:
    """The grid, and the column of its buses that holds their zone unless told otherwise."""
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path.")
    if path.is_file() and path.suffix.lower() in (".m", ".mat"):
        if year is not None:
            raise InputError("A MATPOWER case has no build years. Leave out --year.")
        return read_matpower(path), "area"
    if path.is_dir() or path.suffix == ".nc":
        from reserveflow.inputs.grid.pypsa_network import (
            read_pypsa,  # PyPSA takes seconds to import
        )

        return read_pypsa(path, year), "country"
    raise InputError(
        f"{path} is neither a MATPOWER case (.m, .mat) nor a PyPSA network (.nc, or a folder)."
    )


def zones_from_file(path: Path) -> pd.Series:
    """The zone of each bus, from a table with the columns `bus` and `zone`."""
    table = read_table(path, text=["bus", "zone"]).drop_duplicates(["bus", "zone"])
    if len(twice := table.loc[table["bus"].duplicated(), "bus"]):
        raise InputError(f"{path} gives two zones to bus {first_few(twice)}. Keep one.")
    return table.set_index("bus")["zone"]


def zones_from_column(grid: Grid, column: str) -> pd.Series:
    """The zone of each bus, from the case itself."""
    if column not in grid.buses:
        raise InputError(
            f"The case's buses have no column `{column}`. Name another with --zone-column, "
            "or give a table of `bus` and `zone` with --zones."
        )
    return grid.buses[column].dropna().astype("str").loc[lambda zone: zone != ""]


def with_zones(grid: Grid, zones: pd.Series) -> Grid:
    """The grid in `zones`. A bus without any branch is left out, unless it is a whole zone."""
    buses = grid.buses.assign(zone=zones.reindex(grid.buses.index))
    connected = buses.index.isin(pd.concat([grid.branches["bus0"], grid.branches["bus1"]]))
    if len(missing := buses.index[connected & buses["zone"].isna()]):
        raise InputError(
            f"Bus {first_few(missing)} has no zone. List every bus in a table of `bus` and `zone`, "
            "and give it with --zones."
        )
    whole_zone = buses["zone"].notna() & ~buses["zone"].duplicated(keep=False)
    if len(left_out := buses.index[~connected & ~whole_zone]):
        logger.warning("Left out bus %s: no AC branch ends there.", first_few(left_out))
    if len(unknown := zones.index.difference(buses.index)):
        logger.warning("Ignored the zone of bus %s: not an AC bus in service.", first_few(unknown))
    return Grid(buses.drop(index=left_out), grid.branches)


def system_tables(grid: Grid, *, shift_key: str, rating_share: float) -> dict[str, pd.DataFrame]:
    """`corridors` and `ptdf`, laid out as system tables. NTCs are a share of summed ratings."""
    corridors, ptdf = reduce_grid(grid, shift_key=shift_key)
    ntc = (corridors.pop("rating") * rating_share).round(3)
    if len(unrated := ntc.index[np.isinf(ntc)]):
        logger.warning(
            "Corridor %s has a branch without a rating: its NTC is 1e6.", first_few(unrated)
        )
    if len(closed := ntc.index[ntc == 0]):
        logger.warning(
            "Corridor %s has an NTC of 0, which blocks its grid. Edit it.", first_few(closed)
        )
    ntc = ntc.replace(np.inf, UNLIMITED_MW)
    return {
        "corridors": corridors.assign(type="AC", ntc_forward=ntc, ntc_backward=ntc),
        "ptdf": round_ptdf(ptdf, corridors),
    }

"""MATPOWER cases, as text (.m) or saved by MATLAB (.mat)."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import loadmat
from scipy.io.matlab import MatReadError

from reserveflow.errors import InputError
from reserveflow.inputs.grid.ptdf import Grid

_COLUMNS = {  # positions in case format 2
    "bus": {"bus": 0, "type": 1, "load": 2, "area": 6, "zone": 10},
    "gen": {"bus": 0, "status": 7, "p_max": 8},
    "branch": {"bus0": 0, "bus1": 1, "x": 3, "rating": 5, "tap": 8, "status": 10},
}
_ISOLATED = 4
_SAVE_AGAIN = "Load it in MATPOWER and write it again with savecase."


def _text_matrices(path: Path) -> dict[str, np.ndarray]:
    text = path.read_text(encoding="latin-1")
    text = re.sub(r"(?ms)^\s*%\{\s*$.*?^\s*%\}\s*$", "", text)
    text = re.sub(r"\.\.\..*\n", " ", re.sub(r"%.*", "", text))
    if re.search(r"\.(bus|gen|branch)\s*\([^=\n]*\)\s*=(?!=)", text):
        raise InputError(f"{path} changes its tables with MATLAB code. {_SAVE_AGAIN}")
    matrices = {}
    for name, body in re.findall(r"\b(bus|gen|branch)\s*=\s*\[(.*?)\]", text, flags=re.DOTALL):
        rows = [row.replace(",", " ").split() for row in re.split(r"[;\n]", body)]
        try:
            matrices[name] = np.array([row for row in rows if row], dtype=float)
        except ValueError:
            raise InputError(
                f"{path}: `{name}` must be rows of plain numbers, all equally long. {_SAVE_AGAIN}"
            ) from None
    return matrices


def _saved_matrices(path: Path) -> dict[str, np.ndarray]:
    try:
        content = loadmat(path, simplify_cells=True)
    except (MatReadError, NotImplementedError, ValueError, OSError, IndexError):
        raise InputError(
            f"{path} is not a MATLAB file of version 7 or older. {_SAVE_AGAIN}"
        ) from None
    case = next((v for v in content.values() if isinstance(v, dict) and "bus" in v), content)
    return {name: np.asarray(case[name], dtype=float) for name in _COLUMNS if name in case}


def _table(matrices: dict[str, np.ndarray], name: str, *, path: Path) -> pd.DataFrame:
    columns = _COLUMNS[name]
    needed = max(columns.values()) + 1
    matrix = np.atleast_2d(matrices.get(name, []))
    if name == "gen" and not matrix.size:
        matrix = np.empty((0, needed))
    if matrix.shape[1] < needed:
        raise InputError(f"{path} has no `mpc.{name}` of at least {needed} columns. {_SAVE_AGAIN}")
    table = pd.DataFrame({column: matrix[:, position] for column, position in columns.items()})
    if table.isna().any(axis=None):
        raise InputError(f"{path}: `mpc.{name}` holds NaN. Replace it with a number.")
    for column in table.columns.intersection(["bus", "bus0", "bus1", "area", "zone"]):
        table[column] = table[column].map("{:.0f}".format).astype("str")
    return table


def read_matpower(path: Path) -> Grid:
    """What is in service. Buses also have the case's `area` and `zone`; a rating of 0 is none."""
    matrices = _saved_matrices(path) if path.suffix.lower() == ".mat" else _text_matrices(path)
    buses, generators, branches = (_table(matrices, name, path=path) for name in _COLUMNS)
    if len(twice := buses.loc[buses["bus"].duplicated(), "bus"]):
        raise InputError(f"{path} lists bus {twice.iloc[0]} twice. Keep one.")
    named = {*generators["bus"], *branches["bus0"], *branches["bus1"]}
    if unknown := sorted(named - set(buses["bus"])):
        raise InputError(f"{path} connects to bus {unknown[0]}, which `mpc.bus` lacks. Add it.")

    buses = buses.set_index("bus")
    running = generators[generators["status"] > 0].groupby("bus")["p_max"].sum()
    buses["generation"] = running.reindex(buses.index, fill_value=0.0)
    branches["reactance"] = branches["x"] * branches["tap"].replace(0.0, 1.0)
    branches["rating"] = branches["rating"].replace(0.0, np.inf)
    grid = Grid(
        buses=buses[["area", "zone", "generation", "load"]],
        branches=branches.loc[branches["status"] != 0, ["bus0", "bus1", "reactance", "rating"]],
    )
    return grid.only(buses.index[buses["type"] != _ISOLATED])

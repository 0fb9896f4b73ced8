"""`solver.extra_functionality`: loading and calling it, and who bears the costs that it adds."""

import runpy
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

from reserveflow.config.common import Solver
from reserveflow.errors import InputError
from reserveflow.market.model.in_linopy import DIMS, as_table
from reserveflow.market.model.positions import Positions
from reserveflow.solver.problem import Floats

NAME = "extra_functionality"
_KEY = f"Config key `solver.{NAME}`"
Function = Callable[..., object]


@contextmanager
def _explained(file: str, remedy: str) -> Iterator[None]:
    """Turn an error in the user's code into a short one that names its line."""
    try:
        yield
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        place = f"{file}, line {lines[-1]}" if lines else file
        raise InputError(f"{_KEY}: {place}: {type(error).__name__}: {error}. {remedy}") from error


def load_function(settings: Solver) -> Function | None:
    file = settings.extra_functionality
    if not isinstance(file, str):
        return file
    if not Path(file).is_file():
        raise InputError(f"{_KEY}: there is no file {file}. Give the path of a Python file.")
    with _explained(file, "Mend the file."):
        function = runpy.run_path(file).get(NAME)
    if not callable(function):
        raise InputError(f"{_KEY}: {file} lacks the function. Add `def {NAME}(n, snapshots):`.")
    return function


def call_function(
    function: Function, n: pypsa.Network, snapshots: pd.Index, ours: Positions
) -> None:
    """It may add any linear constraint or cost, and must leave what the results are read from."""
    model, file = n.model, getattr(getattr(function, "__code__", None), "co_filename", NAME)
    remedy = (
        f"It is called as {NAME}(n, snapshots) in every case, also in one without reserve "
        "variables: see docs/own-constraints.md."
    )
    with _explained(file, remedy):
        function(n, snapshots)
    priced = {name: ours.constraints[name] for name in ours.priced_names}
    for own, now in ((ours.variables, model.variables), (priced, model.constraints)):
        for name, table in own.items():
            if name not in now or not np.array_equal(as_table(now[name].labels), table):
                raise InputError(
                    f"{_KEY}: it removes {name}, from which results are read. Keep it."
                )
    special = len(model.variables.sos) + len(model.variables.semi_continuous)
    if model.is_quadratic or model.sense != "min" or special or len(model.constraints.indicator):
        raise InputError(
            f"{_KEY}: the model must minimise a linear objective under linear constraints. "
            "Write squares as steps, and conditions with integer variables."
        )


def _zones_of(n: pypsa.Network, component: str, names: pd.Index) -> pd.DataFrame:
    """Names x zones: where each lies, half at each end for a link, and nowhere if it is unknown."""
    zones = n.buses.index
    ends = {
        "Generator": [n.generators["bus"]],
        "StorageUnit": [n.storage_units["bus"]],
        "Link": [n.links["bus0"], n.links["bus1"]],
        "Bus": [zones.to_series()],
    }.get(component, [])
    found = (end.reindex(names).to_numpy(object)[:, None] == zones.to_numpy() for end in ends)
    return pd.DataFrame(sum(found, 0.0) / max(len(ends), 1), names, zones)


def cost_by_zone(n: pypsa.Network, spent: Floats, mean_load: pd.Series) -> Floats:
    """Snapshots x zones, from the amount `spent` on each label.

    What names no zone is shared by the load, and what names no snapshot evenly.
    """
    placed, in_all = np.zeros((len(n.snapshots), len(n.buses))), np.zeros(len(n.snapshots))
    for name, variable in n.model.variables.items():
        amount = variable.labels.copy(
            data=np.append(spent, 0.0)[variable.labels.clip(max=len(spent))]
        )
        if "snapshot" not in amount.dims or not amount.any():
            continue
        amount = amount.reindex(snapshot=n.snapshots, fill_value=0.0)
        in_all += amount.sum([dim for dim in amount.dims if dim != "snapshot"]).to_numpy()
        if "name" in amount.dims:
            table = as_table(amount.sum([dim for dim in amount.dims if dim not in DIMS]))
            placed += (table @ _zones_of(n, name.partition("-")[0], table.columns)).to_numpy()
    in_all += (spent.sum() - in_all.sum()) / len(in_all)
    load = mean_load[n.buses.index].to_numpy() + 1e-9
    return placed + np.outer(in_all - placed.sum(axis=1), load / load.sum())

"""System tables as a folder of CSV files."""

from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.output import TIME_FORMAT, atomic
from reserveflow.system.tables import LAYOUTS, System, make_system


def write_system(system: System, folder: str | Path) -> None:
    """Write the tables that have content as clean CSV, replacing `folder`."""
    tables = {name: getattr(system, name) for name in LAYOUTS}
    tables |= {n: getattr(system, n) for n in ("ptdf", "load", "availability", "inflow")}
    tables |= {f"inflow_{name}": table for name, table in system.hydrologies.items()}
    tables["hourly_requirements"] = system.hourly_requirements
    with atomic(folder) as scratch:
        scratch.mkdir()
        for name, table in tables.items():
            if not table.empty or (name in LAYOUTS and LAYOUTS[name].required):
                table.to_csv(
                    scratch / f"{name}.csv", index=bool(table.index.name), date_format=TIME_FORMAT
                )


def read_system(folder: str | Path, options: Reading | None = None) -> System:
    """Read a folder that `write_system` wrote."""
    tables = {}
    for file in sorted(Path(folder).glob("*.csv")):
        if file.stem in LAYOUTS:
            tables[file.stem] = pd.read_csv(file, dtype=str, keep_default_na=False, na_values=[""])
        elif file.stem == "ptdf":
            tables["ptdf"] = pd.read_csv(file, index_col=0, keep_default_na=False)
        elif file.stem.startswith(("load", "availability", "inflow", "hourly_requirements")):
            table = pd.read_csv(file, index_col=0)
            tables[file.stem] = table.set_axis(pd.to_datetime(table.index, format=TIME_FORMAT))
    others = {n[7:]: tables.pop(n) for n in list(tables) if n.startswith("inflow_")}
    return make_system(hydrologies=others, **tables)

"""A real hour of JAO's Core domain, with ALEGrO between its two hubs."""

import shutil

import pandas as pd

from reserveflow.system.io import read_system, write_system
from tests.small import system

HUBS = ["ALBE", "ALDE"]


def published(samples):
    """The file of the domain, and the net positions at which the market cleared."""
    folder = samples / "richard-weinhold/FBDomainViewer/data/tmp"
    return folder / "domain_mcp.csv", pd.read_csv(folder / "mcp.csv", index_col=0).iloc[:, 0]


def core_system(folder, domain, units, load):
    """Read from `folder` with the file `domain` as it is. Only ALEGrO's NTC can bind."""
    others = load.index.drop("DE")
    lines = pd.DataFrame({"from_zone": others, "to_zone": "DE", "type": "AC", "ntc": 1e5}, others)
    cable = {"from_zone": "DE", "to_zone": "BE", "type": "DC", "ntc": 1000}
    cable |= {"from_hub": "ALDE", "to_hub": "ALBE"}
    corridors = pd.concat([lines, pd.DataFrame([cable], ["ALEGrO"])])
    corridors["ntc_forward"] = corridors["ntc_backward"] = corridors.pop("ntc")
    grid = system(units, load.to_dict(), corridors=corridors)
    grid.zones["grid"] = "Core"
    write_system(grid, folder)
    load.to_frame("2022-09-17T22:00Z").T.to_csv(folder / "load.csv", index_label="time")
    shutil.copyfile(domain, folder / "domain.csv")
    return read_system(folder)

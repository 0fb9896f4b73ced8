"""A saved network as an analyst reads it: each zone's generation by carrier, trade and reserve."""

import json
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd

from reserveflow.market.results.schedule import Schedule, read_schedule


@dataclass(frozen=True)
class Dispatch:
    """MW in each step. Generation, imports and shedding add up to the load and the losses."""

    schedule: Schedule
    zones: pd.DataFrame
    """`country` and `area`."""
    providers: pd.DataFrame
    """The `zone` and `carrier` of units, storage and neighbours."""
    corridors: pd.DataFrame
    """`from_zone` and `to_zone`."""
    flexible: pd.DataFrame
    """What each flexible load would take at a low price."""

    def _inside(self, table: pd.DataFrame, zones: list[str]) -> pd.DataFrame:
        return table.loc[:, self.providers["zone"][table.columns].isin(zones).to_numpy()]

    def generation(self, zones: list[str]) -> pd.DataFrame:
        """By carrier. Charging and flexible load are negative."""
        s = self.schedule
        made = s["output"] - self.flexible.reindex_like(s["output"]).fillna(0.0)
        made = pd.concat([made, s["discharge"] - s["charge"]], axis="columns", sort=False)
        made = self._inside(made, zones)
        return made.T.groupby(self.providers["carrier"], sort=False).sum().T

    def load(self, zones: list[str]) -> pd.Series:
        flexible = self._inside(self.flexible, zones)
        return self.schedule["load"][zones].sum(axis="columns") - flexible.sum(axis="columns")

    def imports(self, zones: list[str]) -> pd.DataFrame:
        """By corridor and by neighbour outside the system. Exports are negative."""
        starts, ends = (self.corridors[end].isin(zones) for end in ("from_zone", "to_zone"))
        sign = (ends * 1.0 - starts)[starts != ends]
        parts = [
            self.schedule["flow"][sign.index] * sign,
            self._inside(self.schedule["trade"], zones),
        ]
        return pd.concat(parts, axis="columns", sort=False)

    def reserve(self, zones: list[str]) -> pd.DataFrame:
        """By service, on the zones' own units and storage."""
        s = self.schedule
        held = {
            key: sum(
                self._inside(s[f"{kind}_{key}"], zones).sum(axis="columns")
                for kind in ("reserve", "storage_reserve")
            )
            for key in s.services
        }
        return pd.DataFrame(held, s.times)


def read_dispatch(path: str | Path) -> Dispatch:
    schedule = read_schedule(path)
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)

        def static(component: str, **columns: str) -> pd.DataFrame:
            """PyPSA leaves out a component without rows."""
            if f"{component}_i" not in file.variables:
                return pd.DataFrame(columns=list(columns), dtype="str")
            values = {ours: file[f"{component}_{name}"][:] for ours, name in columns.items()}
            return pd.DataFrame(values, file[f"{component}_i"][:])

        flexible = pd.DataFrame(index=schedule.times)
        if names := json.loads(file.meta)["reserveflow"].get("flexible"):
            key, size = "generators_t_p_max_pu", static("generators", mw="p_nom")["mw"][names]
            flexible = pd.DataFrame(np.ones((len(flexible), len(names))), flexible.index, names)
            if key in file.variables:
                flexible.update(pd.DataFrame(file[key][:], flexible.index, file[f"{key}_i"][:]))
            flexible *= size
        kinds = [static(c, zone="bus", carrier="carrier") for c in ("generators", "storage_units")]
        return Dispatch(
            schedule,
            zones=static("buses", country="country", area="area"),
            providers=pd.concat(kinds),
            corridors=static("links", from_zone="bus0", to_zone="bus1"),
            flexible=flexible,
        )

"""The load relief step: one case's shedding in some countries is subtracted from all loads."""

from dataclasses import dataclass, fields
from pathlib import Path

import pandas as pd

from reserveflow.market.results.schedule import read_schedule
from reserveflow.system.tables import System

Response = tuple[str | Path, list[str]]
"""The network whose load shedding counts as load relief, and in which countries."""


@dataclass(repr=False, kw_only=True)
class _Responded(System):
    """What is shared out by the mean load keeps the shares that it had before the response."""

    mean_before: pd.Series

    @property
    def mean_load(self) -> pd.Series:
        return self.mean_before


def after_response(system: System, network: str | Path, countries: list[str]) -> System:
    """`system` with the load that the solved `network` shed in `countries` taken out."""
    zones = system.zones.index[system.zones["country"].isin(countries)]
    shed = read_schedule(network, "shed")["shed"][zones]
    tables = {field.name: getattr(system, field.name) for field in fields(System)}
    tables["load"] = system.load - shed.reindex_like(system.load).fillna(0.0)
    return _Responded(**tables, mean_before=system.mean_load)

"""The demand-response step: one case's shedding in some countries is subtracted from all loads."""

from dataclasses import replace
from pathlib import Path

from reserveflow.market.schedule import read_schedule
from reserveflow.system.tables import System

Response = tuple[str | Path, list[str]]
"""The network whose load shedding counts as demand response, and in which countries."""


def after_response(system: System, network: str | Path, countries: list[str]) -> System:
    """`system` with the load that the solved `network` shed in `countries` taken out."""
    zones = system.zones.index[system.zones["country"].isin(countries)]
    shed = read_schedule(network, "shed")["shed"][zones]
    return replace(system, load=system.load - shed.reindex_like(system.load).fillna(0.0))

"""The plan's market nodes as bidding zones: only NOS0 is split, into NO1, NO2 and NO5."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from reserveflow.inputs.common.tables import added_zones, in_shares, read_data
from reserveflow.inputs.series.build import read_zones
from reserveflow.inputs.thesis.build import Year
from reserveflow.inputs.tyndp.figures import Figures
from reserveflow.system.tables import sum_by

SOUTHERN_OUTPUT = {"NO1": 16.3, "NO2": 49.9, "NO5": 31.7}
"""TWh of hydro in 2018, from the ODIN model's statistics. It splits the node's inflow."""
_FLAT_OUT = 0.99


@dataclass(frozen=True)
class Zoning:
    """A year's series and the plan's figures by bidding zone."""

    year: Year
    figures: Figures
    added: Sequence[str]

    @cached_property
    def zones(self) -> pd.DataFrame:
        """Each is an area, since ERAA sets requirements by node."""
        table = pd.concat([read_data("backtest/zones"), added_zones(self.added)]).set_index("zone")
        return table.assign(area=table.index)

    @cached_property
    def _zone_of(self) -> pd.Series:
        """The bidding zone of each zone that the series have."""
        fine = read_zones(self.added)
        return fine["area"].mask(fine["country"] == "DE", "DE")

    @property
    def hours(self) -> pd.DatetimeIndex:
        return self.year.load_shares.index

    @cached_property
    def load_shares(self) -> pd.DataFrame:
        """The share of its node's annual demand that falls in each zone and hour."""
        shares = sum_by(self.year.load_shares, self._zone_of, self.zones.index)
        return shares / shares.sum().groupby(self.zones["node"]).transform("sum")

    @property
    def inflow_shares(self) -> pd.Series:
        weights = pd.Series(SOUTHERN_OUTPUT).reindex(self.zones.index, fill_value=1.0)
        return in_shares(weights, self.zones["node"])

    def factors(self, zone: str, carrier: str) -> pd.Series:
        parts = self._zone_of.index[self._zone_of == zone]
        return self.year.capacity_factors[parts + f" {carrier}"].mean(axis="columns")

    def shares(self, technology: str) -> pd.Series:
        """Each zone's share of its node: by today's sites for hydro and wind, else by load."""
        weights = self.load_shares.sum()
        if technology in ("hydro", "onwind", "offwind"):
            sites = read_data("europe/siting").query(
                f"node == 'NOS0' and carrier == '{technology}'"
            )
            sited = sites["share"].groupby(sites["zone"].map(self._zone_of)).sum()
            weights.update(sited.reindex(list(SOUTHERN_OUTPUT), fill_value=0.0))
        return in_shares(weights, self.zones["node"])

    def planned_mean(self, rows: pd.DataFrame, carrier: str) -> pd.Series:
        """By country, the mean factor at which `rows` make what they do in the plan."""
        mw = rows.groupby("country")["mw"].sum()
        return (1e6 * self.figures.twh(carrier) / len(self.hours) / mw).clip(upper=_FLAT_OUT)

    def spread(self, table: pd.DataFrame) -> pd.DataFrame:
        """Rows by `node` as rows by `zone`, with their `mw` shared out."""
        rows = table.merge(self.zones[["node", "country"]].reset_index())
        kinds = rows["technology"] if "technology" in rows else pd.Series("load", rows.index)
        shares = {kind: self.shares(kind) for kind in kinds.unique()}
        rows["mw"] *= [shares[k][zone] for k, zone in zip(kinds, rows["zone"], strict=True)]
        return rows[rows["mw"] > 0]

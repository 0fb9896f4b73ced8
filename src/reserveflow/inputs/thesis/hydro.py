"""Reservoirs and their inflow.

A node's reservoir and inflow are split over its zones by turbine capacity, as in the thesis,
so all its turbines need the same number of hours to pass their inflow.
"""

import pandas as pd

from reserveflow.inputs.common.tables import in_shares, read_data


def build_reservoirs(*, units: pd.DataFrame, zones: pd.DataFrame) -> pd.DataFrame:
    """A reservoir for each hydro unit, with its `node` and its `share` of that node."""
    hydro = units[units["carrier"] == "hydro"].join(zones[["node", "country"]], on="zone")
    share = in_shares(hydro["p_max"], hydro["node"])
    gwh = hydro["node"].map(read_data("europe/reservoirs", index="node")["gwh"])
    storable = read_data("europe/countries", index="country")["storable_share"]
    return hydro[["zone", "node", "country", "p_max"]].assign(
        share=share,
        capacity=(1e3 * gwh * share).round(),
        storable_share=hydro["country"].map(storable),
    )


def build_inflow(
    reservoirs: pd.DataFrame, *, node_inflow: pd.DataFrame, capacity_factors: pd.DataFrame
) -> pd.DataFrame:
    """MW into each reservoir. A node without an inflow series follows its measured generation."""
    columns = {
        row.Index: node_inflow[row.node] * row.share
        if row.node in node_inflow
        else capacity_factors[f"{row.zone} hydro"] * row.p_max
        for row in reservoirs.itertuples()
    }
    return pd.DataFrame(columns).round(3)


def build_past_inflow(reservoirs: pd.DataFrame, by_node: pd.DataFrame) -> pd.DataFrame:
    """By year and week. A node without a record has its monthly mean in every year."""
    weeks = by_node.index.get_level_values("week")
    month = (pd.Timestamp("2001-01-04") + pd.to_timedelta(weeks - 1, unit="W")).month
    means = read_data("run_of_river", index="month").loc[month].set_axis(by_node.index)
    others = reservoirs[~reservoirs["node"].isin(by_node.columns)]
    factors = pd.DataFrame({f"{row.zone} hydro": means[row.country] for row in others.itertuples()})
    return build_inflow(reservoirs, node_inflow=by_node, capacity_factors=factors)

"""Checks of energy: zones, corridors, reservoirs and storage."""

import numpy as np
import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit import grid
from reserveflow.studies.procurement.audit.saved import Evidence, add_up


def _exports(e: Evidence, flow: pd.DataFrame) -> pd.DataFrame:
    ends, zones = e.system.corridors.loc[flow.columns], e.system.zones.index
    return add_up(flow, ends["from_zone"], zones) - add_up(flow, ends["to_zone"], zones)


def energy_balance(e: Evidence) -> float:
    zones = e.system.zones.index
    shed = e.saved.shed(zones)
    made = add_up(e.units("p"), e.system.units["zone"], zones)
    made += add_up(e.stores("p_dispatch") - e.stores("p_store"), e.system.storage["zone"], zones)
    made += add_up(e.neighbours(), e.system.neighbours["zone"], zones) - e.losses()
    return worst(
        abs(made + shed - e.load - _exports(e, e.links("p0"))),
        abs(e.saved("loads", "p_set", zones) - e.load),
        -shed,
        shed - e.load.clip(lower=0),
    )


def trade(e: Evidence) -> float:
    """Each neighbour keeps within its limits around its fixed flow."""
    table = e.system.neighbours
    beyond = e.neighbours() - e.hourly(table["price"] * 0, e.system.trade)
    return worst(beyond - table["import_max"], -beyond - table["export_max"])


def losses(e: Evidence) -> float:
    """Each end covers half of a link's loss. Only a price of zero or less can make it more."""
    links, zones = e.system.corridors, e.system.zones.index
    half = e.links("p0").abs() * links["loss"] * (links["type"] == "DC") / 2
    extra = e.losses() - sum(add_up(half, links[end], zones) for end in ("from_zone", "to_zone"))
    paid_for = (e.saved("buses", "marginal_price", zones) > 0).all(axis="columns")
    return worst(-extra, extra[paid_for])


def ptdf_flows(e: Evidence) -> float:
    """Beyond what the table's own rounding explains, which is at most half its last digit."""
    ptdf, flow = e.system.ptdf, e.links("p0")
    exports = _exports(e, flow.loc[:, e.system.corridors["type"] == "AC"])[ptdf.columns]
    digits = next((d for d in range(2, 13) if np.allclose(ptdf, ptdf.round(d), 0, 1e-13)), 12)
    rounding = 0.5 * 10.0**-digits * len(ptdf) * exports.abs().sum(axis="columns")
    error = flow[ptdf.index] - exports @ ptdf.T
    for steps, out in grid.by_outage(e):
        error.loc[steps] -= error.loc[steps, out] @ grid.rerouted(e, out)
    return worst(abs(error).sub(rounding, axis="index"))


def storage(e: Evidence) -> float:
    """Energy balance, power limits, the energy behind reserve, and the level left for tomorrow."""
    stores, operation = e.system.storage, e.settings["operation"]
    stores = stores.assign(capacity=stores["capacity"].where(stores["p_max"] > 0, 0.0))
    stored, out, into = (e.stores(a) for a in ("state_of_charge", "p_dispatch", "p_store"))
    up, down = e.reserve("stores", "up"), e.reserve("stores", "down")
    one_way, hours = np.sqrt(stores["efficiency"]), operation["storage_backing"]
    target = operation["storage_level"] * stores["capacity"]
    before = e.previous(stored, target, "stored")
    hour = stored.index.floor("h")
    ends = before.groupby(hour).transform("first"), stored.groupby(hour).transform("last")
    levels = (before, stored, *ends)
    carried = (stores["capacity"] > 24 * stores["p_max"]) & operation["carry_storage"]
    refilled = (target - stored[e.hour_of_day == 24 - e.step]).loc[:, ~carried]
    returned = abs(stored[e.first.shift(-1, fill_value=True)] - target).loc[:, carried]
    return worst(
        abs(stored - before - e.step * (into * one_way - out / one_way)),
        *(-flow for flow in (out, into)),
        *(flow - stores["p_max"] for flow in (out + into, up + out - into, down - out + into)),
        e.step * out / one_way - before,
        e.step * into * one_way + before - stores["capacity"],
        *(up * hours / one_way - level for level in levels),
        *(level + down * hours * one_way - stores["capacity"] for level in levels),
        refilled if operation["look_ahead"] == 0 else 0.0,
        returned,
    )

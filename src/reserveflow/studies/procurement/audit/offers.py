"""Checks of who holds reserve: within its prequalified share and its offers, at their prices."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit.blocks import blocks_of
from reserveflow.studies.procurement.audit.saved import HOUR, Evidence, service

_CLOSED = {"share": 0.0, "price": None, "last_price": None, "standstill": False}
_RISES = (0, 0.25, 0.5, 0.75, 1)


def terms(providers: pd.DataFrame, product: dict[str, Any], direction: str) -> pd.DataFrame:
    """Each row's share, price, last_price and standstill."""
    rows = {}
    for name, row in providers.iterrows():
        if (listed := product["providers"]) is not None:
            own = (listed[name] if name in listed else listed.get(row["carrier"])) or {}
            rows[name] = own.get(direction) or _CLOSED
        else:
            share, carriers = row["reserve_share"], product["carriers"]
            allowed = share > 0 if carriers is None else row["carrier"] in carriers
            share = share if product["unit_share"] is None else product["unit_share"]
            rows[name] = _CLOSED | {"share": allowed * share}
        if row.get("reserve_direction", "both") not in ("both", direction):
            rows[name] = _CLOSED
    columns = {key: np.array([row[key] for row in rows.values()], float) for key in _CLOSED}
    return pd.DataFrame(columns | {"standstill": columns["standstill"] > 0}, providers.index)


def largest_share(e: Evidence, providers: pd.DataFrame, direction: str) -> pd.Series:
    """What each row may hold of all products together."""
    shares = [terms(providers, product, direction)["share"] for product in e.products.values()]
    return pd.concat([providers["reserve_share"], *shares], axis="columns").max(axis="columns")


def spinning_up(e: Evidence) -> pd.DataFrame:
    """The upward reserve that must be on units online."""
    held = e.units("p") * 0
    for name, product in e.products.items():
        resting = terms(e.system.units, product, "up")["standstill"]
        held += e.units(f"reserve_{service(name, 'up')}") * ~resting
    return held


def reserve_limits(e: Evidence) -> float:
    units, storage = e.system.units, e.system.storage
    running, whole = (n * e.available * units["p_max"] for n in (e.units("online"), units["count"]))
    up = largest_share(e, units, "up")
    excesses = [
        spinning_up(e) - running * up,
        e.units("p") + e.reserve("units", "up") - running - (whole - running) * up,
        e.reserve("units", "up") - whole * up,
        e.reserve("units", "down") - running * largest_share(e, units, "down"),
    ]
    for _, product, direction, key in e.services:
        own, stores = (terms(table, product, direction) for table in (units, storage))
        excesses += [
            -e.held(key),
            e.units(f"reserve_{key}")
            - (running + (whole - running) * own["standstill"]) * own["share"],
            e.stores(f"reserve_{key}") - storage["p_max"] * stores["share"],
            e.reserve("stores", direction)
            - storage["p_max"] * largest_share(e, storage, direction),
        ]
    return worst(*excesses)


def _spans(e: Evidence, rows: pd.DataFrame, blocks: pd.Series) -> pd.DataFrame:
    """One provider's rows, each with the time `until` which it holds."""
    step, times = e.step * HOUR, blocks.index.to_series()
    block = blocks.reindex(rows["time"].clip(lower=times.iloc[0])).set_axis(rows.index)
    over = (times.groupby(blocks).max() + step).reindex(block).set_axis(rows.index)
    within = rows["hours"].isna() & (over - rows["time"] <= blocks.value_counts().max() * step)
    alone = within & (rows["time"].where(within).groupby(block).transform("nunique") == 1)
    until = (rows["time"] + rows["hours"] * HOUR).fillna(over.where(alone, rows["time"] + step))
    return rows.assign(until=until)


def _climb(held: np.ndarray, volume: np.ndarray, price: np.ndarray) -> np.ndarray:
    """The cost, and the MW left over, when `held` fills steps that come in order of price."""
    mw, cost = (np.r_[0, steps.cumsum()] for steps in (volume, volume * price))
    return np.array([np.interp(held, mw, cost), held - mw[-1]])


def _along(e: Evidence, held: pd.Series, rows: pd.DataFrame, blocks: pd.Series) -> np.ndarray:
    rows, found = _spans(e, rows, blocks).sort_values("price"), np.empty((2, len(held)))
    start, until, volume, price = (rows[c].to_numpy() for c in ("time", "until", "volume", "price"))
    changes, times = np.unique([start, until]), held.index.to_numpy()
    for at in held.groupby(changes.searchsorted(times, side="right")).indices.values():
        now = np.isnat(start) | (start <= times[at[0]]) & (times[at[0]] < until)
        found[:, at] = _climb(held.to_numpy()[at], volume[now], price[now])
    return found


def at_offers(e: Evidence) -> Iterator[np.ndarray]:
    """For each provider and service: the EUR/h of its reserve, and the MW beyond its offers."""
    system = e.system
    sizes = {**(system.units["count"] * system.units["p_max"]), **system.storage["p_max"]}
    costs = {**system.units["reserve_cost"], **system.storage["reserve_cost"]}
    table = system.reserve_offers
    table = table.assign(provider=table["unit"].mask(table["unit"] == "", table["zone"] + " bids"))
    for name, product, direction, key in e.services:
        written = table[(table["product"] == name) & (table["direction"] == direction)]
        own = pd.concat(
            [terms(rows, product, direction) for rows in (system.units, system.storage)]
        )
        for provider, held in e.held(key).loc[:, lambda mw: mw.any()].items():
            rows, mw = written[written["provider"] == provider], held.to_numpy()
            share, first, last, _ = own.reindex([provider]).iloc[0]
            if len(rows) or provider not in sizes:
                area = system.zones["area"][e.provider_zone[provider]]
                found = _along(e, held, rows, blocks_of(e, product, area))
            elif last > first:
                volume = np.full(len(_RISES), share * sizes[provider] / len(_RISES))
                found = _climb(mw, volume, first + (last - first) * np.array(_RISES))
            else:
                found = np.array([mw * (costs[provider] if pd.isna(first) else first), -mw])
            yield found + np.outer([product["price"], 0], mw)


def offered_volumes(e: Evidence) -> float:
    """Nobody holds more than its steps add up to at the time."""
    return worst(*(beyond for _, beyond in at_offers(e)))

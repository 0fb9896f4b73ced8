"""A run's restoration products as one reserve, for the studies that know no products."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.config.products import CONTAINMENT, Product
from reserveflow.market.model.prequalification import prequalified
from reserveflow.system.tables import DIRECTIONS, System, requirement_column


def _offer(system: System, name: str, product: Product, direction: str) -> pd.DataFrame:
    """Each unit's and storage's `share` and its mean `price`, which is empty if it asks none."""
    providers, steps = prequalified(system, name, product, direction)
    rows = providers.dropna(subset="share")
    size = pd.concat([system.capacity, system.storage["p_max"]])[rows.index]
    periods = steps.groupby("provider")["time"].transform("nunique")
    mw = steps["volume"] / periods.where(steps["time"].notna(), 1)
    volume, worth = ((mw * by).groupby(steps["provider"]).sum() for by in (1, steps["price"]))
    price = product.price + rows["cost"] + (worth / volume).reindex(rows.index).fillna(0.0)
    share = np.fmin(rows["share"], volume.reindex(rows.index) / size)
    return pd.DataFrame({"share": share, "price": price.where(rows["offers"] | (price > 0))})


def _joint(system: System, products: Mapping[str, Product], direction: str) -> pd.DataFrame:
    """All products together, within the largest of their shares and the `reserve_share`."""
    own = pd.concat([system.units["reserve_share"], system.storage["reserve_share"]])
    offers = pd.concat([_offer(system, *named, direction) for named in products.items()])
    shares = offers["share"].groupby(level=0)
    share = shares.sum().clip(upper=np.maximum(shares.max(), own[shares.max().index]))
    worth = (offers["share"] * offers["price"]).groupby(level=0).sum(min_count=1)
    table = pd.DataFrame({"share": share, "price": worth / shares.sum()})
    return table.reindex(own.index).fillna({"share": 0.0})


def _without_fcr(system: System) -> System:
    columns = [requirement_column(a, CONTAINMENT, way) for a in system.areas for way in DIRECTIONS]
    return replace(
        system,
        requirements=system.requirements[system.requirements["product"] != CONTAINMENT],
        hourly_requirements=system.hourly_requirements.drop(columns=columns, errors="ignore"),
    )


def as_one_reserve(system: System, products: Mapping[str, Product | None]) -> System:
    """`system` without FCR, and with the providers' terms in its own columns.

    Those are reserve_share, reserve_direction and the offers of units.csv. A ladder counts at its
    mean volume and price. Where nobody names providers or offers, the columns stay as they are.
    """
    bought = {name: own for name, own in products.items() if own and name != CONTAINMENT}
    units, storage = system.units.copy(), system.storage.copy()
    priced = len(system.reserve_offers) or units["reserve_cost"].any()
    if not (bought and (priced or any(own.providers for own in bought.values()))):
        return _without_fcr(system)
    up, down = joint = [_joint(system, bought, direction) for direction in DIRECTIONS]
    share = np.maximum(up["share"], down["share"])
    units["reserve_share"], storage["reserve_share"] = share[units.index], share[storage.index]
    ways = np.select([down["share"] == 0, up["share"] == 0], list(DIRECTIONS), "both")
    units["reserve_direction"] = pd.Series(ways, share.index)[units.index]
    prices = pd.concat([up["price"], down["price"]], axis="columns").mean(axis="columns")
    storage["reserve_cost"] = prices[storage.index].fillna(0.0)
    for direction, own in zip(DIRECTIONS, joint, strict=True):
        volume, price = f"offer_{direction}", f"offer_{direction}_price"
        units[volume] = units[volume].fillna(own["share"][units.index] * units["p_max"])
        units[price] = units[price].fillna(own["price"][units.index])
    return _without_fcr(replace(system, units=units, storage=storage))

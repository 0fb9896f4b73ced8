"""Who may hold a service, how much of it, and at what offer."""

from collections.abc import Iterable
from math import nan

import numpy as np
import pandas as pd

from reserveflow.config.products import LADDER_STEPS, Offer, Product
from reserveflow.system.names import require_known
from reserveflow.system.tables import System, bid_names, complete, serves


def _rows(system: System) -> pd.DataFrame:
    units = system.units.assign(size=system.capacity, committed=system.committed, storage=False)
    stores = system.storage.assign(
        size=system.storage["p_max"], committed=False, storage=True, reserve_direction="both"
    )
    return pd.concat([units, stores], join="inner")


def _terms(rows: pd.DataFrame, product: Product, direction: str) -> pd.DataFrame:
    """The fields of an `Offer` for each row. A row's own entry comes before its carrier's."""
    terms = pd.DataFrame({"share": rows["reserve_share"], "price": nan, "last_price": nan})
    if product.providers is not None:
        listed, closed = product.offers(direction), Offer(share=0)
        own = [listed.get(str(n), listed.get(c)) or closed for n, c in rows["carrier"].items()]
        return pd.DataFrame([offer.model_dump() for offer in own], rows.index).astype(
            {"price": float, "last_price": float}
        )
    carriers = product.carriers
    eligible = terms["share"] > 0 if carriers is None else rows["carrier"].isin(carriers)
    share = terms["share"] if product.unit_share is None else product.unit_share
    return terms.assign(share=eligible * share, standstill=False)


def absent_providers(system: System, product: Product) -> list[str]:
    """One list of kinds may serve many systems, so only a list that admits nobody is refused."""
    known = {name for t in (system.units, system.storage) for name in (*t.index, *t["carrier"])}
    return [name for name in product.providers or () if name not in known]


def written_offers(system: System, product: str, direction: str) -> pd.DataFrame:
    """The service's rows of reserve_offers, with their `provider`."""
    table = system.reserve_offers
    table = table[(table["product"] == product) & (table["direction"] == direction)]
    return table.assign(provider=table["unit"].where(table["unit"] != "", bid_names(table["zone"])))


def _configured_ladders(rows: pd.DataFrame) -> pd.DataFrame:
    steps = rows.reset_index(names="unit").merge(
        pd.DataFrame({"rise": np.linspace(0, 1, LADDER_STEPS)}), how="cross"
    )
    steps["volume"] = steps["share"] * steps["size"] / LADDER_STEPS
    steps["price"] += steps["rise"] * (steps["last_price"] - steps["price"])
    return complete("reserve_offers", steps).assign(provider=steps["unit"])


def prequalified(
    system: System, name: str, product: Product, direction: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The providers, as `Service.providers` describes them, and the steps of their ladders."""
    rows, key = _rows(system), f"products.{name}"
    require_known(product.carriers or [], rows["carrier"], "carrier", f"{key}.carriers")
    if (absent := absent_providers(system, product)) == list(product.providers or ()):
        require_known(
            absent, [*rows["carrier"], *rows.index], "carrier or unit", f"{key}.providers"
        )
    rows = rows.join(_terms(rows, product, direction))
    rows = rows[serves(rows, direction) & (rows["share"] > 0)]
    written = written_offers(system, name, direction)
    in_table = rows.index.isin(written["provider"])
    rising = (rows["last_price"] > rows["price"]) & ~in_table
    rows["cost"] = rows["price"].fillna(rows["reserve_cost"]).mask(in_table | rising, 0.0)
    rows["offers"] = in_table | rows["price"].notna()
    rows["standstill"] &= rows["committed"]

    zones = system.free_bids[system.free_bids.index.isin(written["provider"])]
    bids = zones.to_frame("zone").assign(
        share=nan, cost=0.0, offers=True, standstill=False, storage=False
    )
    providers = pd.concat([rows[bids.columns], bids]).sort_values("storage", kind="stable")
    providers["area"] = providers["zone"].map(system.zones["area"])
    steps = pd.concat([written, _configured_ladders(rows[rising])]) if rising.any() else written
    return providers, steps.join(providers["area"], on="provider", how="inner")


def joint_share(providers: pd.DataFrame, shares: Iterable[pd.Series], least: int = 2) -> pd.Series:
    """What a provider of at `least` so many products may hold in all: its largest share."""
    table = pd.concat([providers["reserve_share"][:0], *shares], axis="columns", ignore_index=True)
    several = table[table.count(axis="columns") >= least]
    return several.assign(own=providers["reserve_share"][several.index]).max(axis="columns")

"""A list of capacity bids from regelleistung.net, as a zone's free-standing offers."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.config.changes import CapacityBids
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading import read_table
from reserveflow.reading.problems import quoted
from reserveflow.reading.regelleistung import CLOCK, blocks_of, from_country, in_utc
from reserveflow.reading.settings import file_settings
from reserveflow.reading.spelling.stamps import STAMP, parse_dates, split
from reserveflow.system.changes import noted
from reserveflow.system.names import require_known
from reserveflow.system.tables import System, complete

PRICE, VOLUME, DAY = "CAPACITY_PRICE_[(EUR/MW)/h]", "OFFERED_CAPACITY_[MW]", "DATE_FROM"
MEAN_STEPS = 20
"""The steps of a mean ladder, each at the mean price of its bids."""
_BLOCK = ["direction", "first", "last"]


def _read(source: CapacityBids, key: str, country: str, reading: Reading) -> pd.DataFrame:
    """The MW at each price, by day and block."""
    table = read_table(
        source.file,
        text=[DAY, "PRODUCT"],
        numbers=[PRICE, VOLUME],
        optional={"COUNTRY": ""},
        options=reading,
        numbered=True,
    )
    table = from_country(table, source.file, country=source.country, likely=country, key=key)
    if (table[[PRICE, VOLUME]] < 0).any(axis=None):
        raise InputError(f"{source.file} has a negative price or volume. Correct it.")
    file, days = file_settings(source.file, reading), table[DAY].drop_duplicates()
    dates = parse_dates(split(days, STAMP, file)["date"], file, None).set_axis(days)
    bids = blocks_of(table["PRODUCT"], source.file).assign(
        day=table[DAY].map(dates), price=table[PRICE], volume=table[VOLUME]
    )
    return bids.groupby(["day", *_BLOCK, "price"], as_index=False).sum()


def _mean_ladder(bids: pd.DataFrame) -> pd.DataFrame:
    """Of one block over the list's days."""
    bids = bids.sort_values("price")
    volume, cost = (np.r_[0, x.cumsum()] for x in (bids["volume"], bids["volume"] * bids["price"]))
    size = volume[-1] / MEAN_STEPS
    price = np.diff(np.interp(size * np.arange(MEAN_STEPS + 1), volume, cost)) / (size or 1)
    return pd.DataFrame({"price": price.round(4), "volume": size / bids["day"].nunique()})


def _offers(bids: pd.DataFrame, times: pd.DatetimeIndex, source: CapacityBids) -> pd.DataFrame:
    if source.repeat:
        days = times.tz_localize("UTC").tz_convert(CLOCK).tz_localize(None).normalize().unique()
        mean = bids.groupby(_BLOCK).apply(_mean_ladder).reset_index(_BLOCK)
        bids = mean.merge(pd.DataFrame({"day": days}), how="cross")
    if source.extra:
        dearest = bids.groupby(["day", *_BLOCK], as_index=False)["price"].max()
        bids = pd.concat([bids, dearest.assign(volume=source.extra)], ignore_index=True)
    start, end = (in_utc(bids["day"], bids[edge]) for edge in ("first", "last"))
    offers = bids.assign(time=start, hours=(end - start) / pd.Timedelta(hours=1))
    return offers[(end > times[0]) & (start <= times[-1])]


def add_bid_lists(
    system: System, lists: dict[str, CapacityBids | None], reading: Reading
) -> System:
    """A list is its zone's whole supply: unless it says `with_units`, those offer nothing."""
    for name, source in ((name, source) for name, source in lists.items() if source):
        key, zone = f"providers.bid_lists.{name}", source.zone or name
        require_known([zone], system.zones.index, "zone", f"{key}.zone")
        bids = _read(source, key, str(system.zones.at[zone, "country"]), reading)
        offers = _offers(bids, system.times, source).assign(zone=zone)
        if offers.empty:
            raise InputError(
                f"{source.file} has bids from {bids['day'].min():%Y-%m-%d} to "
                f"{bids['day'].max():%Y-%m-%d}, but the system's series begin on "
                f"{system.times[0]:%Y-%m-%d}. Set `{key}.repeat: true` to use its mean day."
            )
        kept = system.reserve_offers
        if not source.with_units:
            zones = pd.concat([system.units["zone"], system.storage["zone"]])
            idle = pd.DataFrame({"unit": zones.index[zones == zone], "volume": 0.0, "price": 0.0})
            offers = pd.concat([offers, idle.merge(offers["direction"].drop_duplicates(), "cross")])
            same = (kept["product"] == source.product) & kept["direction"].isin(offers["direction"])
            kept = kept[~(same & kept["unit"].isin(idle["unit"]))]
        added = complete("reserve_offers", offers.assign(product=source.product))
        table = pd.concat([kept, added], ignore_index=True)
        what = f"bids for {source.product} in {quoted(zone)}"
        note = "the list's mean day, repeated" if source.repeat else ""
        system = noted(replace(system, reserve_offers=table), what, "user", source.file, note)
    return system

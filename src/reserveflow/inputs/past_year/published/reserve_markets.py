"""The prices and volumes of the reserve capacity markets in 2024, for the comparison alone."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from reserveflow.inputs.past_year.layout import RESERVE_COLUMNS
from reserveflow.inputs.past_year.published import source_ids as ids
from reserveflow.inputs.past_year.published.clock import from_wall_clock
from reserveflow.inputs.series.profile import hours_of
from reserveflow.reading.regelleistung import blocks_of, in_utc
from reserveflow.system.tables import DIRECTIONS

Found = Iterator[tuple[tuple[str, str, str], pd.DataFrame]]
"""By zone, product and direction: the price and any volume, by hour in UTC."""


def _both_ways(table: pd.DataFrame, zone: str, product: str, price: str, volume: str) -> Found:
    """`price` and `volume` are the columns' names in lower case, with {} for the direction."""
    table = table.rename(columns=str.lower)
    for way in DIRECTIONS:
        yield (zone, product, way), table[[price.format(way), volume.format(way)]]


def _german(downloads: Path) -> Found:
    """The mean price paid. Bidders aim at the clearing price, since each is paid its bid."""
    table = pd.read_csv(downloads / ids.GERMAN_AFRR, sep=";", decimal=",")
    blocks = blocks_of(table["PRODUCT"], ids.GERMAN_AFRR)
    starts = in_utc(pd.to_datetime(table["DATE_FROM"], dayfirst=True), blocks["first"])
    price = table[["GERMANY_AVERAGE_CAPACITY_PRICE_[(EUR/MW)/h]"]].set_axis(starts)
    for way in DIRECTIONS:
        own = price[(blocks["direction"] == way).to_numpy()]
        yield ("DE", "afrr", way), own.reindex(hours_of(ids.PRICED_RECENT_YEAR), method="ffill")


def _swedish(downloads: Path) -> Found:
    for product, name in ids.SWEDISH_RESERVE_NAMES.items():
        file = downloads / ids.SWEDISH_RESERVES.format(name)
        for zone, rows in pd.read_csv(file, index_col=0, parse_dates=True).groupby("zone"):
            columns = f"{name}_{{}}_price_eur_mw", f"{name}_{{}}_volume_mw"
            hourly = from_wall_clock(rows.drop(columns="zone"))
            yield from _both_ways(hourly, str(zone).replace("SN", "SE"), product, *columns)


def _in_utc(downloads: Path) -> Found:
    """The file of DK2's aFRR also has the blind year, which is dropped with all other years."""
    files = [
        *((f, "NO1", p, "{}_price", "{}_quantity") for p, f in ids.NO1_RESERVES.items()),
        *((f, z, p, "{}priceeur", "{}procuredmw") for (z, p), f in ids.DANISH_RESERVES.items()),
        (ids.DK2_AFRR, "DK2", "afrr", "afrr_{}cappriceeur", "afrr_{}purchased"),
    ]
    for file, *names in files:
        table = pd.read_csv(downloads / file, index_col=0)
        times = pd.to_datetime(table.index, utc=True).tz_convert(None)
        yield from _both_ways(table.set_axis(times), *names)


def published_reserves(downloads: Path, year: int) -> pd.DataFrame:
    """As the observed table `reserves`. Only 2024 has any."""
    if not ids.reserves(year):
        return pd.DataFrame(columns=RESERVE_COLUMNS)
    found = {
        names: table.set_axis(["price", "volume"][: table.shape[1]], axis=1).reindex(hours_of(year))
        for read in (_german, _swedish, _in_utc)
        for names, table in read(downloads)
    }
    table = pd.concat(found, names=["zone", "product", "direction", "time"]).dropna(how="all")
    return table.reset_index()[RESERVE_COLUMNS]

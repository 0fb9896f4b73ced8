"""Who pays and who earns, at the market's own prices. Gains are positive."""

import pandas as pd

from reserveflow.market.model.borders import corridor_areas
from reserveflow.studies.procurement.tables.case import Solved, joined
from reserveflow.system.tables import WAYS


def _at(prices: pd.DataFrame, places: pd.Series) -> pd.DataFrame:
    """Hours x items: the price where each item is."""
    return prices[places.to_numpy()].set_axis(places.index, axis="columns")


def _reserve_revenue(solved: Solved, key: str) -> pd.Series:
    held = solved.reserve(key)
    area = solved.providers["area"][held.columns]
    return solved.total(held * _at(solved.schedule[f"provider_price_{key}"], area))


def reserve_revenue(solved: Solved) -> pd.DataFrame:
    parts = []
    for key, names in solved.services():
        held = solved.reserve(key).mean()
        table = solved.providers.loc[held.index, ["country", "carrier"]]
        table = table.assign(procured=held, revenue=_reserve_revenue(solved, key))
        parts.append(
            table.groupby(["country", "carrier"], sort=False).sum().reset_index().assign(**names)
        )
    return joined(parts, ["country", "carrier", "product", "direction", "procured", "revenue"])


def welfare(solved: Solved) -> pd.DataFrame:
    """A TSO pays its own providers, and buys and sells across borders at its exchange price.

    The price difference across a corridor is congestion rent, half to each end's country,
    which pays for its losses. That towards a neighbour goes to the country that borders it.
    """
    system, schedule, providers = solved.system, solved.schedule, solved.providers
    country, price = system.zones["country"], schedule["price"]
    countries = pd.Index(country.unique(), name="country")

    def national(amounts: pd.Series, where: pd.Series) -> pd.Series:
        return amounts.groupby(where[amounts.index]).sum().reindex(countries, fill_value=0.0)

    def halved(rent: pd.Series) -> pd.Series:
        return sum(
            national(rent / 2, system.corridors[end].map(country))
            for end in ("from_zone", "to_zone")
        )

    bill = solved.total(price * (solved.load - schedule["shed"])) + solved.shedding_cost()
    sales = solved.total(solved.output * _at(price, providers["zone"][solved.output.columns]))
    margin = sales.sub(solved.running_cost(), fill_value=0.0)
    spread = _at(price, system.corridors["to_zone"]) - _at(price, system.corridors["from_zone"])
    producers = national(margin, providers["country"])
    abroad = system.neighbours["zone"]
    trade_rent = solved.total(schedule["trade"] * _at(price, abroad)) - solved.trade_cost()
    lost = solved.total(schedule["loss"] * price[schedule["loss"].columns])
    energy_rent = halved(solved.total(schedule["flow"] * spread)) - national(lost, country)
    energy_rent += national(trade_rent, abroad.map(country))

    borders, reserve_rent, tso = corridor_areas(system), energy_rent * 0, energy_rent * 0
    for key, _ in solved.services():
        revenue = national(_reserve_revenue(solved, key), providers["country"])
        producers, tso = producers + revenue, tso - revenue
        forward, backward = (schedule[f"export_{key}_{way}"] for way in WAYS)
        ends = borders.loc[forward.columns]
        sold, bought = (
            solved.total(
                (forward - backward) * _at(schedule[f"exchange_price_{key}"], ends[f"{end}_area"])
            )
            for end in ("from", "to")
        )
        tso += national(sold, ends["from_zone"].map(country))
        tso -= national(bought, ends["to_zone"].map(country))
        reserve_rent += halved(bought - sold)
    return pd.DataFrame(
        {
            "consumers": -national(bill, country),
            "producers": producers,
            "congestion_rent": energy_rent + reserve_rent,
            "tso": tso,
            "penalty": -national(solved.shortfall_cost(), solved.areas["country"]),
            "reserve_part_of_rent": reserve_rent,
            "extra_cost": -national(solved.total(schedule["extra_cost"]), country),
        }
    ).reset_index()

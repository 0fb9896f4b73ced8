"""The computed tables under data/plan/, from the public files behind them."""

from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.config.countries import BY_NAME, COUNTRIES, EVERY_COUNTRY
from reserveflow.config.plan import FIRST_YEAR
from reserveflow.inputs.common.tables import added_zones, read_data
from reserveflow.inputs.tyndp import source_ids as ids

_CLIMATE_YEAR = 2009
_ENDS = ["start", "end"]
_TECHNOLOGIES = {  # the first pattern that matches the start of a PEMMDB class decides
    r"gas-ccgt-ccs": "gas ccs",
    r"gas-ccgt-(new|present)": "gas new",
    r"gas-ccgt-old": "gas old",
    r"gas-conv": "gas steam",
    r"gas-ocgt": "gas turbine",
    r"h2-": "hydrogen",
    r"coal-": "hard coal",
    r"lignite-": "lignite",
    r"oil-shale": "oil shale",
    r"oil-": "oil",
    r"nuclear": "nuclear",
    r"other-res": "biofuel",
    r"chp-gas": "chp gas",
    r"chp-hard-coal": "chp solid",
    r"hydro-(reservoir|ror|pondage)-turbine": "hydro",
    r"onwind": "onwind",
    r"solar": "solar",
    r"electrolyser": "electrolyser",
}
_CLASSES = {  # PEMMDB's thermal classes, by their number in ERAA's sheet Thermal Properties
    **{"nuclear": 1, "gas-conv-old1": 10, "gas-conv-old2": 11, "gas-ccgt-old1": 12},
    **{"gas-ccgt-old2": 13, "gas-ccgt-present1": 14, "gas-ccgt-present2": 15},
    **{"gas-ccgt-new": 16, "h2-ccgt": 16, "gas-ccgt-ccs": 17, "gas-ocgt-old": 18},
    **{"gas-ocgt-new": 19, "oil-light": 20, "oil-heavy-old1": 21, "oil-heavy-old2": 22},
    **{"coal-old1": 2, "coal-old2": 3, "coal-new": 4, "lignite-old1": 6, "lignite-old2": 7},
    **{"oil-shale-old": 23, "oil-shale-new": 24},
}
_PROPERTIES = {5: "efficiency", 6: "co2_kg_per_gj", 7: "upkeep", 10: "start_gj", 11: "start_eur"}
_STORES = {
    "battery": ("battery", "battery-discharge", "battery-store"),
    "pumped closed": ("pumped hydro", "hydro-phs-pure-turbine", "hydro-phs-pure-reservoir"),
    "pumped open": ("pumped hydro", "hydro-phs-turbine", "hydro-phs-reservoir"),
}
_PRICE_CLASSES = [0, 30, 60, 120, 300, 600, np.inf]
_SOLID = {"coal-": "Hard coal", "lignite-": "Lignite", "oil-shale": "Oil shale"}
"""Classes of which a part burns biomass, and what the plan's results call the rest."""
LEAST_MW = 50
OUTSIDE = "outside"
_CARRIERS = {
    r"Other RES|.* biofuel": "biofuel",
    r"Gas ": "gas",
    r"Hydrogen": "hydrogen",
    r"Others non-RES": "chp",
    r"(Light|Heavy) oil": "oil",
    **{f"{fuel}$": fuel.lower() for fuel in _SOLID.values()},
    r"Nuclear": "nuclear",
    r"Reservoir|Run-of-River|Pondage": "hydro",
    r"Wind Onshore": "onwind",
    r"Wind Offshore": "offwind",
    r"Solar": "solar",
    r"Demand Side": "demand response",
}


def country_of_nodes() -> pd.Series:
    """For all countries that a run may model."""
    others = added_zones([country for country in EVERY_COUNTRY if country not in COUNTRIES])
    zones = pd.concat([read_data("backtest/zones"), others])
    return zones.drop_duplicates("node").set_index("node")["country"]


def _nodes() -> list[str]:
    return list(country_of_nodes().index)


def matched(names: pd.Series, patterns: dict[str, str]) -> pd.Series:
    found = pd.Series(None, names.index, dtype="str")
    for pattern, name in reversed(patterns.items()):
        found[names.str.match(pattern)] = name
    return found


def _eraa(downloads: Path, sheet: str) -> pd.DataFrame:
    table = pd.read_excel(downloads / ids.ERAA, sheet, engine="calamine")
    return table[(table["TY"] == FIRST_YEAR) & table["Node"].isin(_nodes())].set_index("Node")


def _capacities(downloads: Path) -> pd.DataFrame:
    table = pd.read_csv(downloads / ids.CAPACITIES)
    table["node"] = table["bus"].replace("GB00", "UK00")
    return table.loc[table["node"].isin(_nodes()), ["node", "index_carrier", "p_nom", "e_nom"]]


def _thermal_properties(downloads: Path) -> pd.DataFrame:
    sheet = pd.read_excel(
        downloads / ids.ERAA, "Thermal Properties", header=None, engine="calamine"
    )
    numbered = sheet[sheet[1].isin(_CLASSES.values())]
    standard, default = (
        numbered.drop_duplicates(1, keep=k).set_index(1) for k in ("first", "last")
    )
    table = standard[list(_PROPERTIES)].rename(columns=_PROPERTIES).assign(min_load=default[8])
    return table.astype(float).loc[list(_CLASSES.values())].set_axis(list(_CLASSES))


def _without_conversions(table: pd.DataFrame, downloads: Path) -> pd.DataFrame:
    """Plant that the plan's results list as burning biomass joins the other biofuel."""
    listed = _published(downloads, ids.SUPPLY, "Installed Capacity")
    gw = listed[listed["year"] == FIRST_YEAR].pivot_table(
        "Value", "country", "Category_Detail", "sum", fill_value=0.0
    )
    country, share = table["node"].map(country_of_nodes()), pd.Series(0.0, table.index)
    for start, fuel in _SOLID.items():
        converted = gw[f"{fuel} biofuel"] / (gw[f"{fuel} biofuel"] + gw[fuel])
        share = share.mask(table["index_carrier"].str.startswith(start), country.map(converted))
    biofuel = table.assign(index_carrier="other-res", mw=table["mw"] * share)
    return pd.concat([table.assign(mw=table["mw"] * (1 - share)), biofuel], ignore_index=True)


def fleet(downloads: Path) -> pd.DataFrame:
    """MW by node and technology, with the means of its classes' properties. CHP has its bid."""
    table = _without_conversions(_capacities(downloads).rename(columns={"p_nom": "mw"}), downloads)
    name = table["index_carrier"]
    table["technology"] = matched(name, _TECHNOLOGIES)
    table.loc[(name == "hydro-phs-turbine") & table["node"].str.match("NO"), "technology"] = "hydro"
    table["bid"] = name.str.extract(r"-([\d.]+)eur$")[0].astype(float).round(1)
    properties = _thermal_properties(downloads)
    table = table[table["mw"] > 0].join(properties, on="index_carrier")
    table[properties.columns] = table[properties.columns].mul(table["mw"], axis="index")
    keys = ["node", "technology", "bid"]
    summed = table.dropna(subset="technology").groupby(keys, dropna=False)
    summed = summed[["mw", *properties]].sum(min_count=1)
    summed[properties.columns] = summed[properties.columns].div(summed["mw"], axis="index").round(3)
    summed = summed.reset_index().assign(source=ids.CAPACITIES)
    summed.loc[summed["efficiency"].notna(), "source"] += f"; {ids.ERAA}"
    hubs = pd.read_csv(downloads / ids.OFFSHORE, usecols=[0, 1], header=0, names=["node", "mw"])
    hubs = hubs.replace("GB00", "UK00").assign(technology="offwind", source=ids.OFFSHORE)
    summed = pd.concat([summed, hubs[hubs["node"].isin(_nodes())]]).round({"mw": 0})
    return summed[summed["mw"] >= LEAST_MW].sort_values(keys)


def storage(downloads: Path) -> pd.DataFrame:
    """Norway's pumped storage counts as its reservoirs' turbines, without the pumps."""
    table = _capacities(downloads).groupby(["index_carrier", "node"]).sum()
    rows = [
        pd.DataFrame(
            {"kind": kind, "carrier": carrier}
            | {"mw": table.loc[power, "p_nom"], "mwh": table.loc[energy, "e_nom"]}
        )
        for kind, (carrier, power, energy) in _STORES.items()
    ]
    stores = pd.concat(rows).round().reset_index().assign(source=ids.CAPACITIES)
    return stores[(stores["mw"] >= LEAST_MW) & ~stores["node"].str.match("NO")]


def response(downloads: Path) -> pd.DataFrame:
    """Demand response in classes of price. A band limited to h hours a day counts h / 24.

    `seasonal` marks the bands that the plan gives for each climate year on its own.
    """
    table = pd.read_csv(downloads / ids.RESPONSE)
    first, last = table["Climate year start"], table["Climate year end"]
    table = table.assign(mw=table["Capacity"] * table["Hours"] / 24, seasonal=first == last)
    ours = table["node"].isin(_nodes()) & (first <= _CLIMATE_YEAR) & (last >= _CLIMATE_YEAR)
    table = table[ours].assign(price=table["Price"] * table["mw"])
    classes = pd.cut(table["Price"], _PRICE_CLASSES)
    summed = table.groupby(["node", classes, "seasonal"])[["mw", "price"]].sum().droplevel(1)
    summed = summed.assign(price=summed["price"] / summed["mw"]).round({"mw": 0, "price": 1})
    return summed[summed["mw"] >= 20].reset_index().assign(source=ids.RESPONSE)


def nodes(downloads: Path) -> pd.DataFrame:
    """TWh of demand, MW of must-run gas, and MW of reserve on plant outside the market."""
    demand = pd.read_excel(downloads / ids.BY_NODE, "demanddata_elec", engine="calamine")
    demand = demand[demand["Year"] == FIRST_YEAR].set_index("Country")["TWh/year"]
    gas = _eraa(downloads, "Must-run Capacities").query("Technology == 'Gas'")
    reserves = _eraa(downloads, "Reserve Requirements")
    thermal, hydro = (reserves.filter(like=f"by {k}").iloc[:, 0] for k in ("thermal", "hydro"))
    # Sweden's fleet lacks the thermal plant that holds its reserve. Finland's sum leaves a rest.
    outside = thermal[["SE03", "SE04"]]
    outside["FI00"] = (reserves["FCR (MW)"] + reserves["FRR (MW)"] - thermal - hydro)["FI00"]
    table = pd.DataFrame(
        {
            "demand_twh": demand.round(1),
            "must_run_gas": (gas.iloc[:, 2] * gas.iloc[:, 3]).round(),
            "reserve_plant": outside,
        }
    )
    table = table.reindex(_nodes()).fillna(0.0).rename_axis("node").reset_index()
    return table.assign(source=f"{ids.BY_NODE}; {ids.ERAA}")


def summed_borders(lines: pd.DataFrame) -> pd.DataFrame:
    """MW `there` and `back` between two nodes in alphabetical order, or from one to `outside`."""
    start, end = (lines[side].where(lines[side].isin(_nodes()), OUTSIDE) for side in _ENDS)
    lines, swapped = lines.assign(start=start, end=end), {"there": "back", "back": "there"}
    turned = lines[start > end].rename(columns=swapped | dict(zip(_ENDS, _ENDS[::-1], strict=True)))
    return pd.concat([lines[start < end], turned]).groupby(_ENDS)[list(swapped)].sum()


def borders(downloads: Path) -> pd.DataFrame:
    """The reference grid. The nodes that sum a country's imports or exports count as its own."""
    grid = pd.read_csv(downloads / ids.GRID, sep=";", header=0, names=["border", "there", "back"])
    grid = grid[~grid["border"].str.contains(r"(?:^|-)(?:LU|D[EK]KF)")]  # Luxembourg, Kriegers Flak
    grid[_ENDS] = (
        grid["border"].str.replace(r"00[IE]\b", "00", regex=True).str.split("-", expand=True)
    )
    table = summed_borders(grid).assign(source=ids.GRID)
    # The reference grid lacks the routes through the hubs of Kriegers Flak and Bornholm.
    hubs = pd.read_excel(downloads / ids.BY_NODE, "transferdata", engine="calamine")
    hubs = hubs[hubs.isin([FIRST_YEAR]).any(axis="columns") & hubs.isin(["DE00-DKE1"]).any(axis=1)]
    table.loc["DE00", "DKE1"] = [*hubs[["export_capacity", "import_capacity"]].iloc[0], ids.BY_NODE]
    return table[table["there"] + table["back"] > 0].reset_index()


def nuclear(downloads: Path) -> pd.DataFrame:
    """Mean availability by month."""
    table = pd.read_csv(downloads / ids.NUCLEAR, index_col=0, parse_dates=True)
    table = table.rename(columns={"GB00": "UK00"}).filter(_nodes())
    monthly = table.groupby(table.index.month.rename("month")).mean().round(2)
    return monthly.reset_index().assign(source=ids.NUCLEAR)


def _published(downloads: Path, source: str, quantity: str) -> pd.DataFrame:
    table = pd.read_csv(downloads / source, sep=";", decimal=",")
    chosen = (table["Scenario"] == "National Trends") & (table["Property_Name"] == quantity)
    table = table[chosen & (table["Climate_Year"] == f"CY{_CLIMATE_YEAR}")]
    return table.assign(year=table["Year"], country=table["Country"].map(BY_NAME))


def plan_results(downloads: Path, source: str, quantity: str) -> pd.Series:
    """By year, country and carrier."""
    table = _published(downloads, source, quantity)
    table["carrier"] = matched(table["Category_Detail"], _CARRIERS)
    return table.groupby(["year", "country", "carrier"])["Value"].sum()


def generation(downloads: Path) -> pd.DataFrame:
    """The plan's own results, in TWh."""
    parts = [
        plan_results(downloads, source, "Generation")
        .round(1)
        .reset_index(name="twh")
        .assign(source=source)
        for source in (ids.SUPPLY, ids.FLEXIBILITY)
    ]
    return pd.concat(parts).query("twh > 0").sort_values(["year", "country", "carrier"])


def factors(downloads: Path) -> pd.DataFrame:
    """Mean wind and solar factors: generation over capacity, or the other year's without any."""
    twh, gw = (plan_results(downloads, ids.SUPPLY, q) for q in ("Generation", "Installed Capacity"))
    table = (twh / gw / 8.76).unstack()[["onwind", "offwind", "solar"]].round(3)
    table = table.groupby("country").bfill()
    return table.reset_index().rename_axis(columns=None).assign(source=ids.SUPPLY)


def rebuild_tables(downloads: Path) -> dict[str, pd.DataFrame]:
    """Every computed table, by its name under data/plan/."""
    tables = (fleet, storage, response, nodes, borders, nuclear, generation, factors)
    return {table.__name__: table(downloads).reset_index(drop=True) for table in tables}

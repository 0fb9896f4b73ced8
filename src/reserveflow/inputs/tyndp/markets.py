"""The plan's requirements and plant, as the reserve markets of the back-test know them."""

from dataclasses import replace

import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.config.plan import Plan
from reserveflow.inputs.common.tables import in_shares, read_data
from reserveflow.inputs.tyndp import reserves
from reserveflow.inputs.tyndp.zoning import Zoning
from reserveflow.system.tables import DIRECTIONS, System, complete

_NET_OF_PLANT = {"eraa2024": ["SE3"], "eraa2025": ["SE3", "SE4"]}
"""Where an edition has already taken it off: SE3's 1,217 MW less 826 are the 391 of ERAA 2024.
Our SE4 of that edition is the gross figure of ERAA 2023."""
LAST_RESORT = 1000.0
"""Assumption: the operators' own turbines run at this EUR/MWh beyond their fuel, as a shortfall."""
UNKNOWN_MARKET = (7.0, 14.5, 22.0, 29.5, 37.0)
"""Assumption: EUR/MW/h of the bids in an added country, whose market no back-test has seen. It is
the ladder that gas turbines have in config/tyndp2024.yaml."""


def _afrr(system: System) -> pd.DataFrame:
    """What each zone bought at the end of 2024. A country's volume is split by load."""
    zones, table = system.zones, read_data("backtest/reserves").query("product == 'afrr'")
    last = table.sort_values("start", na_position="first").drop_duplicates("place", keep="last")
    mw = pd.DataFrame(0.0, zones.index, list(DIRECTIONS))
    for row in last.itertuples():
        inside = zones.index[(zones.index == row.place) | (zones["country"] == row.place)]
        shares = in_shares(system.mean_load[inside], zones["country"][inside])
        mw.loc[inside] = pd.DataFrame({way: getattr(row, way) * shares for way in DIRECTIONS})
    return mw


def _bought(zoning: Zoning, plan: Plan) -> pd.DataFrame:
    """ERAA's FRR, less the turbines that the operators keep outside the market for it."""
    zones = zoning.zones
    own = zones["node"].map(zoning.figures.nodes["reserve_plant"])
    own = own.mask(zones.index.isin(_NET_OF_PLANT.get(plan.requirements, [])), 0)
    return reserves.both_ways(reserves.by_zone(zones, plan)["frr"] - own, plan)


def _bids(mfrr: pd.DataFrame) -> pd.DataFrame:
    """Free-standing bids that cover each zone's own requirement."""
    steps = (mfrr.stack() / len(UNKNOWN_MARKET)).rename_axis(["zone", "direction"])
    steps = steps.reset_index(name="volume").assign(product="mfrr")
    return steps.merge(pd.DataFrame({"price": UNKNOWN_MARKET}), how="cross")


def on_todays_markets(
    system: System, zoning: Zoning, plan: Plan, calibration: Calibration
) -> System:
    """Each zone buys aFRR as in 2024 and the rest of its FRR as mFRR; `products` says from whom.

    FCR is a product where hydro holds it, and is held back elsewhere. Turbines and rivers
    get carriers of their own, since they are not prequalified as other plant of their fuel is.
    """
    fcr = reserves.by_zone(zoning.zones, plan)["fcr"]
    has_hydro = (fcr.index + " hydro").isin(system.reservoirs.index)
    system, afrr = reserves.hold_fcr_back(system, fcr[~has_hydro]), _afrr(system)
    products = {
        "fcr": pd.DataFrame(dict.fromkeys(DIRECTIONS, fcr[has_hydro])),
        "afrr": afrr,
        "mfrr": (_bought(zoning, plan) - afrr).clip(lower=0.0),
    }
    requirements = pd.concat(products, names=["product", "area"]).round(1).reset_index()

    units, lakes = system.units.assign(reserve_share=0.0, reserve_cost=0.0), system.reservoirs.index
    for kind in ("gas turbine", "reserve plant"):
        units.loc[units.index.str.endswith(f" {kind}"), "carrier"] = kind
    units.loc[units["carrier"] == "reserve plant", "marginal_cost"] += LAST_RESORT
    units.loc[(units["carrier"] == "hydro") & ~units.index.isin(lakes), "carrier"] = "ror"
    units.loc[lakes, "p_min"] = (calibration.hydro_min_load * units["p_max"][lakes]).round(4)
    units.loc[lakes, "reserve_share"] = calibration.hydro_reserve_share
    return replace(
        system,
        units=units,
        storage=system.storage.assign(reserve_share=1.0, reserve_cost=0.0),
        requirements=complete("requirements", requirements),
        reserve_offers=complete("reserve_offers", _bids(products["mfrr"].loc[plan.add_countries])),
    )

"""Load, and the reserve requirements that follow it."""

import pandas as pd

from reserveflow.config.europe import Europe
from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import in_shares, read_data

_MWH_PER_TWH = 1e6


def build_load(
    config: Europe, *, demand: pd.Series, load_shares: pd.DataFrame, zones: pd.DataFrame
) -> pd.DataFrame:
    """MW by zone. Net export is the same in every hour, and spread like annual load."""
    shares = load_shares[zones.index]
    export = zones["country"].map(config.net_export).fillna(0.0) * shares.mean()
    load = _MWH_PER_TWH * (shares * zones["country"].map(demand) + export)
    if negative := sorted(set(zones.loc[load.min() < 0, "country"])):
        raise InputError(
            f"europe.net_export: the import of {', '.join(negative)} exceeds its load in some "
            "hours. Give a smaller import, in TWh a year."
        )
    return load.round(3)


def build_requirements(config: Europe, *, load: pd.Series, zones: pd.DataFrame) -> pd.DataFrame:
    """Each country's requirement split over its areas by annual `load`; Germany's by weights."""
    country = zones.groupby("area", sort=False)["country"].first()
    weight = load.groupby(zones["area"]).sum()[country.index]
    weight.update(read_data("europe/german_areas", index="area")["requirement_weight"])
    national = read_data("europe/countries", index="country")["requirement"]
    mw = in_shares(weight, country) * country.map(national)
    if config.skagerrak_reservation > mw["DK1"]:
        raise InputError(
            f"europe.skagerrak_reservation exceeds DK1's requirement of {mw['DK1']:.0f} MW. "
            "Lower it."
        )
    mw["DK1"] -= config.skagerrak_reservation
    mw["NO2"] += config.skagerrak_reservation
    return pd.DataFrame({"up": mw, "down": mw}).round(3).reset_index()

"""Rows of units with their costs, and their availability."""

import numpy as np
import pandas as pd

from reserveflow.config.europe import Europe
from reserveflow.inputs.common.tables import read_data

WEATHER_COLUMNS = {"onwind": "onwind", "offwind": "offwind", "solar": "solar", "ror": "hydro"}
_GJ_PER_MWH = 3.6


def thermal_classes(config: Europe) -> pd.DataFrame:
    """Each class's figures, with `running_cost` in EUR/MWh and `start_cost` in EUR/MW.

    heat price   = fuel price + CO2 price x emission factor
    running cost = 3.6 heat price / efficiency + upkeep
    start cost   = start fuel x heat price + wear
    """
    classes = read_data("europe/classes", index="technology").drop(columns="source")
    classes = classes.join(read_data("europe/technologies", index="technology"))
    fuel = classes["fuel"].map(config.fuel_prices.model_dump())
    heat = fuel + config.co2_price * classes["co2_t_per_gj"]
    return classes.assign(
        running_cost=_GJ_PER_MWH * heat / classes["efficiency"] + classes["upkeep_eur_per_mwh"],
        co2=_GJ_PER_MWH * classes["co2_t_per_gj"] / classes["efficiency"],
        start_cost=classes["start_gj_per_mw"] * heat + classes["start_eur_per_mw"],
    )


def build_units(config: Europe, *, fleet: pd.DataFrame, zones: pd.DataFrame) -> pd.DataFrame:
    """The table of units. Hydro that stores none of its inflow becomes `ror`."""
    storable = read_data("europe/countries", index="country")["storable_share"]
    river = (fleet["carrier"] == "hydro") & (fleet["zone"].map(zones["country"]).map(storable) == 0)
    fleet = fleet.assign(**{c: fleet[c].mask(river, "ror") for c in ("carrier", "technology")})
    fleet = fleet.set_axis(pd.Index(fleet["zone"] + " " + fleet["technology"], name="unit"))

    classes = thermal_classes(config).reindex(fleet["technology"]).set_axis(fleet.index)
    count = np.ceil(fleet["capacity"].round(6) / classes["unit_size"]).fillna(1).clip(lower=1)
    size = fleet["capacity"] / count
    thermal = {
        "p_min": size * classes["min_load"],
        "marginal_cost": (1 - config.fixed_cost_share) * classes["running_cost"],
        "fixed_cost": config.fixed_cost_share * classes["running_cost"] * size,
        "start_cost": classes["start_cost"] * size,
        "co2": classes["co2"],
        "min_up_time": classes["min_up_time"],
        "min_down_time": classes["min_down_time"],
    }
    return fleet[["zone", "carrier"]].assign(
        count=count,
        p_max=size.round(6),
        **pd.DataFrame(thermal).fillna(0.0).round(4),
        reserve_share=config.reserve_share * fleet["carrier"].isin(config.reserve_carriers),
        ramp_limit=classes["ramp_limit"].where(classes["ramp_limit"] < 1),
    )


def build_availability(
    config: Europe, *, units: pd.DataFrame, capacity_factors: pd.DataFrame
) -> pd.DataFrame:
    """Thermal units follow the season; wind, solar and run-of-river follow the weather."""
    seasonal = capacity_factors.index.month.map(config.availability.in_month).to_numpy()
    columns = {
        unit: capacity_factors[f"{zone} {WEATHER_COLUMNS[carrier]}"]
        if carrier in WEATHER_COLUMNS
        else seasonal
        for unit, zone, carrier in units[["zone", "carrier"]].itertuples()
        if carrier != "hydro"
    }
    return pd.DataFrame(columns, index=capacity_factors.index)

"""Rows of units with their costs, and their availability."""

import numpy as np
import pandas as pd

from reserveflow.config.europe import Europe
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.common.thermal_costs import thermal_costs

WEATHER_COLUMNS = {"onwind": "onwind", "offwind": "offwind", "solar": "solar", "ror": "hydro"}


def _thermal_columns(config: Europe, classes: pd.DataFrame, size: pd.Series) -> pd.DataFrame:
    costs = thermal_costs(
        fuel_price=classes["fuel"].map(config.fuel_prices.model_dump()),
        co2_price=config.co2_price,
        co2_per_gj=classes["co2_t_per_gj"],
        efficiency=classes["efficiency"],
        upkeep=classes["upkeep_eur_per_mwh"],
        start_fuel=classes["start_gj_per_mw"],
        start_wear=classes["start_eur_per_mw"],
    )
    columns = {
        "p_min": size * classes["min_load"],
        **costs.committed(size, config.fixed_cost_share),
    }
    return pd.DataFrame(columns).join(classes[["min_up_time", "min_down_time"]])


def build_units(config: Europe, *, fleet: pd.DataFrame, zones: pd.DataFrame) -> pd.DataFrame:
    """The table of units. Hydro that stores none of its inflow becomes `ror`."""
    storable = read_data("europe/countries", index="country")["storable_share"]
    river = (fleet["carrier"] == "hydro") & (fleet["zone"].map(zones["country"]).map(storable) == 0)
    fleet = fleet.assign(**{c: fleet[c].mask(river, "ror") for c in ("carrier", "technology")})
    fleet = fleet.set_axis(pd.Index(fleet["zone"] + " " + fleet["technology"], name="unit"))

    classes = read_data("europe/classes", index="technology").drop(columns="source")
    classes = classes.join(read_data("europe/technologies", index="technology"))
    classes = classes.reindex(fleet["technology"]).set_axis(fleet.index)
    count = np.ceil(fleet["capacity"].round(6) / classes["unit_size"]).fillna(1).clip(lower=1)
    size = fleet["capacity"] / count
    return fleet[["zone", "carrier"]].assign(
        count=count,
        p_max=size.round(6),
        **_thermal_columns(config, classes, size).fillna(0.0).round(4),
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

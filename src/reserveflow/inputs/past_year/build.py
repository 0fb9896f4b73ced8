"""The system tables of a past year, from its record and the calibration."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.inputs.common.calibrated import MIN_FLOW, heat_demand, hydro_steps
from reserveflow.inputs.common.clusters import (
    BID,
    HEAT_LED_EFFICIENCY,
    PUMPED_EFFICIENCY,
    Cluster,
    series_table,
    units_table,
)
from reserveflow.inputs.common.tables import in_shares, read_data
from reserveflow.inputs.past_year.provenance import provenance
from reserveflow.inputs.past_year.record import DANISH_LOAD, Record
from reserveflow.inputs.past_year.thermal import (
    RESERVE_SHARE,
    TYPES,
    fossil_rows,
    fuel_co2,
    peaker_rows,
)
from reserveflow.inputs.past_year.water import read_zones
from reserveflow.system.tables import System, make_system

PUMPED_HOURS = {"DE": 5.0, "GB": 9.0}
UPWARD_ONLY = ("FI", "DK1", "DK2")
"""Assumption: these areas bought no downward capacity."""


def _given_rows(record: Record, country: pd.Series, calibration: Calibration) -> Iterator[Cluster]:
    """Plant that offers a known output at a negative price."""
    output = dict(record.output.items())
    for zone in ("DE", "NL"):
        installed = record.installed.at[zone, TYPES["gas"]]
        output[zone, "heat-led"] = (
            calibration.heat_led_share * installed * heat_demand(record.load.index)
        )
    for (zone, carrier), series in output.items():
        size = max(series.max(), 1.0)
        unit = {"zone": zone, "carrier": carrier, "p_max": size, "marginal_cost": BID}
        fossil = carrier == "heat-led" and country[zone] != "SE"
        co2 = fossil * fuel_co2("gas") / HEAT_LED_EFFICIENCY
        yield Cluster(f"{zone} {carrier}", unit | {"co2": co2}, series / size)


def _requirements(zones: pd.DataFrame) -> pd.DataFrame:
    areas = zones.drop_duplicates("area").set_index("area")["country"]
    up = areas.map(read_data("europe/countries", index="country")["requirement"])
    up = up * pd.Series(DANISH_LOAD).reindex(up.index, fill_value=1.0)
    return pd.DataFrame({"up": up, "down": up.mask(up.index.isin(UPWARD_ONLY), 0)}).reset_index()


def _corridors(record: Record, calibration: Calibration) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table, and the hourly NTCs of Sweden's borders."""
    table = read_data("backtest/corridors")
    table.index = table["from_zone"] + "-" + table["to_zone"]
    table.loc[["DE-NL", "DK1-DE"], "ntc_forward"] = calibration.ntc_de_nl, calibration.ntc_dk1_de
    hourly = {}
    for name, start, end in table.loc[
        table["ntc_forward"].isna(), ["from_zone", "to_zone"]
    ].itertuples():
        for way, column in (("forward", f"{start} > {end}"), ("backward", f"{end} > {start}")):
            hourly[f"{name} {way}"] = record.ntc[column]
            table.loc[name, f"ntc_{way}"] = record.ntc[column].max()
    return table, pd.DataFrame(hourly)


def _hydro(
    record: Record, zones: pd.DataFrame, calibration: Calibration
) -> dict[str, pd.DataFrame]:
    lakes = zones.loc[record.hydro.index]
    names = pd.Index(lakes.index + " hydro")
    share = in_shares(record.hydro["avg"], lakes["node"]) * calibration.normal_inflow
    reservoirs = {
        "capacity": 1e3 * lakes["reservoir_gwh"],
        "storable_share": calibration.storable_share,
        "initial_level": record.initial_levels,
        "min_flow": MIN_FLOW,
    }
    return {
        "reservoirs": pd.DataFrame(reservoirs).loc[lakes.index].set_axis(names),
        "hydro_steps": hydro_steps(lakes["country"].set_axis(names), calibration),
        "inflow": record.inflow[lakes.index].set_axis(names, axis="columns").round(1),
        "past_inflow": (
            record.past_inflow[lakes["node"]].set_axis(names, axis=1) * share.to_numpy()
        ).round(1),
    }


def _hydro_rows(record: Record, zones: pd.DataFrame, required: pd.Series) -> Iterator[Cluster]:
    """The turbines are the year's highest output, and the reserve that they held beside it."""
    highest, area = record.hydro["max"], zones["area"][record.hydro.index]
    held = in_shares(highest, area) * area.map(required) * (area != "FI")
    for zone, size in (highest + held).items():
        unit = {"zone": zone, "carrier": "hydro", "p_max": size, "marginal_cost": 0.0}
        yield Cluster(f"{zone} hydro", unit | {"reserve_share": RESERVE_SHARE, "co2": 0.0})


def _pumped_storage(record: Record, calibration: Calibration) -> pd.DataFrame:
    hours = pd.Series(PUMPED_HOURS)
    size = calibration.pumped_in_market * record.installed["Hydro Pumped Storage"][hours.index]
    table = pd.DataFrame({"zone": hours.index, "p_max": size, "capacity": size * hours})
    table = table.assign(carrier="pumped hydro", efficiency=PUMPED_EFFICIENCY)
    return table.set_axis(hours.index + " pumped hydro")


def build_backtest(record: Record, calibration: Calibration) -> System:
    zones = read_zones()
    requirements = _requirements(zones)
    rows = [
        *_given_rows(record, zones["country"], calibration),
        *_hydro_rows(record, zones, requirements.set_index("area")["up"]),
        *fossil_rows(record, zones["country"], calibration),
        *peaker_rows(record, calibration),
    ]
    corridors, ntc = _corridors(record, calibration)
    neighbours = record.trade.columns
    return make_system(
        zones=zones,
        units=units_table(rows),
        corridors=corridors,
        ntc=ntc,
        requirements=requirements,
        storage=_pumped_storage(record, calibration),
        neighbours=pd.DataFrame({"zone": neighbours.str.split("-").str[0]}, neighbours),
        trade=record.trade.round(1),
        load=record.load[zones.index].round(1),
        availability=series_table(rows, "available", 5),
        must_run=series_table(rows, "must_run", 5),
        marginal_cost=series_table(rows, "cost", 3),
        provenance=provenance(record.load.index[0].year),
        **_hydro(record, zones, calibration),
    )

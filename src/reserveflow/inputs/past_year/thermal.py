"""The fossil fleet of a past year, with costs that follow that year's fuel and CO2 prices."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.inputs.common.calibrated import heat_demand, in_service
from reserveflow.inputs.common.clusters import UNIT_SIZE, Cluster, series_table, units_table
from reserveflow.inputs.common.tables import in_shares, read_data
from reserveflow.inputs.common.thermal_costs import (
    FIXED_SHARE,
    GJ_PER_MWH,
    ThermalCosts,
    thermal_costs,
)
from reserveflow.inputs.past_year.record import Record
from reserveflow.system.tables import per_mw

COAL_MWH_PER_TONNE = 6.98
"""At the traded grade of 6,000 kcal/kg."""
GAS_GROSS_OVER_NET = 1.108
"""Gas is quoted on its gross calorific value, and efficiencies on the net one."""
OIL_PRICE = 13.26 * GJ_PER_MWH
RESERVE_SHARE = 0.2
COAL_IN_MARKET = 0.9
"""Assumption, outside Germany, whose listed capacity includes plant held in reserve."""
NORDIC = ("DK1", "DK2", "FI")
NORDIC_HEAT_LED = 0.35
"""Assumption: the share of Nordic coal and gas plant that follows the demand for heat."""
DK1_GAS = 991
"""MW installed in 2023, by ENTSO-E. Assumption: what exceeds the highest output is engines."""
ENGINE_EFFICIENCY = 0.4
"""Assumption."""


@cache
def _co2_per_gj(carrier: str) -> float:
    technology = "light oil" if carrier == "oil" else f"{carrier} mid"
    return read_data("europe/technologies", index="technology").at[technology, "co2_t_per_gj"]


def fuel_co2(carrier: str) -> float:
    """Tonnes per MWh of fuel."""
    return GJ_PER_MWH * _co2_per_gj(carrier)


def hourly_costs(
    record: Record, zone: str, carrier: str, calibration: Calibration, **plant: float
) -> ThermalCosts:
    """At each hour's fuel and CO2 prices. `plant` has the other arguments of `thermal_costs`."""
    fuels = record.fuels
    delivery = calibration.british_gas_delivery if zone == "GB" else calibration.gas_delivery
    per_mwh = {
        "lignite": calibration.lignite_price,
        "hard coal": fuels["coal"] / COAL_MWH_PER_TONNE + calibration.coal_delivery,
        "gas": fuels["gas"] * GAS_GROSS_OVER_NET + delivery,
        "oil": OIL_PRICE,
    }[carrier]
    return thermal_costs(
        fuel_price=per_mwh / GJ_PER_MWH,
        co2_price=fuels["british_co2" if zone == "GB" else "co2"],
        co2_per_gj=_co2_per_gj(carrier),
        **plant,
    )


def _in_market(zone: str, carrier: str, calibration: Calibration) -> float:
    """The share of the installed capacity that bids in midwinter."""
    if zone in NORDIC:  # their capacity is the highest output
        return 1 - (carrier == "gas") * NORDIC_HEAT_LED
    return {
        "lignite": calibration.lignite_availability,
        "hard coal": calibration.coal_availability if zone == "DE" else COAL_IN_MARKET,
        "gas": calibration.british_gas_in_market if zone == "GB" else calibration.gas_in_market,
    }[carrier]


def _must_run(
    zone: str, carrier: str, hours: pd.DatetimeIndex, calibration: Calibration
) -> pd.Series | None:
    """As a share of the installed capacity. Heat-led gas is a row of its own."""
    if carrier == "lignite":
        return pd.Series(calibration.lignite_must_run, hours)
    if carrier == "hard coal" and zone in NORDIC:
        return NORDIC_HEAT_LED * (heat_demand(hours) - 0.5)
    return None


def _fossil_rows(record: Record, calibration: Calibration) -> Iterator[Cluster]:
    """Each fleet as classes of equal size, evenly spread over its range of efficiency.

    The cost of being online and of a start is set at the first day's prices. The hourly marginal
    cost makes up the rest of the running cost.
    """
    technologies, hours = read_data("europe/technologies", index="technology"), record.load.index
    available = in_service(hours, calibration)
    for fleet in read_data("backtest/fleet").itertuples():
        kind = technologies.loc[fleet.technology]
        bidding = _in_market(fleet.zone, fleet.carrier, calibration)
        capacity = bidding * record.capacity(fleet.zone, fleet.carrier) / fleet.classes
        if not capacity or fleet.zone not in record.zones.index:
            continue
        count = max(round(capacity / UNIT_SIZE), 1)
        size, least = capacity / count, _must_run(fleet.zone, fleet.carrier, hours, calibration)
        factor = calibration.gas_start_factor if fleet.carrier == "gas" else 1.0
        ends = np.linspace(fleet.best_efficiency, fleet.worst_efficiency, fleet.classes + 1)
        for rank, efficiency in enumerate((ends[1:] + ends[:-1]) / 2, start=1):
            costs = hourly_costs(
                *(record, fleet.zone, fleet.carrier, calibration),
                efficiency=efficiency,
                upkeep=kind["upkeep_eur_per_mwh"],
                start_fuel=kind["start_gj_per_mw"],
                start_wear=kind["start_eur_per_mw"],
            )
            first = ThermalCosts(costs.running.iloc[0], factor * costs.start.iloc[0], costs.co2)
            unit = {"zone": fleet.zone, "carrier": fleet.carrier, "count": count, "p_max": size}
            unit |= {"p_min": size * kind["min_load"], "reserve_share": RESERVE_SHARE}
            unit |= first.committed(size)
            marginal = costs.running - FIXED_SHARE * first.running
            must_run = None if least is None else np.minimum(least / bidding, available)
            yield Cluster(
                f"{fleet.zone} {fleet.carrier} {rank}", unit, available, marginal, must_run
            )


def _peaker_rows(record: Record, calibration: Calibration) -> Iterator[Cluster]:
    """Oil-fired turbines, which start within minutes and so give upward reserve from standstill."""
    kind = read_data("europe/technologies", index="technology").loc["light oil"]
    peakers = read_data("backtest/peakers", index="zone")["capacity"]
    for zone, capacity in peakers[peakers.index.isin(record.zones.index)].items():
        costs = hourly_costs(record, str(zone), "oil", calibration, efficiency=kind["efficiency"])
        unit = {"zone": zone, "carrier": "oil", "p_max": capacity, "co2": costs.co2}
        unit |= {"marginal_cost": costs.running.iloc[0], "reserve_share": 1.0}
        yield Cluster(f"{zone} oil", unit | {"reserve_direction": "up"}, cost=costs.running)


def engine_row(record: Record, calibration: Calibration) -> Cluster:
    """West Denmark's small gas engines, which mostly stand still and sell upward reserve."""
    costs = hourly_costs(record, "DK1", "gas", calibration, efficiency=ENGINE_EFFICIENCY)
    size = max(DK1_GAS - record.capacity("DK1", "gas"), 0.0)
    unit = {"zone": "DK1", "carrier": "gas engines", "p_max": size, "co2": costs.co2}
    unit |= {"marginal_cost": costs.running.iloc[0], "reserve_share": 1.0}
    return Cluster("DK1 gas engines", unit | {"reserve_direction": "up"}, cost=costs.running)


def thermal_rows(record: Record, calibration: Calibration) -> list[Cluster]:
    """mark-up = `markup` (1 - margin / `markup_margin`)^2, where the margin is below that

    A row's margin is the share of its zone's thermal capacity that is still idle when half of the
    row runs, in the order of the year's mean costs. So prices rise as the model's own margin falls.
    """
    rows = [*_fossil_rows(record, calibration), *_peaker_rows(record, calibration)]
    table = units_table(rows)
    cost = series_table(rows, "cost", 3).mean() + per_mw(table, "fixed_cost")
    table = table.loc[cost.sort_values(ascending=False, kind="stable").index]
    share = in_shares(table["count"] * table["p_max"], table["zone"])
    margin = share.groupby(table["zone"]).cumsum() - share / 2
    markup = calibration.markup * (1 - margin / calibration.markup_margin).clip(lower=0.0) ** 2
    return [row._replace(unit=row.unit | {"markup": markup[row.name]}) for row in rows]

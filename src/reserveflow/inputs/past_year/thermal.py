"""The fossil fleet of a past year, with costs that follow that year's fuel and CO2 prices."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.inputs.common.calibrated import heat_demand, in_service
from reserveflow.inputs.common.clusters import FIXED_SHARE, GJ_PER_MWH, UNIT_SIZE, Cluster
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.past_year.record import Record

TYPES = {
    "lignite": "Fossil Brown coal/Lignite",
    "hard coal": "Fossil Hard coal",
    "gas": "Fossil Gas",
}
COAL_MWH_PER_TONNE = 6.98
"""At the traded grade of 6,000 kcal/kg."""
GAS_GROSS_OVER_NET = 1.108
"""Gas is quoted on its gross calorific value, and efficiencies on the net one."""
CARBON_PRICE_SUPPORT = 18
"""GBP/t, which British plant pays on top of the EU allowance."""
OIL_PRICE = 13.26 * GJ_PER_MWH
RESERVE_SHARE = 0.2
COAL_IN_MARKET = 0.9
"""Assumption, outside Germany, whose listed capacity includes plant held in reserve."""
NORDIC = ("DK1", "DK2", "FI")
NORDIC_HEAT_LED = 0.35
"""Assumption: the share of Nordic coal and gas plant that follows the demand for heat."""
LIGNITE_MUST_RUN = 0.25
"""Share of the installed capacity, from the lowest output of 2018."""


def heat_price(record: Record, zone: str, carrier: str, calibration: Calibration) -> pd.Series:
    """EUR per MWh of fuel, with its CO2."""
    fuels = record.fuels
    delivery = calibration.british_gas_delivery if zone == "GB" else calibration.gas_delivery
    fuel = {
        "lignite": calibration.lignite_price,
        "hard coal": fuels["Coal"] / COAL_MWH_PER_TONNE + calibration.coal_delivery,
        "gas": fuels["Gas"] * GAS_GROSS_OVER_NET + delivery,
        "oil": OIL_PRICE,
    }[carrier]
    carbon = fuels["CO2"] + (zone == "GB") * CARBON_PRICE_SUPPORT * fuels["pound"]
    return fuel + carbon * fuel_co2(carrier)


def fuel_co2(carrier: str) -> float:
    """Tonnes per MWh of fuel."""
    technology = "light oil" if carrier == "oil" else f"{carrier} mid"
    table = read_data("europe/technologies", index="technology")
    return GJ_PER_MWH * table.at[technology, "co2_t_per_gj"]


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
        return pd.Series(LIGNITE_MUST_RUN, hours)
    if carrier == "hard coal" and zone in NORDIC:
        return NORDIC_HEAT_LED * (heat_demand(hours) - 0.5)
    return None


def fossil_rows(record: Record, country: pd.Series, calibration: Calibration) -> Iterator[Cluster]:
    """Each fleet as classes of equal size, evenly spread over its range of efficiency.

    The cost of being online and of a start is set at the first day's prices. The hourly marginal
    cost makes up the rest of the running cost.
    """
    technologies, hours = read_data("europe/technologies", index="technology"), record.load.index
    available = in_service(hours, calibration)
    for fleet in read_data("backtest/fleet").itertuples():
        kind = technologies.loc[fleet.technology]
        installed = record.installed.at[country[fleet.zone], TYPES[fleet.carrier]]
        bidding = _in_market(fleet.zone, fleet.carrier, calibration)
        capacity = bidding * installed * fleet.share_of_country / fleet.classes
        count = max(round(capacity / UNIT_SIZE), 1)
        size, heat = capacity / count, heat_price(record, fleet.zone, fleet.carrier, calibration)
        least = _must_run(fleet.zone, fleet.carrier, hours, calibration)
        start = kind["start_gj_per_mw"] / GJ_PER_MWH * heat.iloc[0] + kind["start_eur_per_mw"]
        start *= calibration.gas_start_factor if fleet.carrier == "gas" else 1.0
        ends = np.linspace(fleet.best_efficiency, fleet.worst_efficiency, fleet.classes + 1)
        for rank, efficiency in enumerate((ends[1:] + ends[:-1]) / 2, start=1):
            running = heat / efficiency + kind["upkeep_eur_per_mwh"]
            fixed = FIXED_SHARE * running.iloc[0]
            unit = {
                **{"zone": fleet.zone, "carrier": fleet.carrier, "count": count, "p_max": size},
                "p_min": size * kind["min_load"],
                "marginal_cost": running.iloc[0] - fixed,
                "fixed_cost": fixed * size,
                "start_cost": start * size,
                "reserve_share": RESERVE_SHARE,
                "co2": fuel_co2(fleet.carrier) / efficiency,
            }
            must_run = None if least is None else np.minimum(least / bidding, available)
            yield Cluster(
                f"{fleet.zone} {fleet.carrier} {rank}", unit, available, running - fixed, must_run
            )


def peaker_rows(record: Record, calibration: Calibration) -> Iterator[Cluster]:
    """Oil-fired turbines, which start within minutes and so give upward reserve from standstill."""
    kind = read_data("europe/technologies", index="technology").loc["light oil"]
    for zone, capacity in read_data("backtest/peakers", index="zone")["capacity"].items():
        cost = heat_price(record, str(zone), "oil", calibration) / kind["efficiency"]
        unit = {"zone": zone, "carrier": "oil", "p_max": capacity, "marginal_cost": cost.iloc[0]}
        unit |= {"reserve_share": 1.0, "reserve_direction": "up"}
        yield Cluster(
            f"{zone} oil", unit | {"co2": fuel_co2("oil") / kind["efficiency"]}, cost=cost
        )

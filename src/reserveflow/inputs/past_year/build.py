"""The system tables of a past year, from its observed tables and the calibration."""

import logging

import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.inputs.common.clusters import PUMPED_EFFICIENCY, series_table, units_table
from reserveflow.inputs.common.tables import with_licences
from reserveflow.inputs.past_year.borders import corridor_tables, limits_provenance
from reserveflow.inputs.past_year.given import given_rows
from reserveflow.inputs.past_year.hydro import hydro_rows, hydro_tables
from reserveflow.inputs.past_year.neighbours import neighbour_tables
from reserveflow.inputs.past_year.record import Record
from reserveflow.inputs.past_year.reserves import market_tables, thesis_requirements
from reserveflow.inputs.past_year.thermal import engine_row, thermal_rows
from reserveflow.inputs.series.downloads import WEEKLY_INFLOW
from reserveflow.reading.problems import listed
from reserveflow.system.tables import System, make_system

logger = logging.getLogger(__name__)

_PLANT = ["zone", "carrier"]
PUMPED_HOURS = {"DE": 5.0, "GB": 9.0}
BATTERY_HOURS, BATTERY_EFFICIENCY = 1.5, 0.87
"""Assumptions, as are the hours of pumped storage."""
_PROVENANCE = [
    ("past inflow", "derived", WEEKLY_INFLOW, "1983 to 2015"),
    ("fossil efficiency", "assumed", "data/backtest/fleet.csv", ""),
    ("calibrated parameters", "derived", "config: calibration, water", "see docs/backtest.md"),
]


def _storage(record: Record, calibration: Calibration) -> pd.DataFrame:
    kinds = [
        *(
            (zone, "pumped hydro", calibration.pumped_in_market, hours, PUMPED_EFFICIENCY)
            for zone, hours in PUMPED_HOURS.items()
        ),
        *((zone, "battery", 1.0, BATTERY_HOURS, BATTERY_EFFICIENCY) for zone in record.zones.index),
    ]
    rows = {}
    for zone, carrier, in_market, hours, efficiency in kinds:
        if zone in record.zones.index and (size := in_market * record.capacity(zone, carrier)):
            sizes = {"p_max": size, "capacity": size * hours, "efficiency": efficiency}
            rows[f"{zone} {carrier}"] = {"zone": zone, "carrier": carrier, **sizes}
    return pd.DataFrame(rows).T


def _warn_of_unused_plant(record: Record, *built: pd.DataFrame) -> None:
    held = {pair for table in built for pair in table.reindex(columns=_PLANT).itertuples(False)}
    given = record.installed[record.installed > 0].index
    if unused := [" ".join(p) for p in given if p not in held and p[0] in record.zones.index]:
        logger.warning(
            "The back-test builds no plant for %s, which the table installed lists. Add it under "
            "`overrides.units` or `overrides.storage`.",
            listed(unused),
        )


def build_backtest(
    record: Record,
    past_inflow: pd.DataFrame,
    calibration: Calibration,
    *,
    reserve_markets: bool = False,
) -> System:
    """`past_inflow` has the mean MW of each market node by year and week."""
    zones = record.zones
    neighbours, trade, abroad = neighbour_tables(record, calibration)
    requirements = thesis_requirements(zones)
    rows = [
        *given_rows(record, calibration),
        *hydro_rows(record, requirements.set_index("area")["up"], calibration),
        *thermal_rows(record, calibration),
        *[engine_row(record, calibration)] * reserve_markets,
    ]
    reserves = market_tables(record) if reserve_markets else {}
    source = "data/backtest/reserves.csv" if reserve_markets else "Torhaug (2018), Table 3.4"
    own = [
        *_PROVENANCE,
        ("requirements", "assumed", source, ""),
        *limits_provenance(record, calibration),
    ]
    units, storage = units_table(rows), _storage(record, calibration)
    _warn_of_unused_plant(record, units, storage)
    return make_system(
        **{"zones": zones, "requirements": requirements} | reserves,
        units=units,
        storage=storage,
        neighbours=neighbours,
        trade=trade,
        load=record.load[zones.index].round(1),
        availability=series_table(rows, "available", 5),
        must_run=series_table(rows, "must_run", 5),
        marginal_cost=series_table(rows, "cost", 3).join(abroad),
        provenance=pd.concat([record.provenance, with_licences(own)]),
        **corridor_tables(record, calibration),
        **hydro_tables(record, past_inflow, calibration),
    )

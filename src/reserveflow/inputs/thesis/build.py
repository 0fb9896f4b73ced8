"""The system tables of Northern Europe 2030, from a scenario and a year of series."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from reserveflow.config.europe import Europe
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.thesis.corridors import build_corridors
from reserveflow.inputs.thesis.demand import build_load, build_requirements
from reserveflow.inputs.thesis.hydro import build_inflow, build_past_inflow, build_reservoirs
from reserveflow.inputs.thesis.provenance import static_provenance
from reserveflow.inputs.thesis.scenario import Scenario
from reserveflow.inputs.thesis.siting import merge_slivers, site
from reserveflow.inputs.thesis.units import build_availability, build_units
from reserveflow.system.tables import System, make_system
from reserveflow.workflow.output import read_result


@dataclass(frozen=True)
class Year:
    """The hourly series of one year, and where they come from."""

    capacity_factors: pd.DataFrame
    """Columns `<zone> onwind`, `offwind`, `solar`, and `hydro` where there is no inflow."""
    load_shares: pd.DataFrame
    """By zone, the share of its country's annual demand."""
    inflow: pd.DataFrame
    """MW by market node."""
    hydrologies: dict[str, pd.DataFrame]
    provenance: pd.DataFrame


def read_year(files: Mapping[str, str]) -> Year:
    """From the tables that `build_series` wrote, by their names."""

    def series(name: str) -> pd.DataFrame:
        return read_result(files[name]).set_index("time")

    return Year(
        capacity_factors=series("capacity_factors"),
        load_shares=series("load_shares"),
        inflow=series("inflow"),
        hydrologies={"wet": series("inflow_wet"), "dry": series("inflow_dry")},
        provenance=read_result(files["provenance"]),
    )


def build_europe(
    config: Europe, *, scenario: Scenario, year: Year, past_years: pd.DataFrame | None = None
) -> System:
    """Spread the scenario over the 29 zones and lay it on the year.

    `past_years` is the inflow by node that rolling water values need.
    """
    zones = read_data("zones", index="zone")
    annual_load = year.load_shares[zones.index].sum()
    fleet = site(scenario.capacity, zones=zones, load=annual_load)
    fleet = merge_slivers(fleet, zones=zones, below=config.merge_below)
    units = build_units(config, fleet=fleet, zones=zones)
    reservoirs = build_reservoirs(units=units, zones=zones)
    ptdf = read_data(f"europe/ptdf_{config.shift_key}", index="corridor")[zones.index]

    def inflow(by_node: pd.DataFrame) -> pd.DataFrame:
        return build_inflow(reservoirs, node_inflow=by_node, capacity_factors=year.capacity_factors)

    past = {} if past_years is None else {"past_inflow": build_past_inflow(reservoirs, past_years)}
    return make_system(
        **past,
        zones=zones,
        units=units,
        corridors=build_corridors(config, zones=zones, ptdf=ptdf, fetched=scenario.borders),
        ptdf=ptdf,
        requirements=build_requirements(config, load=annual_load, zones=zones),
        reservoirs=reservoirs,
        load=build_load(config, demand=scenario.demand, load_shares=year.load_shares, zones=zones),
        availability=build_availability(
            config, units=units, capacity_factors=year.capacity_factors
        ),
        inflow=inflow(year.inflow),
        hydrologies={name: inflow(by_node) for name, by_node in year.hydrologies.items()},
        provenance=pd.concat([year.provenance, static_provenance(config)]),
    )

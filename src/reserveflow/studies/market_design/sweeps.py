"""The paper's two sweeps: over wind penetration, and over a corridor's capacity and X."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.config.market_design import Offer, SweepStudy
from reserveflow.config.products import Product
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.market.model.restoration import as_one_reserve
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats
from reserveflow.studies.market_design.designs import sequential
from reserveflow.studies.market_design.grid import make_grid
from reserveflow.studies.market_design.market import Market, make_market
from reserveflow.studies.market_design.outcome import (
    clear_designs,
    compare,
    first_cheapest,
    outcome,
)
from reserveflow.studies.market_design.repeatable import Stream, generator
from reserveflow.studies.market_design.scenarios import read_scenarios, sweep_forecast
from reserveflow.studies.market_design.wind import Forecast, make_outlook
from reserveflow.system.io import read_system
from reserveflow.system.layouts import DEFAULT_PRODUCT
from reserveflow.system.tables import System
from reserveflow.system.validate import validate_system

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Case:
    """The average hour of the sweeps' system, with scenarios as shares of wind capacity."""

    market: Market
    surface_market: Market
    forecast: Forecast
    scenarios: Floats


def read_sweep_system(folder: str | Path, reading: Reading | None = None) -> System:
    """The sweeps' system, validated."""
    if not Path(folder).is_dir():
        raise InputError(
            f"There is no folder {folder}. Set `market_design.sweep.system` to a folder of "
            "system tables, or to null for the two-area example."
        )
    system = read_system(folder, reading)
    validate_system(system)
    return as_one_reserve(system, {DEFAULT_PRODUCT: Product()})


def _average_hour(
    system: System, settings: SweepStudy, wind: list[str], offers: list[Offer]
) -> Market:
    values = system.reservoirs["water_value"]
    if values.isna().any():
        raise InputError(
            f"The sweeps need a water value for {values.index[values.isna()][0]}. Fill the "
            "column water_value of reservoirs.csv in `market_design.sweep.system`."
        )
    carriers = system.units["carrier"].unique()
    if unknown := [offer.carrier for offer in offers if offer.carrier not in carriers]:
        raise InputError(
            f"`market_design.sweep.surface.offers` names {', '.join(unknown)}, but the system's "
            f"carriers are {', '.join(carriers)}. List those, or [] to keep the system's offers."
        )
    market, _ = make_market(
        system,
        make_grid(system),
        system.times,
        settings=settings,
        wind_carriers=wind,
        water_values=values,
        offers=offers,
    )
    return market


def make_case(
    system: System, settings: SweepStudy, *, wind: list[str], reading: Reading | None = None
) -> Case:
    """Check the sweeps' settings against `system`, and draw or read the scenarios."""
    sweep = settings.sweep
    market = _average_hour(system, settings, wind, [])
    forecast, areas = sweep_forecast(market, sweep)
    if sweep.surface.corridor not in system.corridors.index:
        raise InputError(
            f"`market_design.sweep.surface.corridor` is {sweep.surface.corridor}, which the "
            f"system lacks. Choose one of its corridors.csv: {', '.join(system.corridors.index)}."
        )
    if settings.scenarios_file is None:
        scenarios = forecast.sample(sweep.scenarios, generator(settings.seed, Stream.SWEEP))
    else:
        scenarios = read_scenarios(settings.scenarios_file, forecast, areas, reading)
    penalising = _average_hour(system, settings, wind, sweep.surface.offers)
    return Case(market, penalising, forecast, scenarios)


def with_penetration(market: Market, penetration: float) -> Market:
    """Scale all wind sites alike, until installed wind is `penetration` x load."""
    scale = penetration * market.demand / market.wind.capacity.sum()
    return replace(market, wind=replace(market.wind, capacity=scale * market.wind.capacity))


def penetration_sweep(case: Case, settings: SweepStudy, engine: Engine) -> pd.DataFrame:
    """Figure 1: a row per penetration and design."""
    rng = generator(settings.seed, Stream.SWEEP_FRESH)
    fresh = case.forecast.sample(settings.sweep.fresh_scenarios, rng)
    rows = []
    for penetration in settings.sweep.penetrations:
        market = with_penetration(case.market, penetration)
        capacity = market.wind.capacity
        outlook = make_outlook(case.forecast, capacity, settings.reliability)
        wind = case.scenarios * capacity
        plans = clear_designs(market, outlook, wind, rules=settings, engine=engine)
        designs = compare(market, plans, wind=wind, fresh=fresh * capacity, engine=engine)
        rows += [{"penetration": penetration, **row} for row in designs]
    logger.info("Cleared the designs at %d wind penetrations", len(settings.sweep.penetrations))
    return pd.DataFrame(rows)


def surface_sweep(case: Case, settings: SweepStudy, engine: Engine) -> pd.DataFrame:
    """Figure 2: the sequential design in sample, with a row per capacity and reserved share.

    `least_cost` marks each capacity's best share, counting the price of any shortfall.
    """
    surface = settings.sweep.surface
    market = with_penetration(case.surface_market, surface.penetration)
    outlook = make_outlook(case.forecast, market.wind.capacity, settings.reliability)
    wind = case.scenarios * market.wind.capacity
    corridor = market.grid.corridors.get_loc(surface.corridor)
    shares = settings.reserved_share * market.grid.crosses
    lines = []
    for capacity in surface.capacities:
        sized = replace(market, grid=market.grid.with_capacity(corridor, capacity))
        rows = []
        for share in surface.shares:
            shares[corridor] = share
            result = outcome(sized, sequential(sized, outlook, shares, engine), wind, engine)
            rows.append({"capacity": capacity, "reserved_share": share, **result})
        line = pd.DataFrame(rows)
        best = first_cheapest(line["expected_cost"] + line["shortfall_cost"])
        line.insert(3, "least_cost", np.arange(len(line)) == best)
        lines.append(line)
    logger.info("Cleared the sequential design at %d capacities", len(lines))
    return pd.concat(lines, ignore_index=True)

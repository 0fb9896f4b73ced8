"""Hourly prices of a whole system, for the part of it that a run leaves out."""

import numpy as np
import pandas as pd

from reserveflow.config.procurement import Water
from reserveflow.market.water.coarse import Coarse
from reserveflow.market.water.outlook import SOLVER
from reserveflow.market.water.year import compute_water_values
from reserveflow.solver.builder import Builder
from reserveflow.solver.engine import Engine
from reserveflow.system.period import DAY
from reserveflow.system.tables import System


def coarse_prices(system: System, water: Water, *, shedding_price: float) -> pd.DataFrame:
    """Hours x zones, from the coarse market with water at its reference value.

    Assumption: they stop at the cost of the dearest unit. A shortage abroad would otherwise be
    paid for at the shedding price, and outweigh every cost of the countries that are kept.
    """
    coarse, engine = Coarse(system, water, shedding_price=shedding_price), Engine(SOLVER)
    values = compute_water_values(system, water, shedding_price=shedding_price)
    value = values.value_at(system.times)[system.reservoirs.index].to_numpy()
    days = []
    for first in range(0, len(system.times), DAY):
        rows, lp = slice(first, first + DAY), Builder()
        blocks = coarse.blocks(np.arange(len(value[rows])), rows)
        output, balance = coarse.dispatch(lp, blocks, coarse.inflow[rows], value[rows])
        drawn = lp.variables(value[rows].shape, cost=value[rows])
        coarse.release(lp, lp.rows((-1, drawn), equal=0.0), blocks, output)
        what = f"the coarse market on {system.times[first]:%Y-%m-%d}"
        days.append(engine.solve(lp.problem(), what).duals[balance])
    prices = pd.DataFrame(np.vstack(days), system.times, system.zones.index)
    return prices.clip(upper=system.full_load_cost.max()).round(2) + 0.0

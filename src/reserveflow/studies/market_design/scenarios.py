"""The wind of the sweeps: a forecast from config, and scenarios sampled or read from a file."""

import logging
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.config.market_design import Sweep
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading import read_table
from reserveflow.solver.problem import Floats
from reserveflow.studies.market_design.market import Market
from reserveflow.studies.market_design.wind import Forecast

logger = logging.getLogger(__name__)

STANDARD_ERRORS = 4
"""A file's mean that lies further than this from the forecast's is worth a warning."""


def sweep_forecast(market: Market, sweep: Sweep) -> tuple[Forecast, list[str]]:
    """The forecast of the configured margins, and the area of each wind site."""
    names = list(market.grid.areas[market.grid.area[market.wind.zone]])
    if not names:
        raise InputError(
            "The system of `market_design.sweep.system` has no wind to scale. "
            "Add units with a carrier of `carriers.wind`."
        )
    margins = {margin.area: margin for margin in sweep.margins}
    if set(margins) != set(names):
        raise InputError(
            f"`market_design.sweep.margins` lists {', '.join(margins) or 'no area'}, but the "
            f"areas with wind are {', '.join(dict.fromkeys(names))}. Give each of them one margin."
        )
    alpha, beta = np.array([(margins[name].alpha, margins[name].beta) for name in names]).T
    area = market.grid.area[market.wind.zone]
    windy = np.isin(np.arange(len(market.grid.areas)), area)
    correlation = np.where(np.outer(windy, windy), sweep.correlation, 0.0)
    np.fill_diagonal(correlation, 1.0)
    return Forecast(alpha / (alpha + beta), alpha + beta, area, correlation), names


def _warn_of_bias(table: pd.DataFrame, forecast: Forecast, path: str | Path) -> None:
    variance = forecast.mean * (1 - forecast.mean) / (forecast.concentration + 1)
    limits = STANDARD_ERRORS * np.sqrt(variance / len(table))
    sites = zip(table.columns, table.mean(), forecast.mean, limits, strict=True)
    for area, found, expected, limit in dict.fromkeys(sites):
        if abs(found - expected) > limit:
            logger.warning(
                "Warning: %s averages %.2f in %s, but its margin in `market_design.sweep.margins` "
                "has a mean of %.2f. Forecasts, requirements and fresh scenarios follow the "
                "margin, so fit it to the file.",
                *(area, found, path, expected),
            )


def read_scenarios(
    path: str | Path, forecast: Forecast, areas: list[str], options: Reading | None = None
) -> Floats:
    """Equally likely scenarios by sites, from a row per scenario and a column per area."""
    wanted = list(dict.fromkeys(areas))
    table = read_table(path, numbers=wanted, options=options)
    others = [c for c in table if c not in wanted and c.strip().casefold() != "scenario"]
    if others:
        raise InputError(
            f"{path} has a column {others[0]}, which is not an area with wind. Keep only "
            f"scenario, {', '.join(wanted)}; all scenarios are equally likely."
        )
    if table.empty:
        raise InputError(f"{path} holds no scenarios. Add a row for each.")
    shares = table[wanted].to_numpy(dtype=float)
    for row, column in np.argwhere(~((shares >= 0) & (shares <= 1)))[:1]:
        raise InputError(
            f"{path} has {shares[row, column]:g} for {wanted[column]} in data row {row + 1}. "
            "Give wind output as a share of installed capacity, from 0 to 1."
        )
    _warn_of_bias(table[areas], forecast, path)
    return table[areas].to_numpy(dtype=float)

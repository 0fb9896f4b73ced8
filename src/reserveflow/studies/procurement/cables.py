"""What it is worth to open one HVDC link between regions to reserve.

On sampled days of the reference case, from that case's own state, the day is cleared again with
the cap on one link raised. Commitment is linear. The links compete, so their values do not add up.
"""

import logging
from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.config.procurement import CableValues, CaseSettings
from reserveflow.errors import InputError
from reserveflow.market.model.backend import Stage
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.window import Window
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.problem import Floats, Problem, Solution
from reserveflow.solver.warm_start.statuses import Statuses
from reserveflow.studies.common.confidence import half_width
from reserveflow.system.tables import WAYS, System

logger = logging.getLogger(__name__)

NEARLY_ALL = 0.95
"""The best share is the smallest that brings this much of the link's full value."""
_NOTHING = 1.0
"""EUR a day that count as no value."""


def _cables(system: System, settings: CaseSettings) -> pd.DataFrame:
    """The DC corridors between regions, with the `cap` that the reference case gives them."""
    market, corridors, region = settings.market, system.corridors, system.zones["region"]
    ends = {f"{end}_region": corridors[f"{end}_zone"].map(region) for end in ("from", "to")}
    table = pd.DataFrame(ends)
    table = table[(corridors["type"] == "DC") & (table["from_region"] != table["to_region"])]
    table = table.drop(list(market.fixed_reservation), errors="ignore")
    if table.empty or not market.reserves or market.clearing != "co_optimised":
        raise InputError(
            "Config key `cable_values.days`: it needs a DC corridor between two regions, and a "
            "reference case that clears reserve together with energy. Set it to 0, or change those."
        )
    return table.assign(
        cap=[market.corridor_caps.get(n, market.cap_between_regions) for n in table.index]
    )


class _Day:
    """One window, in which the cables' caps can be set."""

    def __init__(self, horizon: Horizon, window: Window, cables: pd.Index) -> None:
        self._backend, self._window, self._cables = horizon.model(window)[0], window, cables

    def solve(self, caps: Floats, basis: Statuses | None = None) -> Solution:
        def capped(at: Positions, problem: Problem) -> Problem:
            upper = problem.row_upper.copy()
            for way in WAYS:
                upper[at.at(f"Link-cap_{way}", self._cables)] *= caps
            return replace(problem, row_upper=upper)

        return self._backend.solve(self._window, Stage("market", capped, priced=()), basis).solution


def _savings(day: _Day, caps: Floats, shares: list[float]) -> Floats:
    """Cables x shares, in EUR. The saving is concave, so once it stops rising it stays."""
    base = day.solve(caps)
    saved = np.zeros((len(caps), len(shares)))
    for cable in range(len(caps)):
        last = base
        for step in np.flatnonzero(np.array(shares) > caps[cable]):
            found = day.solve(
                np.where(np.arange(len(caps)) == cable, shares[step], caps), last.basis
            )
            saved[cable, step:] = base.objective - found.objective
            if last.objective - found.objective < _NOTHING:
                break
            last = found
    return saved


def value_cables(
    system: System,
    water: WaterValues,
    settings: CaseSettings,
    reference: Schedule,
    own: CableValues,
) -> dict[str, pd.DataFrame]:
    """The tables cable_values and cable_shares, in EUR over the reference case's period."""
    cables, shares = _cables(system, settings), sorted(own.shares)
    opened = settings.market.corridor_caps | dict.fromkeys(cables.index, 1.0)
    market = settings.market.model_copy(update={"corridor_caps": opened})
    settings = settings.model_copy(update={"market": market, "commitment": "linear"})
    horizon, starts = Horizon(system, water, settings, "cables"), reference.windows["time"]
    count = min(own.days, len(starts))
    samples = []
    for start in starts.iloc[((np.arange(count) + 0.5) * len(starts) / count).astype(int)]:
        hours = reference.times[reference.times >= start][: horizon.day]
        window = horizon.window(hours, horizon.recall(reference, start))
        saved = _savings(_Day(horizon, window, cables.index), cables["cap"].to_numpy(), shares)
        samples.append(saved * reference.hours / len(window.snapshots))
        if len(samples) % 10 == 0:
            logger.info("Cables: %d of %d days", len(samples), count)

    value = pd.DataFrame(np.mean(samples, axis=0), cables.index, pd.Index(shares, name="share"))
    full, unseen = value.iloc[:, -1], 1 - count / len(starts)
    error = half_width(np.array(samples)[:, :, -1], axis=0) * np.sqrt(unseen) if unseen else 0.0
    best = value.ge(NEARLY_ALL * full, axis="index").idxmax(axis="columns")
    table = pd.DataFrame(
        {
            "value": full,
            "best_share": best.where(full >= _NOTHING * len(starts), cables["cap"]),
            "value_low": (full - error).clip(lower=0.0),
            "value_high": full + error,
            "days": count,
        }
    )
    return {
        "cable_values": table.join(cables.drop(columns="cap")).reset_index(),
        "cable_shares": value.stack().rename("value").reset_index(),
    }

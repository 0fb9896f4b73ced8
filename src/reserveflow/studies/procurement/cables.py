"""What it is worth to open one HVDC link between regions to reserve.

On sampled days of the reference case, from that case's own state, the day is cleared again with
the cap on one link raised. Commitment is linear. The links compete, so their values do not add up.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.config.procurement import CableValues, CaseSettings, Exchange, Market
from reserveflow.errors import InputError
from reserveflow.market.model.backend import Stage
from reserveflow.market.model.borders import product_caps
from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.offers import offer_steps_name
from reserveflow.market.model.positions import Positions
from reserveflow.market.model.services import COMPONENTS
from reserveflow.market.model.window import Window
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.problem import Floats, Problem
from reserveflow.solver.warm_start.statuses import Statuses
from reserveflow.studies.common.confidence import half_width
from reserveflow.system.tables import WAYS, System

logger = logging.getLogger(__name__)

NEARLY_ALL = 0.95
"""The best share is the smallest that brings this much of the link's full value."""
_NOTHING = 1.0
"""EUR a day that count as no value."""
_ALL = slice(None)
_OFFERS = (*(f"{component}-reserve_" for component in COMPONENTS), offer_steps_name(""))


def _cables(system: System, settings: CaseSettings) -> pd.DataFrame:
    """The DC corridors between regions, with the `cap` that the reference case gives them."""
    market, corridors, region = settings.market, system.corridors, system.zones["region"]
    ends = {f"{end}_region": corridors[f"{end}_zone"].map(region) for end in ("from", "to")}
    table = pd.DataFrame(ends)
    table = table[(corridors["type"] == "DC") & (table["from_region"] != table["to_region"])]
    table = table.drop(list(market.fixed_reservation), errors="ignore")
    plain = market.designs == {"co_optimised"} and not (market.national or market.scarcity_cap)
    if table.empty or not market.reserves or not plain:
        raise InputError(
            "Config key `cable_values.days`: it needs a DC corridor between two regions, and a "
            "reference case that clears reserve together with energy, is not national and has no "
            "scarcity cap. Set it to 0, or change those."
        )
    return table.assign(
        cap=[market.corridor_caps.get(n, market.cap_between_regions) for n in table.index]
    )


def _opened(settings: CaseSettings, cables: pd.Index) -> CaseSettings:
    """The same market with rows that cap the cables, for `_Day` to set.

    A product that is traded on listed borders gains the cables. One that stays at home does not.
    """
    market = settings.market
    entry = Exchange(corridors=list(cables), cap=0.5)  # any share below 1 gives the product a row
    changes = {
        "corridor_caps": market.corridor_caps | dict.fromkeys(cables, 1.0),
        "exchange": {name: own and [*own, entry] for name, own in market.exchange.items()},
    }
    market = market.model_copy(update=changes)
    return settings.model_copy(update={"market": market, "commitment": "linear"})


class _Caps:
    """The cables' caps in the reference case, for all products together and for each listed one."""

    def __init__(self, data: CaseData, reference: Market, joint: pd.Series) -> None:
        self.joint, self._times, self._own = joint, data.system.times, {}
        lowest = [joint]
        for service in data.services:
            name, product = service.product, data.settings.products[service.product]
            if product and reference.exchange.get(name):
                caps = product_caps(data.system, reference, name, product)[service.caps.columns]
                self._own[name] = caps, product.corridor_cap
                lowest.append(caps.min())
        self.lowest = pd.concat(lowest, axis="columns").min(axis="columns")[joint.index]

    def window(self, window: Window, opened: pd.Series) -> Window:
        """With each product's cap on each cable at least its share in `opened`."""
        rows = self._times.get_indexer(window.snapshots)
        raised = {
            name: np.maximum(
                caps.to_numpy()[rows],
                opened.reindex(caps.columns, fill_value=0.0).clip(upper=most).to_numpy(),
            )
            for name, (caps, most) in self._own.items()
        }
        return replace(window, caps=window.caps | raised)


class _Day:
    """One window, in which the cables can be opened."""

    def __init__(self, horizon: Horizon, window: Window, caps: _Caps) -> None:
        self._backend, self._window, self.caps = horizon.model(window)[0], window, caps

    def solve(
        self, opened: pd.Series, basis: Statuses | None = None
    ) -> tuple[Floats, Statuses | None]:
        """The objective, and the same without the offers for reserve; and the basis."""
        window, caps = self.caps.window(self._window, opened), self.caps.joint.clip(lower=opened)

        def capped(at: Positions, problem: Problem) -> Problem:
            upper = problem.row_upper.copy()
            for way in WAYS:
                upper[at.at(f"Link-cap_{way}", caps.index)] *= caps.to_numpy()
            return replace(problem, row_upper=upper)

        cleared = self._backend.solve(window, Stage("market", capped, priced=()), basis)
        solution, at = cleared.solution, cleared.positions
        spent = cleared.problem.cost * solution.x
        offers = sum(spent[at.at(name)].sum() for name in at.variables if name.startswith(_OFFERS))
        return solution.objective - np.array([0, offers]), solution.basis


def _savings(day: _Day, shares: list[float]) -> Floats:
    """Cables x shares x with and without offers, in EUR.

    The saving is concave, so once it stops rising it stays.
    """
    caps = day.caps.lowest
    base, first = day.solve(0 * caps)
    saved = np.zeros((len(caps), len(shares), len(base)))
    for cable, alone in enumerate(np.eye(len(caps))):
        last, basis = base, first
        for step in np.flatnonzero(np.array(shares) > caps.iloc[cable]):
            cost, basis = day.solve(pd.Series(shares[step] * alone, caps.index), basis)
            saved[cable, step:] = base - cost
            if last[0] - cost[0] < _NOTHING:
                break
            last = cost
    return saved


def _market(
    system: System, water: WaterValues, settings: CaseSettings
) -> tuple[pd.DataFrame, Horizon, _Caps]:
    cables = _cables(system, settings)
    horizon = Horizon(system, water, _opened(settings, cables.index), "cables")
    return cables, horizon, _Caps(horizon.data, settings.market, cables["cap"])


def sample_days(
    system: System,
    water: WaterValues,
    settings: CaseSettings,
    reference: Schedule,
    own: CableValues,
    share: slice = _ALL,
) -> Floats:
    """Days x `_savings`, each scaled to the reference case's period, for a `share` of the days."""
    (cables, horizon, caps), starts = _market(system, water, settings), reference.windows["time"]
    count = min(own.days, len(starts))
    days = starts.iloc[((np.arange(count) + 0.5) * len(starts) / count).astype(int)[share]]
    samples = np.empty((len(days), len(cables), len(own.shares), 2))
    for done, start in enumerate(days, 1):
        hours = reference.times[reference.times >= start][: horizon.day]
        window = horizon.window(hours, horizon.recall(reference, start))
        saved = _savings(_Day(horizon, window, caps), sorted(own.shares))
        samples[done - 1] = saved * reference.hours / len(window.snapshots)
        if done % 10 == 0:
            logger.info("Cables: %d of %d days", done, len(days))
    return samples


def value_cables(
    system: System,
    water: WaterValues,
    settings: CaseSettings,
    reference: Schedule,
    own: CableValues,
    sampled: Sequence[Floats] = (),
) -> dict[str, pd.DataFrame]:
    """The tables cable_values and cable_shares, in EUR over the reference case's period.

    The days may have been `sampled` elsewhere, in shares.
    """
    cables, _, caps = _market(system, water, settings)
    shares, starts = sorted(own.shares), reference.windows
    samples = np.concatenate(sampled or [sample_days(system, water, settings, reference, own)])
    (saved, bare), count = np.moveaxis(samples, -1, 0), len(samples)
    value = pd.DataFrame(saved.mean(axis=0), cables.index, pd.Index(shares, name="share"))
    full, unseen = value.iloc[:, -1], 1 - count / len(starts)
    error = half_width(saved[:, :, -1], axis=0) * np.sqrt(unseen) if unseen else 0.0
    best = value.ge(NEARLY_ALL * full, axis="index").idxmax(axis="columns")
    table = pd.DataFrame(
        {
            "value": full,
            "best_share": best.where(full >= _NOTHING * len(starts), caps.lowest),
            "value_low": (full - error).clip(lower=0.0),
            "value_high": full + error,
            "days": count,
        }
    )
    table = table.join(cables.drop(columns="cap"))
    table["value_without_offers"] = bare[:, :, -1].mean(axis=0)
    table["share"] = shares[-1]
    return {
        "cable_values": table.reset_index(),
        "cable_shares": value.stack().rename("value").reset_index(),
    }

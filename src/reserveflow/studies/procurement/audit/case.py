"""The audit of one solved case of the procurement study."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from reserveflow.config.common import Period
from reserveflow.studies.common.verdict import verdicts, worst
from reserveflow.studies.procurement.audit import (
    blocks,
    borders,
    energy,
    grid,
    offers,
    reserves,
    units,
)
from reserveflow.studies.procurement.audit import water as hydro
from reserveflow.studies.procurement.audit.saved import Evidence, Saved
from reserveflow.system.period import period_hours
from reserveflow.system.tables import System

POWER = (1e-3, "MW")
ENERGY = (1e-2, "MWh")
COUNT = (1e-5, "units")
MONEY = (1e-7, "share of total")
PROOF = {"primal_feasibility": 1e-5, "dual_feasibility": 1e-5, "duality_gap": 1e-7}
SAME_OBJECTIVE = 1e-6


def total_cost(e: Evidence) -> float:
    """The solver's total against the sum of what was saved, with water at its reference value."""
    system, penalties = e.system, e.settings["penalties"]
    drawn = (e.units("release") + e.units("spill"))[system.reservoirs.index]
    parts = [
        e.units("p") * e.hourly(system.units["marginal_cost"], system.marginal_cost),
        e.neighbours() * e.hourly(system.neighbours["price"], system.marginal_cost),
        hydro.along_curves(e)[1],
        e.units("online") * system.units["fixed_cost"],
        e.units("start") * system.units["start_cost"] / e.step,
        e.stores("p_dispatch") * system.storage["marginal_cost"],
        drawn * hydro.reference(e, "water_value"),
        e.saved.shed(system.zones.index) * penalties["load_shedding"],
        e.saved("buses", "extra_cost", system.zones.index),
    ]
    for _, product, _, key in e.services:
        parts.append(e.shortfall(key) * (product["penalty"] or penalties["unprovided_frr"]))
    total = e.step * sum(part.to_numpy().sum() for part in parts)
    total += e.step * sum(cost.sum() for cost, _ in offers.at_offers(e))
    jumps = e.saved.at_joins("stored") - e.stores("state_of_charge").shift()
    total += (jumps * e.saved.at_joins("value")).sum().sum()
    return worst(abs(total - e.saved.reported) / max(abs(total), 1.0))


def _checks(e: Evidence) -> list[tuple[Callable[[Evidence], float], tuple[float, str]]]:
    """The checks that can fail for this case."""
    system, operation, market = e.system, e.settings["operation"], e.settings["market"]
    candidates = [
        (energy.energy_balance, POWER, True),
        (units.unit_limits, POWER, True),
        (units.commitment, COUNT, True),
        (units.minimum_times, COUNT, operation["min_times"]),
        (units.ramps, POWER, operation["ramps"]),
        (energy.ptdf_flows, POWER, market["flow_based"] and len(system.ptdf)),
        (grid.domain, POWER, market["flow_based"] and len(system.domain)),
        (grid.deliverable, POWER, grid.on_grid(e) and len(system.ptdf)),
        (borders.ntc_with_reservations, POWER, len(system.corridors)),
        (offers.reserve_limits, POWER, e.products),
        (offers.offered_volumes, POWER, e.products and len(system.reserve_offers)),
        (reserves.requirements, POWER, e.products),
        (reserves.local_share, POWER, e.products),
        (reserves.control_blocks, POWER, e.products and any(market["control_blocks"].values())),
        (blocks.reserve_blocks, POWER, any(blocks.in_blocks(e, p) for p in e.products.values())),
        (reserves.sharing, POWER, e.products),
        (hydro.reservoir_balance, ENERGY, len(system.reservoirs)),
        (hydro.supply_curves, POWER, len(system.hydro_steps)),
        (hydro.water_behind_reserve, ENERGY, e.products and len(system.reservoirs)),
        (hydro.reserve_along_curves, POWER, hydro.in_bands(e)),
        (hydro.minimum_flow, POWER, system.reservoirs["min_flow"].any()),
        (units.must_run, POWER, len(system.must_run.columns)),
        (energy.trade, POWER, len(system.neighbours)),
        (energy.losses, POWER, operation["losses"]),
        (energy.storage, ENERGY, len(system.storage)),
        (total_cost, MONEY, True),
    ]
    return [(check, limit) for check, limit, applies in candidates if applies]


def _proofs(windows: dict[str, list[Any]]) -> Iterator[tuple[str, float, float, str]]:
    """The worst that the solve recorded of its windows. Earlier releases recorded none."""
    for check, tolerance in PROOF.items():
        if check in windows:
            yield check, worst(windows[check]), tolerance, "share of its terms"
    if compared := [value for value in windows.get("pypsa_objective", []) if value is not None]:
        yield "pypsa_objective", worst(compared), SAME_OBJECTIVE, "share of its terms"


def audit_case(
    network: str | Path,
    *,
    case: str,
    system: System,
    settings: dict[str, Any],
    water: pd.DataFrame,
    response: tuple[str | Path, list[str]] | None = None,
) -> pd.DataFrame:
    """Every check's worst violation. `response` is the network and countries of that step."""
    saved = Saved(network)
    hours = period_hours(system.times, Period.model_validate(settings["period"]))
    rows = [(case, "period", float(len(hours.symmetric_difference(saved.times))), 0.0, "hours")]
    if saved.times.equals(hours):
        load = system.load.loc[hours, system.zones.index]
        for name, row in system.units[system.units["role"] == "load"].iterrows():
            share = system.availability.get(name, 1.0)
            load[row["zone"]] += share * row["count"] * row["p_max"]
        if response:
            responds = system.zones["country"].isin(response[1])
            load = load - Saved(response[0]).shed(system.zones.index) * responds
        evidence = Evidence(saved, system, settings, load, water)
        rows += [
            (case, check.__name__, check(evidence), *limit) for check, limit in _checks(evidence)
        ]
    return verdicts([*rows, *((case, *proof) for proof in _proofs(saved.windows))])

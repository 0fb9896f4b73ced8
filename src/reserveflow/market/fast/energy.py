"""Output, flows, storage and each zone's balance: what PyPSA writes for `window_network`.

A solve writes them itself, since PyPSA's build takes longer than a small run's days do.
The property tests, and one window of every longer run, hold the two to the same optimum.
"""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.storage import CHARGE, DISCHARGE, STORED
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.names import BALANCE, LARGEST_LOSS, loss_names, shedding_names
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats


def add_energy(f: Formulation, data: CaseData) -> None:
    generators = _generators(data)
    generate(f, data, generators)
    transmit(f, data)
    store(f, data)
    balance_zones(f, data, generators["zone"])
    balance_storage(f, data)


def _generators(data: CaseData) -> pd.DataFrame:
    """The zone and cost of the units, the shed load, the neighbours and the losses, in turn."""
    system, price = data.system, data.settings.penalties.load_shedding
    units, zones, abroad = system.units, system.zones.index, system.neighbours
    kinds = [
        (units.index, units["zone"], units["marginal_cost"] + units["markup"]),
        (shedding_names(zones), zones, np.full(len(zones), price)),
        (abroad.index, abroad["zone"], abroad["price"]),
        (
            loss_names(data.zones_with_losses),
            data.zones_with_losses,
            np.zeros(len(data.zones_with_losses)),
        ),
    ]
    names, zone, cost = ([*np.concatenate(part)] for part in zip(*kinds, strict=True))
    return pd.DataFrame({"zone": zone, "cost": cost}, names)


def generate(f: Formulation, data: CaseData, generators: pd.DataFrame) -> None:
    """(2.1) p <= count a p_max, shed <= load, -export_max <= trade - fixed <= import_max"""
    system, static = data.system, generators["cost"].to_numpy(float)
    count, hourly = system.units["count"].to_numpy(), system.marginal_cost.columns
    more, less = system.neighbours[["import_max", "export_max"]].to_numpy(float).T
    losses, at = (
        np.zeros((f.length, len(data.zones_with_losses))),
        generators.index.get_indexer(hourly),
    )

    def lower(w: Window) -> Floats:
        return np.hstack([0 * w.p_max_available, 0 * w.load, w.trade - less, losses - LARGEST_LOSS])

    def upper(w: Window) -> Floats:
        return np.hstack(
            [w.p_max_available * count, np.maximum(w.load, 0.0), w.trade + more, losses]
        )

    def cost(w: Window) -> Floats:
        costs = np.tile(static, (len(w.snapshots), 1))
        costs[:, at] = w.cost
        return costs

    f.add_variable("Generator-p", generators.index, lower=lower, upper=upper, cost=cost)


def transmit(f: Formulation, data: CaseData) -> None:
    """(2.2) -ntc_backward <= flow <= ntc_forward"""
    names = data.system.corridors.index
    f.add_variable(
        "Link-p", names, lower=lambda w: -w.ntc["backward"], upper=lambda w: w.ntc["forward"]
    )


def store(f: Formulation, data: CaseData) -> None:
    """(2.3) 0 <= discharge, charge <= p_max, 0 <= stored <= capacity"""
    storage = data.system.storage
    names, power = storage.index, storage["p_max"]
    f.add_variable(DISCHARGE, names, upper=power, cost=storage["marginal_cost"])
    f.add_variable(CHARGE, names, upper=power)
    f.add_variable(STORED, names, upper=storage["capacity"])


def balance_zones(f: Formulation, data: CaseData, zone: pd.Series) -> None:
    """(2.4) output + discharge - charge + imports - exports = load"""
    system = data.system
    zones, corridors, storing = system.zones.index, system.corridors, system.storage["zone"]
    supply = (
        f.total("Generator-p", zone, zones)
        + f.total(DISCHARGE, storing, zones)
        - f.total(CHARGE, storing, zones)
        + f.total("Link-p", corridors["to_zone"], zones)
        - f.total("Link-p", corridors["from_zone"], zones)
    )
    f.add_constraint(BALANCE, supply, "=", lambda w: w.load)


def balance_storage(f: Formulation, data: CaseData) -> None:
    """(2.5) stored = stored before + hours (e charge - discharge / e), with e the efficiency"""
    storage = data.system.storage
    names, one_way = storage.index, np.sqrt(storage["efficiency"].to_numpy(float))
    gained = f.of(CHARGE, names, data.step * one_way) - f.of(DISCHARGE, names, data.step / one_way)
    f.add_constraint(
        "StorageUnit-energy_balance",
        f.of(STORED, names, lag=1) + gained - f.of(STORED, names),
        "=",
        lambda w: -w.in_first_snapshot(w.stored_before),
    )

"""Batteries and pumped hydro, and their reserve. PyPSA balances what they store."""

from functools import partial

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.providers import all_products
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.prequalification import joint_share
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats
from reserveflow.system.tables import DIRECTIONS

STORED = "StorageUnit-state_of_charge"
DISCHARGE, CHARGE = "StorageUnit-p_dispatch", "StorageUnit-p_store"
KEPT = "StorageUnit-kept_energy"


def add_storage(f: Formulation, data: CaseData) -> None:
    storage = data.system.storage
    if storage.empty:
        return
    carried = data.carried_storage
    take_turns(f, storage, data.step)
    refill_storage(f, storage.drop(carried), data.settings.operation.storage_level)
    carry_energy(f, carried, data.step)
    for service in data.services:
        share = service.storage_share
        f.add_variable(
            f"StorageUnit-reserve_{service.key}",
            share.index,
            upper=share * storage["p_max"][share.index],
            cost=service.price + service.of("StorageUnit")["cost"],
        )
    if data.services:
        for direction in DIRECTIONS:
            share_power(f, data, direction)
            back_reserve(f, data, direction)


def take_turns(f: Formulation, storage: pd.DataFrame, hours: float) -> None:
    """(5.5) charge / most in + discharge / most out <= 1,
    hours e charge <= stored <= capacity - hours discharge / e

    These are the convex hull of a step in which storage either charges or discharges. The most is
    p_max, or less where that would fill or empty the whole store within the step.
    """
    names, power, capacity = storage.index, storage["p_max"], storage["capacity"]
    gained, drawn = (hours * np.sqrt(storage["efficiency"]) ** sign for sign in (1, -1))
    fills = (power / capacity).where(capacity > 0, 0.0)
    into, out = (np.maximum(1, fills * per_mw) for per_mw in (gained, drawn))
    stored = f.of(STORED, names)
    busy = f.of(CHARGE, names, into) + f.of(DISCHARGE, names, out)
    f.add_constraint("StorageUnit-turns", busy, "<=", power)
    f.add_constraint("StorageUnit-turns_empty", stored - f.of(CHARGE, names, gained), ">=")
    f.add_constraint(
        "StorageUnit-turns_full", stored + f.of(DISCHARGE, names, drawn), "<=", capacity
    )
    # Few of these bind. Those that do not would still change which of equal optima is found.
    for name in ("turns", "turns_empty", "turns_full"):
        f.lazy[f"StorageUnit-{name}"] = lambda _: np.ones(len(names), dtype=bool)


def refill_storage(f: Formulation, storage: pd.DataFrame, level: float) -> None:
    """(5.1) stored >= storage_level capacity, in the window's last snapshot"""
    least = np.zeros((f.length, len(storage)))
    least[-1] = level * storage["capacity"]
    f.add_constraint("StorageUnit-refill", f.of(STORED, storage.index), ">=", least)


def carry_energy(f: Formulation, names: pd.Index, hours: float) -> None:
    """(5.2) kept = stored, within limits that close in on the stretch's end, at its value"""
    f.add_variable(KEPT, names, upper=lambda w: w.carry.most, cost=lambda w: -w.carry.value / hours)
    f.add_constraint("StorageUnit-kept", f.of(KEPT, names) - f.of(STORED, names), "=")
    f.add_constraint("StorageUnit-return", f.of(STORED, names), ">=", lambda w: w.carry.least)


def share_power(f: Formulation, data: CaseData, direction: str) -> None:
    """(5.3) up + discharge - charge <= p_max, down - discharge + charge <= p_max"""
    storage, sign = data.system.storage, DIRECTIONS[direction]
    names = storage.index
    output = f.of(DISCHARGE, names, sign) - f.of(CHARGE, names, sign)
    reserve = all_products(f, data, "StorageUnit", direction, names)
    f.add_constraint(f"StorageUnit-power_{direction}", reserve + output, "<=", storage["p_max"])
    share = joint_share(storage, (s.storage_share for s in data.direction(direction)))
    f.add_constraint(
        f"StorageUnit-limit_{direction}",
        all_products(f, data, "StorageUnit", direction, share.index),
        "<=",
        share * storage["p_max"][share.index],
    )


def back_reserve(f: Formulation, data: CaseData, direction: str) -> None:
    """(5.4) up hours / e <= stored <= capacity - down hours e

    at both ends of the step and of its hour, with hours = storage_backing and e the efficiency.
    """
    storage = data.system.storage
    names, one_way = storage.index, np.sqrt(storage["efficiency"].to_numpy())
    sign, room = (-1.0, 0.0) if direction == "up" else (1.0, storage["capacity"].to_numpy())
    per_mw = data.settings.operation.storage_backing * one_way**sign
    energy = all_products(f, data, "StorageUnit", direction, names) * per_mw
    steps, per_hour = np.arange(f.length), data.system.per_hour
    ends = {"end": steps, "start": steps - 1}
    if per_hour > 1:
        ends |= {
            "hour_start": steps - steps % per_hour - 1,
            "hour_end": steps - steps % per_hour + per_hour - 1,
        }

    def left(w: Window, before: np.ndarray) -> Floats:
        return room - sign * before * w.stored_before

    for name, at in ends.items():
        f.add_constraint(
            f"StorageUnit-backing_{direction}_{name}",
            energy + f.of(STORED, names, sign, lag=steps - at),
            "<=",
            partial(left, before=(at < 0)[:, None]),
        )

"""The critical elements of a flow-based domain, and room for reserve wherever it would flow."""

from functools import partial

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.exchange import held_on
from reserveflow.market.model.constraints.grid import ntc
from reserveflow.market.model.constraints.requirements import held_in
from reserveflow.market.model.delivery import Legs
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.terms import Numbers, Terms, mapped
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats
from reserveflow.system.domain import by_flow
from reserveflow.system.tables import DIRECTIONS, WAYS

DOMAIN = "element-ram"
MARGIN = "element-margin"


def leg_name(leg: str) -> str:
    return f"leg-{leg}"


def add_elements(f: Formulation, data: CaseData) -> None:
    legs = Legs(data) if data.on_grid else None
    if legs:
        add_up_legs(f, data, legs)
        for way in WAYS:
            leave_room_on_grid(f, data, legs, way)
    respect_domain(f, data, legs)


def add_up_legs(f: Formulation, data: CaseData, legs: Legs) -> None:
    """(8.5) leg = a zone's reserve in one direction, or a border's held capacity"""
    for leg, names in legs.items.items():
        total = held_on(f, data.services, leg, names) if leg in WAYS else f.zero(names)
        for service in data.direction(leg) if leg in DIRECTIONS else ():
            total += held_in(f, service, "zone", names)
        f.add_variable(leg_name(leg), names)
        f.add_constraint(f"leg-sum_{leg}", total - f.of(leg_name(leg), names), "=")


def _room(f: Formulation, legs: Legs, ptdf: Numbers, names: pd.Index) -> Terms:
    """room = the sum over legs of max(0, PTDF x the leg's net positions) x leg"""
    room = f.zero(names)
    for leg, items in legs.items.items():
        room += f.weighted(
            leg_name(leg), items, mapped(ptdf, partial(legs.loading, leg=leg)), names
        )
    return room


def leave_room_on_grid(f: Formulation, data: CaseData, legs: Legs, way: str) -> None:
    """(8.6) flow + room <= ntc_forward, -flow + room <= ntc_backward, on corridors with PTDFs"""
    names, sign = data.system.ptdf.index, 1.0 if way == "forward" else -1.0
    if names.empty:
        return

    def by_step(w: Window) -> Floats:
        return legs.corridor_ptdf(w.out, way)

    ptdf = by_step if data.out_of_service.size else legs.corridor_ptdf(np.empty(0), way)
    lhs = f.of("Link-p", names, sign) + _room(f, legs, ptdf, names)
    f.add_constraint(f"Link-grid_room_{way}", lhs, "<=", ntc(data, way, names))


def respect_domain(f: Formulation, data: CaseData, legs: Legs | None) -> None:
    """(8.7) PTDF x net positions + room + margin = ram, with margin >= 0"""
    slots, positions = data.domain.slots, by_flow(data.system)
    used = positions.any(axis=0)
    corridors = pd.Index(data.system.corridors.index[used])
    flow = f.weighted("Link-p", corridors, lambda w: w.elements.ptdf @ positions[:, used], slots)
    room = _room(f, legs, lambda w: w.elements.ptdf, slots) if legs else f.zero(slots)
    f.add_variable(MARGIN, slots)
    lhs = flow + room + f.of(MARGIN, slots)
    f.add_constraint(DOMAIN, lhs, "=", lambda w: w.elements.ram, priced=True)

"""The critical elements of a flow-based domain, and room for reserve wherever it would flow."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.exchange import held_on
from reserveflow.market.model.constraints.grid import ntc
from reserveflow.market.model.delivery import Legs
from reserveflow.market.model.formulation import Formulation, Weighted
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
    """leg = a zone's reserve in one direction, or a border's held capacity, over all products"""
    system = data.system
    for leg, names in legs.items.items():
        total = held_on(f, data.services, leg, names) if leg in WAYS else f.zero(names)
        for service in data.direction(leg) if leg in DIRECTIONS else ():
            for component, table in (("Generator", system.units), ("StorageUnit", system.storage)):
                total += f.total(f"{component}-reserve_{service.key}", table["zone"], names)
        f.add_variable(leg_name(leg), names)
        f.add_constraint(f"leg-sum_{leg}", total - f.of(leg_name(leg), names), "=")


def _room(legs: Legs, ptdf: Callable[[Window], Floats] | Floats) -> list[Weighted]:
    """room = the sum over legs of max(0, PTDF x the leg's net positions) x leg"""

    def loading(w: Window, leg: str) -> Floats:
        return legs.loading(ptdf(w) if callable(ptdf) else ptdf, leg)

    return [
        Weighted(
            leg_name(leg),
            names,
            partial(loading, leg=leg) if callable(ptdf) else legs.loading(ptdf, leg),
        )
        for leg, names in legs.items.items()
    ]


def leave_room_on_grid(f: Formulation, data: CaseData, legs: Legs, way: str) -> None:
    """flow + room <= ntc_forward, -flow + room <= ntc_backward, on corridors with a PTDF row"""
    names, sign = data.system.ptdf.index, 1.0 if way == "forward" else -1.0
    if names.empty:
        return

    def ptdf(w: Window) -> Floats:
        return legs.corridor_ptdf(w.out, way)

    room = _room(legs, ptdf if f.window.out.size else ptdf(f.window))
    lhs = f.of("Link-p", names, sign)
    f.add_constraint(f"Link-grid_room_{way}", lhs, "<=", ntc(data, way, names), plus=room)


def respect_domain(f: Formulation, data: CaseData, legs: Legs | None) -> None:
    """PTDF x net positions + room + margin = ram, with margin >= 0"""
    slots, positions = data.domain.slots, by_flow(data.system)
    used = positions.any(axis=0)
    corridors = pd.Index(data.system.corridors.index[used])
    flow = Weighted("Link-p", corridors, lambda w: w.elements.ptdf @ positions[:, used])
    room = _room(legs, lambda w: w.elements.ptdf) if legs else []
    f.add_variable(MARGIN, slots)
    f.add_constraint(
        DOMAIN, f.of(MARGIN, slots), "=", lambda w: w.elements.ram, plus=[flow, *room], priced=True
    )

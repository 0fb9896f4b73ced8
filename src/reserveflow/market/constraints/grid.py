"""Where power may flow, and where load is shed."""

import numpy as np
import pandas as pd

from reserveflow.market.design import Design
from reserveflow.market.formulation import Formulation
from reserveflow.market.schedule import shedding_names
from reserveflow.market.window import Window
from reserveflow.solver.problem import Floats
from reserveflow.system.flows import loop_equations

SHED_ABROAD = "Bus-shed_for_others"
SENT, RETURNED = "Link-sent", "Link-returned"
TIE_BREAKS = (SHED_ABROAD, SENT, RETURNED)


def add_grid(f: Formulation, design: Design) -> None:
    if design.settings.market.flow_based:
        follow_ptdf(f, design)
    set_capacity_aside(f, design)
    avoid_detours(f, design)
    shed_where_short(f, design)


def follow_ptdf(f: Formulation, design: Design) -> None:
    """flow = PTDF x net AC exports"""
    f.add_constraint("Link-ptdf", f.combine("Link-p", loop_equations(design.system)), "=")


def set_capacity_aside(f: Formulation, design: Design) -> None:
    """-(1 - X) ntc_backward <= flow <= (1 - X) ntc_forward, for a fixed reservation X"""
    market = design.settings.market
    left = 1 - pd.Series(market.fixed_reservation if market.reserves else {}, dtype=float)
    corridors = design.system.corridors.loc[left.index]
    flow = f.of("Link-p", corridors.index)
    f.add_constraint("Link-aside_forward", flow, "<=", left * corridors["ntc_forward"])
    f.add_constraint("Link-aside_backward", flow, ">=", -left * corridors["ntc_backward"])


def avoid_detours(f: Formulation, design: Design) -> None:
    """flow = sent - returned, both at the tie-break, on corridors that no PTDF governs

    Without losses, power could otherwise circle for free and make corridors look full.
    """
    system, settings = design.system, design.settings
    free = system.corridors.drop(system.ptdf.index if settings.market.flow_based else [])
    for name, limit in ((SENT, "ntc_forward"), (RETURNED, "ntc_backward")):
        f.add_variable(name, free.index, upper=free[limit], cost=settings.operation.tie_break)
    lhs = f.of("Link-p", free.index) - f.of(SENT, free.index) + f.of(RETURNED, free.index)
    f.add_constraint("Link-no_detours", lhs, "=")


def shed_where_short(f: Formulation, design: Design) -> None:
    """shed <= max(0, load + upward requirement - available capacity) + excess, per country

    Shedding costs the same everywhere, so without the tie-break on `excess` a country
    with enough plant could be cut off to supply one without.
    """
    system = design.system
    country = system.zones["country"]
    first = country.drop_duplicates()
    names = first.index

    def member(countries: pd.Series) -> Floats:
        return (countries.to_numpy()[:, None] == first.to_numpy()) * 1.0

    zones = member(country)
    plant = member(system.units["zone"].map(country)) * system.units[["count"]].to_numpy()
    areas = member(country.groupby(system.zones["area"]).first()[system.areas])
    upward = [service.key for service in design.direction("up")]

    def deficit(w: Window) -> Floats:
        reserve = sum(w.requirement[key] @ areas for key in upward)
        return np.maximum(w.load @ zones + reserve - w.ceiling @ plant, 0.0)

    f.add_variable(SHED_ABROAD, names, cost=design.settings.operation.tie_break)
    shed = f.combine("Generator-p", pd.DataFrame(zones.T, names, shedding_names(country.index)))
    f.add_constraint("Bus-shed_where_short", shed - f.of(SHED_ABROAD, names), "<=", deficit)

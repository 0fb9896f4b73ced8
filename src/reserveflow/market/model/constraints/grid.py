"""Where power may flow, and where load is shed."""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.names import loss_names, shedding_names
from reserveflow.market.model.terms import Given
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats
from reserveflow.system.flows import loop_equations, splits

SHED_ABROAD, WHERE_SHORT = "Bus-shed_for_others", "Bus-shed_where_short"
SENT, RETURNED = "Link-sent", "Link-returned"
TIE_BREAKS = (SHED_ABROAD, SENT, RETURNED)
_OFFSETS = {"Link-offset_more": 1.0, "Link-offset_less": -1.0}


def add_grid(f: Formulation, data: CaseData) -> None:
    if data.settings.market.flow_based:
        follow_ptdf(f, data)
        respect_splits(f, data)
    set_capacity_aside(f, data)
    avoid_detours(f, data)
    cover_losses(f, data)
    shed_where_short(f, data)


def ntc(data: CaseData, way: str, names: pd.Index, share: pd.Series | float = 1.0) -> Given:
    """A share of the corridors' NTC in each snapshot."""
    at, part = data.system.corridors.index.get_indexer(names), np.asarray(share, dtype=float)
    return lambda w: part * w.ntc[way][:, at]


def follow_ptdf(f: Formulation, data: CaseData) -> None:
    """(7.1) flow = PTDF x net AC exports

    A corridor that is out of service gets a free offset, so that the others take over its flow.
    """
    loops, out = loop_equations(data.system), data.out_of_service.columns
    lhs = f.combine("Link-p", loops)
    for name, sign in _OFFSETS.items():
        f.add_variable(name, out, upper=lambda w: np.where(w.out, np.inf, 0.0))
        lhs += f.combine(name, sign * loops)
    f.add_constraint("Link-ptdf", lhs, "=")


def respect_splits(f: Formulation, data: CaseData) -> None:
    """(7.2) splits @ offsets = 0, in the steps whose outages split a grid"""
    out = data.out_of_service.columns
    patterns = data.out_of_service.drop_duplicates().to_numpy() if len(out) else ()
    found = {tuple(row): splits(data.system, out[row]) for row in patterns}
    names = out[: max(map(len, found.values()), default=0)]
    weights = {
        row: table.reindex(index=range(len(names)), columns=out, fill_value=0.0).to_numpy(float)
        for row, table in found.items()
    }

    def by_step(w: Window) -> Floats:
        return np.array([weights[tuple(row)] for row in w.out])

    more, less = (f.weighted(name, out, by_step, names) for name in _OFFSETS)
    f.add_constraint("Link-split", more - less, "=")


def set_capacity_aside(f: Formulation, data: CaseData) -> None:
    """(7.3) -(1 - X) ntc_backward <= flow <= (1 - X) ntc_forward, for a fixed reservation X"""
    market = data.settings.market
    left = 1 - pd.Series(market.fixed_reservation, dtype=float)
    left = left[left.index.isin(data.borders.index)]
    names, flow = left.index, f.of("Link-p", left.index)
    f.add_constraint("Link-aside_forward", flow, "<=", ntc(data, "forward", names, left))
    f.add_constraint("Link-aside_backward", flow, ">=", ntc(data, "backward", names, -left))


def avoid_detours(f: Formulation, data: CaseData) -> None:
    """(7.4) flow = sent - returned, both at the tie-break, on corridors that no PTDF governs

    Without losses, power could otherwise circle for free and make corridors look full.
    """
    system, settings = data.system, data.settings
    free = system.corridors.drop(system.ptdf.index if settings.market.flow_based else [])
    for name, way in ((SENT, "forward"), (RETURNED, "backward")):
        most = ntc(data, way, free.index)
        f.add_variable(name, free.index, upper=most, cost=settings.operation.tie_break)
    lhs = f.of("Link-p", free.index) - f.of(SENT, free.index) + f.of(RETURNED, free.index)
    f.add_constraint("Link-no_detours", lhs, "=")


def cover_losses(f: Formulation, data: CaseData) -> None:
    """(7.5) a zone's losses = the sum over its DC corridors of loss (sent + returned) / 2"""
    shares = data.losses.set_axis(loss_names(data.zones_with_losses))
    lost = f.combine(SENT, shares) + f.combine(RETURNED, shares)
    f.add_constraint("Generator-losses", f.of("Generator-p", shares.index) + lost, "=")


def shed_where_short(f: Formulation, data: CaseData) -> None:
    """(7.6) shed <= max(0, load + upward requirement - capacity - fixed trade) + excess

    Shedding costs the same everywhere, so without the tie-break on each country's `excess`,
    one with enough plant could be cut off to supply one without.
    """
    system = data.system
    country = system.zones["country"]
    first = country.drop_duplicates()
    names = first.index

    def member(countries: pd.Series) -> Floats:
        return (countries.to_numpy()[:, None] == first.to_numpy()) * 1.0

    zones = member(country)
    plant = member(system.units["zone"].map(country)) * system.units[["count"]].to_numpy()
    areas = member(country.groupby(system.zones["area"]).first()[system.areas])
    abroad = member(system.neighbours["zone"].map(country))
    upward = [service.key for service in data.direction("up")]

    def deficit(w: Window) -> Floats:
        reserve = sum(w.requirement[key] @ areas for key in upward)
        return np.maximum(
            w.load @ zones + reserve - w.p_max_available @ plant - w.trade @ abroad, 0.0
        )

    f.add_variable(SHED_ABROAD, names, cost=data.settings.operation.tie_break)
    shed = f.combine("Generator-p", pd.DataFrame(zones.T, names, shedding_names(country.index)))
    f.add_constraint(WHERE_SHORT, shed - f.of(SHED_ABROAD, names), "<=", deficit)

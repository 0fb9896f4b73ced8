"""Each area's reserve requirement, and the parts that must be near it."""

import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.blocks import hold_through_blocks
from reserveflow.market.model.constraints.exchange import arriving, leaving
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.services import COMPONENTS, Service
from reserveflow.market.model.terms import Terms


def add_requirements(f: Formulation, data: CaseData) -> None:
    for service in data.services:
        allow_shortfall(f, data, service)
        meet_requirement(f, data, service)
        keep_local_share(f, data, service)
        keep_block_share(f, data, service)
        share_own_reserve(f, data, service)
        for component in COMPONENTS:
            hold_through_blocks(f, service, component)


def _first_zones(data: CaseData) -> pd.Series:
    """PyPSA has no areas, so an area's variables stand at its first zone."""
    return data.system.zones["area"].drop_duplicates()


def held_in(f: Formulation, service: Service, place: str, names: pd.Index) -> Terms:
    """The reserve on the providers in each `zone` or `area`."""
    parts = (f.total(f"{c}-reserve_{service.key}", service.of(c)[place], names) for c in COMPONENTS)
    return sum(parts, f.zero(names))


def _own(f: Formulation, data: CaseData, service: Service) -> Terms:
    return held_in(f, service, "area", data.system.areas)


def _net_import(f: Formulation, data: CaseData, service: Service) -> Terms:
    where = (f, data.borders, f"export_{service.key}", data.system.areas)
    return arriving(*where) - leaving(*where)


def _shortfall(f: Formulation, data: CaseData, service: Service) -> Terms:
    return f.total(f"Bus-shortfall_{service.key}", _first_zones(data), data.system.areas)


def allow_shortfall(f: Formulation, data: CaseData, service: Service) -> None:
    """(9.1) 0 <= shortfall <= requirement, at the penalty"""
    f.add_variable(
        f"Bus-shortfall_{service.key}",
        _first_zones(data).index,
        upper=lambda w: w.requirement[service.key],
        cost=service.penalty,
    )


def meet_requirement(f: Formulation, data: CaseData, service: Service) -> None:
    """(9.2) own reserve + net import + shared by neighbours + shortfall = requirement"""
    shared = arriving(f, data.borders, f"shared_{service.key}", data.system.areas)
    held = _own(f, data, service) + _net_import(f, data, service)
    f.add_constraint(
        f"area-requirement_{service.key}",
        held + shared + _shortfall(f, data, service),
        "=",
        lambda w: w.requirement[service.key],
        priced=True,
    )


def keep_local_share(f: Formulation, data: CaseData, service: Service) -> None:
    """(9.3) own reserve + shortfall >= local_share requirement"""
    f.add_constraint(
        f"area-local_{service.key}",
        _own(f, data, service) + _shortfall(f, data, service),
        ">=",
        lambda w: service.local_share * w.requirement[service.key],
        priced=True,
    )


def keep_block_share(f: Formulation, data: CaseData, service: Service) -> None:
    """(9.4) own reserve + shortfall >= local_share requirement, each summed over a control block"""
    shares = data.control_blocks
    covered = _own(f, data, service) + _shortfall(f, data, service)
    f.add_constraint(
        f"block-local_{service.key}",
        covered.summed(shares > 0),
        ">=",
        lambda w: w.requirement[service.key] @ shares.to_numpy().T,
        priced=True,
    )


def share_own_reserve(f: Formulation, data: CaseData, service: Service) -> None:
    """(9.5) shared with neighbours <= own reserve + net import"""
    if data.settings.market.sharing:
        shared = leaving(f, data.borders, f"shared_{service.key}", data.system.areas)
        held = _own(f, data, service) + _net_import(f, data, service)
        f.add_constraint(f"area-sharing_{service.key}", shared - held, "<=")

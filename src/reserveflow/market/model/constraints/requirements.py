"""Each area's reserve requirement, the parts that must be near it, and reserve blocks."""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData, Service
from reserveflow.market.model.constraints.exchange import arriving, leaving
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.terms import Terms


def add_requirements(f: Formulation, data: CaseData) -> None:
    for service in data.services:
        allow_shortfall(f, data, service)
        meet_requirement(f, data, service)
        keep_local_share(f, data, service)
        keep_block_share(f, data, service)
        share_own_reserve(f, data, service)
        hold_through_blocks(f, data, service)


def _first_zones(data: CaseData) -> pd.Series:
    """PyPSA has no areas, so an area's variables stand at its first zone."""
    return data.system.zones["area"].drop_duplicates()


def _own(f: Formulation, data: CaseData, service: Service) -> Terms:
    system, name = data.system, f"reserve_{service.key}"
    area = system.zones["area"]
    units = f.total(f"Generator-{name}", system.units["zone"].map(area), system.areas)
    return units + f.total(f"StorageUnit-{name}", system.storage["zone"].map(area), system.areas)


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


def hold_through_blocks(f: Formulation, data: CaseData, service: Service) -> None:
    """(9.6) reserve(t) = reserve(t-1) for each provider, but where a reserve block begins"""
    if service.block_steps > 1:
        inside = (np.arange(f.length) % service.block_steps > 0)[:, None] * 1.0
        providers = {"Generator": service.unit_share, "StorageUnit": service.storage_share}
        for component, share in providers.items():
            name = f"{component}-reserve_{service.key}"
            change = f.of(name, share.index, inside) - f.of(name, share.index, inside, lag=1)
            f.add_constraint(f"{component}-block_{service.key}", change, "=")


def share_own_reserve(f: Formulation, data: CaseData, service: Service) -> None:
    """(9.5) shared with neighbours <= own reserve + net import"""
    if data.settings.market.sharing:
        shared = leaving(f, data.borders, f"shared_{service.key}", data.system.areas)
        held = _own(f, data, service) + _net_import(f, data, service)
        f.add_constraint(f"area-sharing_{service.key}", shared - held, "<=")

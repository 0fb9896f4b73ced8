"""Each area's reserve requirement, the parts that must be near it, and reserve blocks."""

import numpy as np
import pandas as pd

from reserveflow.market.constraints.exchange import arriving, leaving
from reserveflow.market.design import Design, Service
from reserveflow.market.formulation import Formulation
from reserveflow.market.terms import Terms


def add_requirements(f: Formulation, design: Design) -> None:
    for service in design.services:
        allow_shortfall(f, design, service)
        meet_requirement(f, design, service)
        keep_local_share(f, design, service)
        keep_block_share(f, design, service)
        share_own_reserve(f, design, service)
        hold_through_blocks(f, design, service)


def _first_zones(design: Design) -> pd.Series:
    """PyPSA has no areas, so an area's variables stand at its first zone."""
    return design.system.zones["area"].drop_duplicates()


def _own(f: Formulation, design: Design, service: Service) -> Terms:
    system, name = design.system, f"reserve_{service.key}"
    area = system.zones["area"]
    units = f.total(f"Generator-{name}", system.units["zone"].map(area), system.areas)
    return units + f.total(f"StorageUnit-{name}", system.storage["zone"].map(area), system.areas)


def _net_import(f: Formulation, design: Design, service: Service) -> Terms:
    where = (f, design.borders, f"export_{service.key}", design.system.areas)
    return arriving(*where) - leaving(*where)


def _shortfall(f: Formulation, design: Design, service: Service) -> Terms:
    return f.total(f"Bus-shortfall_{service.key}", _first_zones(design), design.system.areas)


def allow_shortfall(f: Formulation, design: Design, service: Service) -> None:
    """0 <= shortfall <= requirement, at the penalty"""
    f.add_variable(
        f"Bus-shortfall_{service.key}",
        _first_zones(design).index,
        upper=lambda w: w.requirement[service.key],
        cost=service.penalty,
    )


def meet_requirement(f: Formulation, design: Design, service: Service) -> None:
    """own reserve + net import + shared by neighbours + shortfall = requirement"""
    shared = arriving(f, design.borders, f"shared_{service.key}", design.system.areas)
    held = _own(f, design, service) + _net_import(f, design, service)
    f.add_constraint(
        f"area-requirement_{service.key}",
        held + shared + _shortfall(f, design, service),
        "=",
        lambda w: w.requirement[service.key],
        priced=True,
    )


def keep_local_share(f: Formulation, design: Design, service: Service) -> None:
    """own reserve + shortfall >= local_share requirement"""
    f.add_constraint(
        f"area-local_{service.key}",
        _own(f, design, service) + _shortfall(f, design, service),
        ">=",
        lambda w: service.local_share * w.requirement[service.key],
        priced=True,
    )


def keep_block_share(f: Formulation, design: Design, service: Service) -> None:
    """own reserve + shortfall >= local_share requirement, each summed over a control block"""
    shares = design.control_blocks
    covered = _own(f, design, service) + _shortfall(f, design, service)
    f.add_constraint(
        f"block-local_{service.key}",
        covered.summed(shares > 0),
        ">=",
        lambda w: w.requirement[service.key] @ shares.to_numpy().T,
        priced=True,
    )


def hold_through_blocks(f: Formulation, design: Design, service: Service) -> None:
    """reserve(t) = reserve(t-1) for each provider, but where a reserve block begins"""
    if service.block_steps > 1:
        inside = (np.arange(len(f.snapshots)) % service.block_steps > 0)[:, None] * 1.0
        providers = {"Generator": service.unit_share, "StorageUnit": service.storage_share}
        for component, share in providers.items():
            name = f"{component}-reserve_{service.key}"
            change = f.of(name, share.index, inside) - f.of(name, share.index, inside, lag=1)
            f.add_constraint(f"{component}-block_{service.key}", change, "=")


def share_own_reserve(f: Formulation, design: Design, service: Service) -> None:
    """shared with neighbours <= own reserve + net import"""
    if design.settings.market.sharing:
        shared = leaving(f, design.borders, f"shared_{service.key}", design.system.areas)
        held = _own(f, design, service) + _net_import(f, design, service)
        f.add_constraint(f"area-sharing_{service.key}", shared - held, "<=")

"""Reserve across corridors, and the capacity held to deliver it."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.grid import ntc
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.services import Service
from reserveflow.market.model.terms import Given, Numbers, Terms, evaluated, mapped
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Flags, Floats
from reserveflow.system.tables import DIRECTIONS, WAYS

_RAISE = "Link-raise_"


def cap_raises(variables: Iterable[str]) -> list[str]:
    """Those by which scarcity raises a cap."""
    return [name for name in variables if name.startswith(_RAISE)]


def carried(services: list[Service], way: str) -> Iterator[str]:
    """The series whose activation would flow `way`.

    held(A->B) = up reserve that A holds for B + down reserve that B holds for A
    """
    other = WAYS[1 - WAYS.index(way)]
    for service in services:
        for kind in ("export", "shared"):
            yield f"{kind}_{service.key}_{way if service.direction == 'up' else other}"


def _share_of(data: CaseData, way: str, names: pd.Index, share: Numbers) -> Given:
    """A share of each border's NTC in the snapshot, or of its rating."""
    if data.settings.market.cap_basis == "ntc":
        whole = ntc(data, way, names)
        return lambda w: evaluated(share, w) * whole(w)
    rating = data.borders.loc[names, ["ntc_forward", "ntc_backward"]].max(axis=1).to_numpy()
    return lambda w: evaluated(share, w) * rating


def add_exchange(f: Formulation, data: CaseData) -> None:
    borders, tie_break = data.borders, data.settings.operation.tie_break
    highest = borders["cap"].clip(lower=data.settings.market.scarcity_cap)
    for way in WAYS:
        for service in data.services:
            traded = borders.loc[service.caps.columns]
            for name in carried([service], way):
                names = traded.index[(traded["pair"] >= 0) | name.startswith("export")]
                most = _share_of(data, way, names, highest[names].to_numpy())
                f.add_variable(f"Link-{name}", names, upper=most, cost=tie_break)
        leave_room(f, data, way)
        cap_held(f, data, way)
    limit_sharing(f, data)
    limit_reliance(f, data)


def held_on(f: Formulation, services: list[Service], way: str, names: pd.Index) -> Terms:
    """(8.1) held = the sum of all that is `carried` that way"""
    return sum((f.of(f"Link-{name}", names) for name in carried(services, way)), f.zero(names))


def leave_room(f: Formulation, data: CaseData, way: str) -> None:
    """(8.2) flow + held(A->B) <= ntc_forward, -flow + held(B->A) <= ntc_backward"""
    names, sign = data.borders.index, 1.0 if way == "forward" else -1.0
    if data.on_grid:  # `elements.leave_room_on_grid` covers these
        names = names.difference(data.system.ptdf.index, sort=False)
    lhs = f.of("Link-p", names, sign) + held_on(f, data.services, way, names)
    f.add_constraint(f"Link-room_{way}", lhs, "<=", ntc(data, way, names))


def cap_held(f: Formulation, data: CaseData, way: str) -> None:
    """(8.3) held <= cap ntc + raise, for all products together and for each with its own cap"""
    joint = data.borders["cap"]
    _cap(f, data, way, way, held_on(f, data.services, way, joint.index), joint.to_numpy())
    for product, caps in {s.product: s.caps for s in data.services}.items():
        lower = (caps.min() < joint[caps.columns]).to_numpy()
        own = [service for service in data.services if service.product == product]
        held = held_on(f, own, way, caps.columns[lower])
        _cap(f, data, f"{product}_{way}", way, held, partial(_own_cap, product, lower))


def _own_cap(product: str, chosen: Flags, w: Window) -> Floats:
    return w.caps[product][:, chosen]


def _cap(f: Formulation, data: CaseData, key: str, way: str, held: Terms, cap: Numbers) -> None:
    """(8.8) raise <= (scarcity_cap - cap) ntc on an open border. Only `raise_caps` allows any."""
    names, name, highest = held.names, f"{_RAISE}{key}", data.settings.market.scarcity_cap
    if highest is not None:
        cost = data.settings.operation.tie_break
        f.add_variable(name, names, upper=lambda w: np.zeros(len(names)), cost=cost)
        room = mapped(cap, lambda share: (share > 0) * np.maximum(highest - share, 0.0))
        most = _share_of(data, way, names, room)
        f.add_constraint(f"Link-scarcity_cap_{key}", f.of(name, names), "<=", most)
    most = _share_of(data, way, names, cap)
    f.add_constraint(f"Link-cap_{key}", held - f.of(name, names), "<=", most)


def limit_sharing(f: Formulation, data: CaseData) -> None:
    """(8.4) what one area of a pair counts on from the other <= limit, over all products"""
    for position, pair in enumerate(data.settings.market.sharing if data.services else []):
        borders = data.borders[data.borders["pair"] == position]
        areas = pd.Index(pair.areas)
        for direction in ("up", "down") if len(borders) else ():
            received = f.zero(areas)
            for service in data.direction(direction):
                received += arriving(f, borders, f"shared_{service.key}", areas)
            f.add_constraint(f"Link-sharing_{position}_{direction}", received, "<=", pair.limit)


def limit_reliance(f: Formulation, data: CaseData) -> None:
    """(8.9) what an area counts on from all its pairs <= its limit in requirements.csv"""
    borders = data.borders[data.borders["pair"] >= 0]
    for direction in DIRECTIONS:
        limit, services = data.system.sharing_limit(direction), data.direction(direction)
        if len(borders) and len(limit) and services:
            parts = (arriving(f, borders, f"shared_{s.key}", limit.index) for s in services)
            received = sum(parts, f.zero(limit.index))
            f.add_constraint(f"Link-reliance_{direction}", received, "<=", limit)


def arriving(f: Formulation, borders: pd.DataFrame, name: str, areas: pd.Index) -> Terms:
    """What neighbours hold for each area."""
    forward = f.total(f"Link-{name}_forward", borders["to_area"], areas)
    return forward + f.total(f"Link-{name}_backward", borders["from_area"], areas)


def leaving(f: Formulation, borders: pd.DataFrame, name: str, areas: pd.Index) -> Terms:
    """What each area holds for its neighbours."""
    forward = f.total(f"Link-{name}_forward", borders["from_area"], areas)
    return forward + f.total(f"Link-{name}_backward", borders["to_area"], areas)

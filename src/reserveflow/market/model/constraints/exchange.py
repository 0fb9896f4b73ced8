"""Reserve across corridors, and the capacity held to deliver it."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.market.model.case_data import CaseData, Service
from reserveflow.market.model.constraints.grid import ntc
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.terms import Terms
from reserveflow.system.tables import WAYS


def carried(services: list[Service], way: str) -> Iterator[str]:
    """The series whose activation would flow `way`.

    held(A->B) = up reserve that A holds for B + down reserve that B holds for A
    """
    other = WAYS[1 - WAYS.index(way)]
    for service in services:
        for kind in ("export", "shared"):
            yield f"{kind}_{service.key}_{way if service.direction == 'up' else other}"


def add_exchange(f: Formulation, data: CaseData) -> None:
    borders, tie_break = data.borders, data.settings.operation.tie_break
    for way in WAYS:
        for name in carried(data.services, way):
            cap = borders["cap"][borders["pair"] >= 0 if name.startswith("shared") else slice(None)]
            most = ntc(data, way, cap.index, cap)
            f.add_variable(f"Link-{name}", cap.index, upper=most, cost=tie_break)
        leave_room(f, data, way)
        cap_held(f, data, way)
    limit_sharing(f, data)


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
    """(8.3) held <= cap ntc, for all products together and for each one with a cap of its own"""
    borders = data.borders
    held = held_on(f, data.services, way, borders.index)
    f.add_constraint(f"Link-cap_{way}", held, "<=", ntc(data, way, borders.index, borders["cap"]))
    for product, cap in {s.product: s.corridor_cap for s in data.services}.items():
        names = borders.index[borders["cap"] > cap]
        held = held_on(f, [s for s in data.services if s.product == product], way, names)
        f.add_constraint(f"Link-cap_{product}_{way}", held, "<=", ntc(data, way, names, cap))


def limit_sharing(f: Formulation, data: CaseData) -> None:
    """(8.4) what one area of a pair counts on from the other <= limit, over all products"""
    for position, pair in enumerate(data.settings.market.sharing if data.services else []):
        borders = data.borders[data.borders["pair"] == position]
        areas = pd.Index(pair.areas)
        for direction in ("up", "down"):
            received = f.zero(areas)
            for service in data.direction(direction):
                received += arriving(f, borders, f"shared_{service.key}", areas)
            f.add_constraint(f"Link-sharing_{position}_{direction}", received, "<=", pair.limit)


def arriving(f: Formulation, borders: pd.DataFrame, name: str, areas: pd.Index) -> Terms:
    """What neighbours hold for each area."""
    forward = f.total(f"Link-{name}_forward", borders["to_area"], areas)
    return forward + f.total(f"Link-{name}_backward", borders["from_area"], areas)


def leaving(f: Formulation, borders: pd.DataFrame, name: str, areas: pd.Index) -> Terms:
    """What each area holds for its neighbours."""
    forward = f.total(f"Link-{name}_forward", borders["from_area"], areas)
    return forward + f.total(f"Link-{name}_backward", borders["to_area"], areas)

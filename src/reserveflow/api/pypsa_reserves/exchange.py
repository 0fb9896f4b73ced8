"""Reserve across links, lines and transformers, and the capacity held to deliver it.

An export is `forward` if the area of bus0 holds it for the area of bus1. It is measured like the
branch's flow, at bus0.
"""

from collections.abc import Iterator

import pandas as pd
import xarray as xr
from linopy import LinearExpression

from reserveflow.api.pypsa_reserves.arguments import DIRECTIONS
from reserveflow.api.pypsa_reserves.assets import FALL, RISE, Assets

WAYS = {RISE: "forward", FALL: "backward"}


def add_exchange(branches: Assets, cap: pd.Series) -> None:
    """Add `export_<direction>_<way>` for both directions and both ways."""
    flow = "p" if branches.component == "Link" else "s"
    for way, name in WAYS.items():
        allowed = _can_flow(branches, way) & _can_move(branches)
        branches.add_variable(f"export_up_{name}", allowed)
        branches.add_variable(f"export_down_{WAYS[-way]}", allowed)
        cap_held(branches, flow, way, cap)
        leave_room(branches, flow, way)


def exports(branches: Assets) -> list[LinearExpression]:
    return [
        branches.variable(f"export_{direction}_{way}").to_linexpr()
        for direction in DIRECTIONS
        for way in WAYS.values()
    ]


def _can_flow(branches: Assets, way: int) -> xr.DataArray:
    if branches.component != "Link":
        return branches.value("s_max_pu") > 0
    return way * branches.value("p_max_pu" if way == RISE else "p_min_pu") > 0


def _can_move(branches: Assets) -> xr.DataArray:
    """A link passes nothing on if its flow is fixed, or if a change arrives late or never."""
    if branches.component != "Link":
        return branches.spread(1.0) > 0
    arrives = (branches.value("delay") <= 0) & (branches.value("efficiency") > 0)
    return branches.value("p_set").isnull() & arrives


def _held(branches: Assets, way: int) -> LinearExpression:
    """held(A->B) = up reserve that A holds for B + down reserve that B holds for A"""
    up, down = f"export_up_{WAYS[way]}", f"export_down_{WAYS[-way]}"
    return branches.variable(up) + branches.variable(down)


def cap_held(branches: Assets, flow: str, way: int, cap: pd.Series) -> None:
    """held <= cap x the capacity in that direction"""
    held, capacity = _held(branches, way), branches.capacity(flow, way)
    branches.keep_within("cap", held, capacity, share=cap, where=_can_flow(branches, way))


def leave_room(branches: Assets, flow: str, way: int) -> None:
    """flow + held(forward) <= the most that PyPSA allows,  flow - held(backward) >= the least"""
    activated = way * branches.variable(flow) + _held(branches, way)
    branches.keep_within("room", activated, branches.room(flow, way))


def net_imports(branches: Assets, direction: str) -> Iterator[tuple[LinearExpression, pd.Series]]:
    """The reserve that each end of a branch receives less what it sends, and that end's bus.

    bus0: backward - max(1, efficiency) forward
    bus1: efficiency forward - max(1, efficiency) backward

    So no more arrives than was sent, and a loop of lossy links cannot make reserve out of nothing.
    """
    link = branches.component == "Link"
    efficiency = branches.value("efficiency") if link else branches.spread(1.0)
    sent = efficiency.clip(min=1)
    forward, backward = (branches.variable(f"export_{direction}_{way}") for way in WAYS.values())
    yield backward - forward * sent, branches.static["bus0"]
    yield forward * efficiency - backward * sent, branches.static["bus1"]

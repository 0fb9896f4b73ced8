"""Reserve on generators and storage units.

Reserve is in MW at the bus. `move` is what its activation would do to the unit's own power, which
PyPSA multiplies by `sign`: a unit with a negative sign gives upward reserve by taking less.
"""

import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression

from reserveflow.api.pypsa_reserves.arguments import DIRECTIONS
from reserveflow.api.pypsa_reserves.assets import FALL, RISE, Assets

Moves = dict[int, LinearExpression]
_ROOM = {RISE: "headroom", FALL: "footroom"}
_MOVE = {RISE: "rise", FALL: "fall"}


def add_providers(units: Assets, share: pd.Series, hours: float) -> None:
    """Add `reserve_up` and `reserve_down`, each backed by energy for `hours`."""
    if units.component == "Generator":
        move = offer_reserve(units, ["p_set"])
        limit_reserve(units, move, share, gives=("p", RISE), takes=("p", FALL))
        keep_room(units, move)
        keep_energy_budget(units, move, hours)
        count_online(units)
    else:
        move = offer_reserve(units, ["p_set", "state_of_charge_set"])
        limit_reserve(units, move, share, gives=("p_dispatch", RISE), takes=("p_store", RISE))
        share_power(units, move)
        back_reserve(units, move, hours)


def offer_reserve(units: Assets, set_points: list[str]) -> Moves:
    """up, down >= 0, and 0 at a set point;  rise = up / sign,  fall = down / sign

    With a negative sign, rise = down / |sign| and fall = up / |sign|.
    """
    free = xr.concat([units.value(name).isnull() for name in set_points], "set").all("set")
    up, down = (units.add_variable(f"reserve_{direction}", free) for direction in DIRECTIONS)
    per_mw = 1 / units.value("sign")
    gives, takes = per_mw.clip(min=0), (-per_mw).clip(min=0)
    return {RISE: up * gives + down * takes, FALL: down * gives + up * takes}


def limit_reserve(
    units: Assets, move: Moves, share: pd.Series, *, gives: tuple[str, int], takes: tuple[str, int]
) -> None:
    """rise, fall <= share x online capacity

    For a unit that can only take power, that is its capacity to take it.
    """
    only_takes = (units.value("p_max_pu") <= 0) & (units.value("p_min_pu") < 0)
    for side, where in ((gives, ~only_takes), (takes, only_takes)):
        if where.any():
            capacity = units.capacity(*side)
            for way, amount in move.items():
                units.keep_within(f"limit_{_MOVE[way]}", amount, capacity, share=share, where=where)


def keep_room(units: Assets, move: Moves) -> None:
    """p + rise <= the most that PyPSA allows p,  p - fall >= the least"""
    for way, amount in move.items():
        units.keep_within(_ROOM[way], way * units.variable("p") + amount, units.room("p", way))


def keep_energy_budget(units: Assets, move: Moves, hours: float) -> None:
    """energy + hours rise <= e_sum_max,  energy - hours fall >= e_sum_min

    where energy is the weighted sum of p over the snapshots.
    """
    weights = xr.DataArray(units.n.snapshot_weightings["generators"].loc[units.snapshots])
    for way, budget in ((RISE, "e_sum_max"), (FALL, "e_sum_min")):
        some = units.only(np.isfinite(units.static[budget]))
        if some.names.empty:
            continue
        energy = units.n.model.add_variables(coords=[some.names], name=f"energy_under_{budget}")
        total = (some.variable("p") * weights).sum("snapshot")
        units.n.model.add_constraints(total - energy == 0, name=f"energy_under_{budget}")
        needed = hours * move[way].sel(name=some.names)
        some.add_constraint(f"backing_{budget}", needed + way * energy - way * some.value(budget))


def count_online(units: Assets) -> None:
    """online = status, or 1 for a generator that is not committable. It is only a result."""
    committable = units.value("committable") > 0
    online = units.n.model.add_variables(
        xr.where(committable, 0.0, 1.0), xr.where(committable, np.inf, 1.0), name="Generator-online"
    )
    if len((some := units.only(units.static["committable"])).names):
        same = online.sel(name=some.names) - some.variable("status") == 0
        units.n.model.add_constraints(same, name="Generator-online_status")


def share_power(units: Assets, move: Moves) -> None:
    """rise + dispatch - store <= dispatch capacity,  fall + store - dispatch <= store capacity

    A side that p_dispatch_set or p_store_set fixes contributes nothing.
    """
    for way, more, less in ((RISE, "p_dispatch", "p_store"), (FALL, "p_store", "p_dispatch")):
        free = units.value(f"{more}_set").isnull()
        rest = move[way] - units.variable(less) * (1.0 * units.value(f"{less}_set").isnull())
        capacity = units.capacity(more, RISE)
        units.keep_within(_ROOM[way], rest + units.variable(more), capacity, where=free)
        units.add_constraint(f"{_ROOM[way]}_at_set_point", rest, ~free)


def _stored_before(units: Assets) -> LinearExpression:
    """The state of charge at the start of each snapshot, as far as the unit can hold it."""
    static, first = units.static, units.spread(0.0)
    first[0] = 1.0
    given = first * (1 - units.value("cyclic_state_of_charge"))
    largest = static["p_nom_max"].where(static["p_nom_extendable"], static["p_nom"])
    initial = static["state_of_charge_initial"].clip(0, largest * static["max_hours"])
    carried = units.variable("state_of_charge").roll(snapshot=1) * (1 - given)
    return carried + given * units.spread(initial)


def back_reserve(units: Assets, move: Moves, hours: float) -> None:
    """rise hours / efficiency_dispatch <= stored <= capacity - fall hours efficiency_store

    at both ends of each snapshot.
    """
    drawn = move[RISE] * (hours / units.value("efficiency_dispatch"))
    added = move[FALL] * (hours * units.value("efficiency_store"))
    capacity = units.capacity("state_of_charge", RISE)
    ends = {"start": _stored_before(units), "end": units.variable("state_of_charge")}
    for end, stored in ends.items():
        units.add_constraint(f"backing_rise_{end}", drawn - stored)
        units.keep_within(f"backing_fall_{end}", added + stored, capacity)

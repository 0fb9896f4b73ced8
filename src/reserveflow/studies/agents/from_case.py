"""Portfolios, prices, ladders, borders and flows from a solved case of the procurement study."""

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.results.storage_headroom import storage_room
from reserveflow.studies.agents.market import SIGNS, Market, border_names
from reserveflow.system.tables import System, serves

LEVELS = ("zone", "area", "country", "region")
SERIES = (
    *("online", "load", "price", "flow"),
    *("water_value", "release", "level", "discharge", "charge", "stored"),
)
"""What to read of a schedule."""
SMALLEST_BID = 1e-3
"""MW. Less is the solver's noise."""


def _zones_named(name: str, zones: pd.DataFrame, *, area: str) -> frozenset[str]:
    level, _, rest = name.partition(":")
    levels, bare = ((level,), rest) if level in LEVELS and rest else (LEVELS, name)
    table = zones.assign(zone=zones.index)
    found = {frozenset(table.index[table[level] == bare]) for level in levels} - {frozenset()}
    if not found:
        raise InputError(
            f"Area {area} covers {name!r}, which the system's zones.csv lacks. Set `covers` in "
            "`agents.areas_file` to zones, areas, countries or regions of the system."
        )
    if len(found) > 1:
        raise InputError(
            f"Area {area} covers {name!r}, which has several meanings in zones.csv. "
            f"Put one of {', '.join(f'{level}:' for level in LEVELS)} before it."
        )
    return found.pop()


def assign_zones(areas: pd.DataFrame, zones: pd.DataFrame) -> pd.Series:
    """The study's area of each zone that one covers. An empty `covers` is the area's own name."""
    owner: dict[str, str] = {}
    for area, covers in areas["covers"].items():
        for name in (covers or area).split("|"):
            for zone in sorted(_zones_named(name.strip(), zones, area=area)):
                if owner.setdefault(zone, area) != area:
                    raise InputError(
                        f"Areas {owner[zone]} and {area} both cover zone {zone}. "
                        "Change `covers` in `agents.areas_file`."
                    )
    return pd.Series(owner)


def _unit_offers(system: System, schedule: Schedule, direction: str) -> tuple[pd.DataFrame, ...]:
    """Hourly MW and running cost.

    up   = min(n a p_max - output, n a p_max reserve_share, water in store)
    down = min(output - n a p_min, n a p_max reserve_share, water released)
    """
    units, output = system.units, schedule["output"]
    running = schedule["online"] * system.available(schedule.times)
    room = running * units["p_max"] - output
    if direction == "down":
        room = output - running * units["p_min"]
    share = units["reserve_share"] * serves(units, direction)
    volume = np.minimum(room, running * units["p_max"] * share)
    cost = output * 0 + units["marginal_cost"]
    if len(lakes := system.reservoirs.index):
        water = schedule["level" if direction == "up" else "release"][lakes]
        volume[lakes] = np.minimum(volume[lakes], water)
        cost[lakes] += schedule["water_value"][lakes]
    return volume[units.index], cost[units.index]


def _storage_offers(system: System, schedule: Schedule, direction: str) -> np.ndarray:
    """Hourly MW: the power left, within the reserve share and an hour of the energy left."""
    storage = system.storage
    room = storage_room(schedule, storage, schedule.times, backing=1.0)[direction]
    return np.minimum(room, (storage["p_max"] * storage["reserve_share"]).to_numpy())


def _margins(
    system: System, schedule: Schedule, *, owner: pd.Series, direction: str, markup: float
) -> pd.DataFrame:
    """Each area's mean MW on offer at each distance from the hour's zonal price.

    up bid   = b + markup |b|   with b = max(running cost, price)
    down bid = b - markup |b|   with b = min(running cost, price)
    Storage bids from the price alone.
    """
    sign = SIGNS[direction]
    offered, running_cost = _unit_offers(system, schedule, direction)
    volume, cost, zones = offered.to_numpy(), running_cost.to_numpy(), list(system.units["zone"])
    if len(system.storage):
        stores = list(system.storage["zone"])
        volume = np.hstack([volume, _storage_offers(system, schedule, direction)])
        cost, zones = np.hstack([cost, schedule["price"][stores]]), zones + stores
    price = schedule["price"][zones].to_numpy()
    basis = sign * np.maximum(sign * cost, sign * price)
    margin = (basis + sign * markup * np.abs(basis) - price).round(2)

    ladders = []
    for area in owner.unique():
        used = (volume > SMALLEST_BID) & (owner.reindex(zones) == area).to_numpy()
        if not used.any():
            raise InputError(
                f"No unit of area {area} can regulate {direction} in the case that `agents.case` "
                "names. Choose a case with reserves, or let the area cover more zones."
            )
        margins, which = np.unique(margin[used], return_inverse=True)
        mean = np.bincount(which, volume[used]) / len(volume)
        ladders.append(pd.DataFrame({"area": area, "volume": mean, "margin": margins}))
    return pd.concat(ladders).assign(direction=direction)


def _borders(
    system: System, schedule: Schedule, owner: pd.Series
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The corridors between each pair of areas as one border, and its hourly flow."""
    rank = {area: place for place, area in enumerate(owner.unique())}
    limits: dict[tuple[str, str], np.ndarray] = {}
    flows: dict[tuple[str, str], np.ndarray] = {}
    for name, corridor in system.corridors.iterrows():
        a, b = owner.get(corridor["from_zone"]), owner.get(corridor["to_zone"])
        if a is None or b is None or a == b:
            continue
        way = 1 if rank[a] < rank[b] else -1
        pair = (a, b) if way == 1 else (b, a)
        ntc = corridor[["ntc_forward", "ntc_backward"]].to_numpy(float)[::way]
        limits[pair] = limits.get(pair, 0) + ntc
        flows[pair] = flows.get(pair, 0) + way * schedule["flow"][name].to_numpy()
    borders = pd.DataFrame(
        [(*pair, *ntc) for pair, ntc in limits.items()],
        columns=["from_area", "to_area", "ntc_forward", "ntc_backward"],
    )
    hourly = dict(zip(border_names(borders), flows.values(), strict=True))
    return borders, pd.DataFrame(hourly, index=schedule.times)


def market_of_case(
    areas: pd.DataFrame, system: System, schedule: Schedule, *, markup: float, round_minutes: int
) -> Market:
    """`areas` with the case's figures. Their pricing rules and their BRPs stay as they are.

    A portfolio is twice the mean load. The day-ahead price is the median over the hours, which a
    few hours of shedding do not move, of the zones' prices weighted by mean load.
    """
    owner = assign_zones(areas, system.zones)
    load = schedule["load"][owner.index].mean()
    area_load = load.groupby(owner).sum()
    if len(empty := area_load.index[area_load <= 0]):
        raise InputError(f"Area {empty[0]} has no load, so no portfolio. Let it cover more zones.")
    weighted = (schedule["price"][owner.index] * load).T.groupby(owner).sum().T
    areas = areas.assign(portfolio=2 * area_load, day_ahead_price=(weighted / area_load).median())

    ladders = pd.concat(
        [_margins(system, schedule, owner=owner, direction=d, markup=markup) for d in SIGNS],
        ignore_index=True,
    )
    ladders["price"] = ladders.pop("margin") + ladders["area"].map(areas["day_ahead_price"])
    borders, flows = _borders(system, schedule, owner)
    hour_of_round = np.arange(0, 60 * len(flows), round_minutes) // 60
    return Market(areas, borders, ladders, flows.iloc[hour_of_round])

"""Portfolios, prices, ladders, borders and flows from a solved case of the procurement study."""

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.market.model.capability import Capability
from reserveflow.market.results.schedule import WATER_VALUES, Schedule
from reserveflow.market.results.storage_headroom import storage_room
from reserveflow.studies.agents.market import SIGNS, Market, border_names
from reserveflow.system.tables import System, serves

LEVELS = ("zone", "area", "country", "region")
SERIES = (
    *("online", "load", "price", "flow"),
    *(*WATER_VALUES, "release", "level", "discharge", "charge", "stored"),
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
    down = min(output - n a p_min or must-run, n a p_max reserve_share, water released)
    """
    units, output = system.units, schedule["output"]
    able = Capability(system, schedule.times)
    running = schedule["online"] * system.available(schedule.times)
    room = running * units["p_max"] - output
    if direction == "down":
        room = output - np.maximum(running * units["p_min"], able.least)
    share = units["reserve_share"] * serves(units, direction)
    volume = np.minimum(room, running * units["p_max"] * share)
    values = (schedule.during(n, schedule.times, system.reservoirs.index) for n in WATER_VALUES)
    cost = output * 0 + able.bids(output.to_numpy(), *values)
    if len(lakes := system.reservoirs.index):
        water = schedule["level" if direction == "up" else "release"][lakes]
        volume[lakes] = np.minimum(volume[lakes], water)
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
) -> tuple[pd.DataFrame, np.ndarray]:
    """The corridors between two areas as one border, with its highest capacity.

    The array is hours x (flow, limit forward, limit backward) x borders.
    """
    rank = {area: place for place, area in enumerate(owner.unique())}
    flow = schedule["flow"].to_numpy()
    limits = Capability(system, schedule.times).limits(
        flow, flow_based=schedule.settings["market"]["flow_based"]
    )
    sums: dict[tuple[str, str], np.ndarray] = {}
    for at, (start, end) in enumerate(system.corridors[["from_zone", "to_zone"]].to_numpy()):
        a, b = owner.get(start), owner.get(end)
        if a is None or b is None or a == b:
            continue
        way = 1 if rank[a] < rank[b] else -1
        pair = (a, b) if way == 1 else (b, a)
        own = np.column_stack([way * flow[:, at], limits[:, ::way, at]])
        sums[pair] = sums.get(pair, 0) + own
    borders = pd.DataFrame(
        [(*pair, *hourly[:, 1:].max(axis=0)) for pair, hourly in sums.items()],
        columns=["from_area", "to_area", "ntc_forward", "ntc_backward"],
    )
    return borders, np.dstack([np.zeros((len(flow), 3, 0)), *sums.values()])


def market_of_case(
    areas: pd.DataFrame,
    system: System,
    schedule: Schedule,
    *,
    markup: float,
    round_minutes: int,
    one_price: bool = False,
) -> Market:
    """`areas` with the case's figures. Their pricing rules and their BRPs stay as they are.

    A portfolio is twice the mean load. The day-ahead price is the median over the hours, which a
    few hours of shedding do not move, of the zones' prices weighted by mean load.

    A gap between two areas' medians would also hold in rounds when their border has room, and their
    prices had met. With `one_price`, all areas have the median of their common mean price.
    """
    owner = assign_zones(areas, system.zones)
    load = schedule["load"][owner.index].mean()
    area_load = load.groupby(owner).sum()
    if len(empty := area_load.index[area_load <= 0]):
        raise InputError(f"Area {empty[0]} has no load, so no portfolio. Let it cover more zones.")
    weighted = (schedule["price"][owner.index] * load).T.groupby(owner).sum().T
    price = weighted.sum(axis="columns") / area_load.sum() if one_price else weighted / area_load
    areas = areas.assign(portfolio=2 * area_load, day_ahead_price=price.median())

    ladders = pd.concat(
        [_margins(system, schedule, owner=owner, direction=d, markup=markup) for d in SIGNS],
        ignore_index=True,
    )
    ladders["price"] = ladders.pop("margin") + ladders["area"].map(areas["day_ahead_price"])
    borders, hourly = _borders(system, schedule, owner)
    hour = np.arange(0, 60 * len(hourly), round_minutes) // 60
    flows = pd.DataFrame(hourly[hour, 0], schedule.times[hour], border_names(borders))
    return Market(areas, borders, ladders, flows, hourly[hour, 1:])

"""What is allowed, but is known to give large false costs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.reading.problems import listed, quoted
from reserveflow.system.checks.ptdf import TOLERANCE
from reserveflow.system.tables import DIRECTIONS, System, exports, serves

THROTTLED = 0.25
"""The share of their own NTC below which the transfer between two zones is suspect."""


def _reserve_capacity(system: System, direction: str) -> pd.DataFrame:
    """Hours x areas: the most reserve that units and storage can hold. Bids may bring any."""
    units, storage, area = system.units, system.storage, system.zones["area"]
    each = np.minimum(units["reserve_share"] * units["p_max"], units["p_max"] - units["p_min"])
    most = units["count"] * each * serves(units, direction)
    hourly = (system.available(system.times) * most).T.groupby(units["zone"].map(area)).sum().T
    stored = (storage["p_max"] * storage["reserve_share"]).groupby(storage["zone"].map(area)).sum()
    hourly = hourly.reindex(columns=system.areas, fill_value=0.0)
    bids = system.reserve_offers.query("unit == '' and direction == @direction")
    unbounded = np.where(system.areas.isin(bids["zone"].map(area)), np.inf, 0.0)
    return hourly + stored.reindex(system.areas, fill_value=0.0) + unbounded


def short_of_reserve(system: System, local_share: float) -> Iterator[str]:
    """Areas whose own units cannot hold `local_share` of the requirement."""
    for direction in DIRECTIONS:
        capacity, required = _reserve_capacity(system, direction), system.required(direction)
        for area in system.areas:
            minimum = local_share * required[area]
            lack = minimum - capacity[area]
            if hours := int((lack > 1e-6).sum()):
                worst = lack.idxmax()
                yield (
                    f"Area {quoted(area)} cannot cover its local minimum of {direction}ward "
                    f"reserve in {hours} of {len(lack)} hours: at worst its units can hold "
                    f"{capacity.at[worst, area]:,.0f} of {minimum[worst]:,.0f} MW. It will pay the "
                    "shortfall penalty. Check its requirement, and its units' reserve_share (in "
                    "the thesis's system, the config's `europe.reserve_carriers`)."
                )


def throttling_corridors(system: System) -> Iterator[str]:
    """Corridors whose NTC leaves two other neighbours only a small part of theirs."""
    corridors = system.corridors.loc[system.ptdf.index]
    ways = [("from_zone", "to_zone", "ntc_forward"), ("to_zone", "from_zone", "ntc_backward")]
    both_ways = [corridors[list(way)].set_axis(["from", "to", "ntc"], axis=1) for way in ways]
    borders = pd.concat(both_ways).groupby(["from", "to"])["ntc"].sum()
    worst: dict[str, tuple[float, str]] = {}
    for (start, end), ntc in borders[borders > 0].items():
        flow = system.ptdf[start] - system.ptdf[end]
        limit = corridors["ntc_forward"].where(flow > 0, corridors["ntc_backward"])
        possible = (limit / flow.abs())[flow.abs() > TOLERANCE]
        if len(possible) and (share := possible.min() / ntc) < THROTTLED:
            name = possible.idxmin()
            warning = (
                f"Corridor {quoted(name)} has a PTDF row and an NTC of {limit[name]:,.0f} MW, "
                f"which limits a transfer from {quoted(start)} to {quoted(end)} to "
                f"{possible.min():,.0f} MW, though their NTC is {ntc:,.0f} MW. Raise its NTC, or "
                "compute the PTDFs without it."
            )
            worst[name] = min(worst.get(name, (share, warning)), (share, warning))
    yield from (warning for _, warning in worst.values())


def blocked_corridors(system: System) -> Iterator[str]:
    """AC corridors without a row, which the rows of the others leave no flow."""
    ac = system.corridors[system.corridors["type"] == "AC"]
    free = ~ac.index.isin(system.ptdf.index)
    if system.ptdf.empty or not free.any():
        return
    own = np.eye(len(ac))[ac.index.get_indexer(system.ptdf.index)]
    equations = own - system.ptdf.to_numpy() @ exports(system.ptdf.columns, ac)
    _, sizes, directions = np.linalg.svd(equations)
    allowed = directions[(sizes > 10 * TOLERANCE).sum() :]
    if (blocked := free & (np.linalg.norm(allowed, axis=0) < TOLERANCE)).any():
        yield (
            f"The AC corridor {listed(ac.index[blocked])} has no PTDF row, and the other rows "
            "force its flow to zero. Compute the PTDFs with it, or make it DC."
        )

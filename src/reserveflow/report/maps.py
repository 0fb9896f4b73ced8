"""Maps of the zones and corridors, and of the reserve that they exchange."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.patches import ArrowStyle

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart
from reserveflow.figures.words import DIRECTIONS, count, number, percent
from reserveflow.report import geography
from reserveflow.studies.common.run import Run
from reserveflow.system.tables import System

SMALLEST_ARROW = 0.02
"""Share of the largest exchange below which an arrow is left out."""
_ALONG = (0.5, 0.7, 0.3)
"""Where on an arrow its number may stand, by preference."""
_CORRIDORS = {"AC corridor": style.line(style.GREY), "DC link": style.line(style.GREY, "--")}


def _corridors(ax: Any, system: System, places: pd.DataFrame, *, widest: float) -> None:
    corridors = system.corridors
    if corridors.empty:
        return
    ends = [places.loc[corridors[end]].to_numpy() for end in ("from_zone", "to_zone")]
    capacity = corridors[["ntc_forward", "ntc_backward"]].max(axis="columns")
    share = (capacity / capacity[np.isfinite(capacity)].max()).fillna(0).clip(upper=1)
    lines = LineCollection(
        list(np.stack(ends, axis=1)),
        color=style.GREY,
        linewidths=0.4 + widest * np.sqrt(share.to_numpy()),
        linestyles=["-" if kind == "AC" else "--" for kind in corridors["type"]],
        zorder=1,
    )
    ax.add_collection(lines, autolim=False)


def _zones(system: System, places: pd.DataFrame, land: list[np.ndarray]) -> Chart:
    height = 8.0 if len(places) > 12 else 4.0
    figure, (ax,) = style.panels(height=height)
    geography.frame(ax, places, land, shape=style.WIDTH / height)
    _corridors(ax, system, places, widest=2.5)
    colour = style.colours("region", system.zones["region"])
    fill = system.zones["region"].map(colour).tolist()
    ax.scatter(places["x"], places["y"], s=70, c=fill, edgecolor="white", zorder=3)
    geography.label(ax, places, inches=height)
    style.legend(figure, colour | (_CORRIDORS if len(system.corridors) else {}))
    note = (
        f"{count(len(places), 'zone')}, coloured by region, and "
        f"{count(len(system.corridors), 'corridor')}; a wider line has more capacity."
    )
    if not geography.is_located(system):
        note += " The layout is schematic: give every zone lon and lat in zones.csv for a map."
    scope = "Outlines: Natural Earth" if land else ""
    return Chart("zones", "Zones and corridors", figure, "system", note, scope)


def _arrows(
    ax: Any, net: pd.Series, centres: pd.DataFrame, *, largest: float, inches: float
) -> list[np.ndarray]:
    """Draw the exchanges with their MW, and return the places that they cover."""
    bend, point = 0.18, np.ptp(ax.get_ylim()) / inches / 72
    numbers: list[np.ndarray] = []
    covered: list[np.ndarray] = []
    for ends, value in net[net > max(SMALLEST_ARROW * largest, 0.05)].items():
        start, end = centres.loc[list(ends)].to_numpy()
        width = 1 + 5 * value / largest
        arrow = {
            "arrowstyle": ArrowStyle.Simple(width + 6, head_width=2 * width + 4, tail_width=width),
            "connectionstyle": f"arc3,rad={bend}",
            **{"mutation_scale": 1, "color": style.INK, "linewidth": 0, "alpha": 0.8},
            **{"shrinkA": 3, "shrinkB": 3},
        }
        ax.annotate("", end, start, arrowprops=arrow, zorder=4)
        across = np.array([end[1] - start[1], start[0] - end[0]])
        length = np.hypot(*across) / point
        along = np.array([*_ALONG, 0.1, 0.9])[:, None]
        curve = start + along * (end - start) + 2 * along * (1 - along) * bend * across
        spots = list(curve[: len(_ALONG)])
        covered += list(curve)
        if 0 < length < 45:
            spots = [spots[0] + 11 * across / length]
        clear = (s for s in spots if all(np.hypot(*(s - n)) > 24 * point for n in numbers))
        numbers.append(next(clear, spots[0]))
        box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.85, "linewidth": 0.4}
        text = number(value, 0 if value >= 10 else 1)
        ax.text(*numbers[-1], text, size=8, ha="center", va="center", bbox=box, zorder=7)
    return [*numbers, *covered]


def _exchange(run: Run, system: System, places: pd.DataFrame, land: list[np.ndarray]) -> Chart:
    reserves = run.of_focus("reserves")
    surplus = reserves["procured"] + reserves["shortfall"] - reserves["requirement"]
    surplus = surplus.groupby([reserves["direction"], reserves["area"]]).sum()
    exchange = run.of_focus("reserve_exchange")
    areas, regions = (places.groupby(system.zones[key]).mean() for key in ("area", "region"))
    pairs = exchange.groupby(["direction", "from_region", "to_region"])["net"].sum()
    largest = max(surplus.abs().max(), 1.0)
    directions = [d for d in DIRECTIONS if d in set(reserves["direction"])]
    height = 6.0 if land else 3.6
    figure, axes = style.panels(len(directions), height=height)
    for ax, direction in zip(axes, directions, strict=True):
        geography.frame(ax, places, land, shape=style.WIDTH / len(axes) / height)
        _corridors(ax, system, places, widest=0.5)
        ax.scatter(places["x"], places["y"], s=6, c=style.GREY, zorder=2)
        own = surplus[direction]
        fill = np.where(own > 0, style.BLUE, style.RED)
        x, y = areas.loc[own.index].to_numpy().T
        ax.scatter(x, y, s=700 * own.abs() / largest, c=fill, alpha=0.6, linewidth=0, zorder=3)
        net = pairs.get(direction, pairs[:0])
        covered = _arrows(ax, net, regions, largest=pairs.max(), inches=height)
        named = regions if land else areas
        geography.label(ax, named, inches=height, size=8.5, avoid=[*covered, *areas.to_numpy()])
        ax.set_title(f"{DIRECTIONS[direction]} reserve")
    dot = {"marker": "o", "alpha": 0.6, "markersize": 10, "markeredgewidth": 0}
    style.legend(
        figure,
        {
            "Area exports": style.line(style.BLUE, "", **dot),
            "Area imports": style.line(style.RED, "", **dot),
            "Between regions (MW)": style.line(style.INK, marker=">"),
            **_CORRIDORS,
        },
    )
    note = (
        "A circle shows the reserve on an area's own units less the requirement that it meets, "
        "summed over products. Arrows join the middles of regions and show the net reserve that "
        f"one holds for the other; any under {percent(SMALLEST_ARROW)} of the largest is left out."
    )
    scope = f"Case {run.focus}, means; the largest circle is {number(largest, 0)} MW"
    scope += ". Outlines: Natural Earth" if land else ""
    return Chart("reserve_map", "Reserve exports and imports", figure, "reserves", note, scope)


def blocks(run: Run) -> Iterator[Block]:
    if run.system is None:
        return
    places, land = geography.positions(run.system), geography.outlines(run.system)
    if "reserves" in run.tables and len(run.of_focus("reserves")) and len(run.system.corridors):
        yield _exchange(run, run.system, places, land)
    yield _zones(run.system, places, land)

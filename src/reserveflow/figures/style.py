"""One look for all figures: fonts, colours, panels, legends and time axes."""

import itertools
import math
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from reserveflow.figures.words import readable
from reserveflow.workflow.output import atomic

WIDTH = 9.0
INK, GREY, RED, BLUE = "#22282e", "#8a939b", "#c0492b", "#1f6fa8"
FORMATS = ("svg", "png")
_RC = {
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#e6e9ec",
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "reserveflow",
    "savefig.dpi": 160,
}
_PALETTES = {
    "case": (GREY, "#e08a1e", BLUE, "#2a9d78", "#a2559c", RED, "#6b5b3e", "#56b4e9"),
    "region": ("#2a9d78", "#a2559c", "#c9a400", "#4a5fc1", "#8c564b", "#17becf", "#e377c2"),
    "balancing case": ("#c7cdd2", "#aa3377", "#ccbb44", "#44aa99", "#332288", "#ee6677", "#8c564b"),
    "other": (
        *("#4477aa", "#ee6677", "#228833", "#ccbb44", "#66ccee", "#aa3377"),
        *("#e08a1e", "#332288", "#8c564b", "#44aa99", "#999933", "#555555"),
    ),
}
_FIXED = {
    "carrier": {
        **{"nuclear": "#b5559b", "lignite": "#7a5230", "hard coal": "#3d3d3d", "coal": "#3d3d3d"},
        **{"gas": "#e0793a", "oil": "#9c2f2f", "biofuel": "#5a9e4b", "solar": "#f2cb3d"},
        **{"hydro": "#1f5fa0", "ror": "#6fa8dc", "wind": "#8fd3c7", "onwind": "#8fd3c7"},
        **{"offwind": "#2f9c95", "heat-led": "#f0b48a", "pumped hydro": "#7f7fd5"},
        **{"gas turbine": "#c25a1c", "chp": "#f0b48a", "hydrogen": "#d98cb3", "battery": "#b8b8f0"},
        **{"demand response": "#8c8c8c", "electrolyser": "#c9c9a3", "reserve plant": "#5c1c1c"},
    },
    "design": {
        **{"stochastic": "#228833", "co_optimised": "#aa3377", "sequential": "#332288"},
        **{"co_optimised_by_area": "#e08a1e", "sequential_best_shares": "#66ccee"},
    },
}


CARRIERS = tuple(_FIXED["carrier"])
"""Well-known carriers, in the order in which they stack."""


def look() -> Any:
    """The context in which to draw and save. In it, `$` in a name is not mathematics."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    return mpl.rc_context(defaults | _RC)


def colours(kind: str, names: Iterable[str]) -> dict[str, str]:
    """A colour per name. Pass all names of the kind, so that every figure gets the same ones."""
    fixed, spare = _FIXED.get(kind, {}), itertools.cycle(_PALETTES.get(kind, _PALETTES["other"]))
    return {name: fixed.get(name) or next(spare) for name in dict.fromkeys(names)}


def short(name: object, width: int = 28) -> str:
    """A user's name on at most two lines."""
    text = "".join(letter if letter.isprintable() else " " for letter in readable(name))
    lines = textwrap.wrap(text, width)
    return "\n".join(lines[:2]) + ("…" if len(lines) > 2 else "")


def panels(
    count: int = 1, *, columns: int = 2, height: float = 3.0, **shared: Any
) -> tuple[Any, list[Any]]:
    """A figure of the page's width with `count` axes; `height` is that of a row, in inches."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH, 0.6 + rows * height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for spare in axes[count:]:
        spare.remove()
    for ax in axes[:count]:
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(_tick))
    return figure, axes[:count]


def _tick(value: float, _: int) -> str:
    return f"{round(value, 9) + 0.0:,.10g}".replace("-", "\N{MINUS SIGN}")


def line(colour: str, style: str = "-", **more: Any) -> Any:
    """A legend's sample of a line."""
    return Line2D([], [], color=colour, linestyle=style, **more)


def legend(figure: Any, entries: Mapping[str, Any]) -> None:
    """A legend above the panels, from labels to colours or samples."""
    handles = [Patch(color=e) if isinstance(e, str) else e for e in entries.values()]
    labels = [short(label, 40) for label in entries]
    longest = max(len(part) for label in labels for part in label.split("\n"))
    rows = math.ceil(len(labels) / max(1, 125 // (longest + 7)))
    # Matplotlib drops labels that start with an underscore, so they are set afterwards.
    box = figure.legend(
        handles,
        ["x"] * len(labels),
        loc="outside upper center",
        ncols=math.ceil(len(labels) / rows),
    )
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set_text(label)


def name_ticks(ax: Any, names: Iterable[object], room: int = 110) -> None:
    """Names along x, slanted if they need more than `room` letters."""
    labels = [short(name, 22) for name in names]
    crowded = max(map(len, labels), default=0) * len(labels) > room
    slant = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    ax.set_xticks(range(len(labels)), labels, **slant)
    margin = max(0, 3 - len(labels)) / 2 + 0.6
    ax.set_xlim(-margin, len(labels) - 1 + margin)


def bars(
    ax: Any,
    table: pd.DataFrame,
    colour: Mapping[str, str],
    *,
    errors: pd.DataFrame | None = None,
    room: int = 110,
) -> None:
    """A group of bars per row, and in it a bar per column."""
    width = 0.8 / len(table.columns)
    for place, (name, values) in enumerate(table.items()):
        x = np.arange(len(table)) - 0.4 + (place + 0.5) * width
        ax.bar(x, values, width, color=colour[str(name)])
        if errors is not None:
            ax.errorbar(x, values, errors[name], fmt="none", ecolor=INK, elinewidth=0.8)
    ax.axhline(0, color=GREY, linewidth=0.8)
    name_ticks(ax, table.index, room)


def stacked(ax: Any, table: pd.DataFrame, colour: Mapping[str, str], room: int = 110) -> None:
    """A bar per row, with gains stacked upwards and losses downwards."""
    table = table.fillna(0)
    above, below = (
        part.cumsum(axis=1) - part for part in (table.clip(lower=0), table.clip(upper=0))
    )
    for name, values in table.items():
        start = above[name].where(values >= 0, below[name])
        drawn = ax.bar(range(len(table)), values, 0.65, bottom=start, color=colour[str(name)])
        for bar in drawn:
            bar.sticky_edges.y[:] = [0]
    ax.axhline(0, color=GREY, linewidth=0.8)
    name_ticks(ax, table.index, room)


def steps(ax: Any, values: Any, colour: str, *, fill: bool = False, **more: Any) -> None:
    """A value per step of a `time_axis`. Even a single one shows."""
    y = np.asarray(values, dtype=float)
    x, y = np.arange(len(y) + 1), np.append(y, y[-1])
    if fill:
        ax.fill_between(x, y, step="post", color=colour, linewidth=0, **more)
    else:
        ax.plot(x, y, drawstyle="steps-post", color=colour, **{"linewidth": 1.0} | more)


def time_axis(ax: Any, times: Any, *, step: str = "1D", most: int = 6) -> None:
    """Label the steps 0, 1, ... with dates. Sample weeks stand side by side, with lines between."""
    times = pd.DatetimeIndex(times)
    jumps = np.flatnonzero(np.diff(times) > pd.Timedelta(step)) + 1
    days = np.flatnonzero(~times.normalize().duplicated())
    months = days[times[days].day == 1] if len(days) > 92 else days[:0]
    ticks = np.append(0, jumps) if len(jumps) else months if len(months) else days
    form = "%b" if len(months) and not len(jumps) else "%d %b"
    ticks = ticks[:: math.ceil(len(ticks) / most)]
    ax.set_xticks(ticks, times[ticks].strftime(form))
    ax.set_xlim(0, len(times))
    if len(jumps):
        ax.vlines(jumps, 0, 1, transform=ax.get_xaxis_transform(), color=GREY, linewidth=0.6)


def save(figure: Any, files: Iterable[Path], *, footer: str = "") -> None:
    """Write the figure in the format of each file's suffix, with no date in it."""
    if footer:
        figure.supxlabel(textwrap.fill(footer, 135), x=0.995, ha="right", size=8, color="#5b656e")
    figure.get_layout_engine().execute(figure)
    figure.set_layout_engine(None)
    for file in files:
        with atomic(file) as scratch:
            figure.savefig(scratch, format=file.suffix[1:], metadata={"Date": None})

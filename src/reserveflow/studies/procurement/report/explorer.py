"""Dispatch, flows and prices of every zone and step, packed for the page to draw."""

import base64
import gzip
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Explorer, Text
from reserveflow.figures.words import readable
from reserveflow.market.results.dispatch import Dispatch, read_dispatch
from reserveflow.studies.common.run import Run

MOST_BYTES = 6_500_000
"""Of packed series. With Plotly's 5 MB and the other charts, the page stays under 15 MB."""
_SMALL = 1000
"""MW under which a series keeps a decimal."""
Series = tuple[dict[str, Any], pd.Series]


def _series(run: Run, dispatch: Dispatch, zone: str, prices: dict[str, Any]) -> Iterator[Series]:
    generation, imports = dispatch.generation([zone]), dispatch.imports([zone])
    colour = style.colours("carrier", run["generation"]["carrier"])
    known = [name for name in style.CARRIERS if name in generation]
    for name in [*known, *generation.columns.difference(known)]:
        yield {"name": readable(name), "colour": colour[name], "stacked": True}, generation[name]
    yield {"name": "net import", "colour": "#c7cdd2", "stacked": True}, imports.sum(axis="columns")
    yield (
        {"name": "load shed", "colour": "#ff0000", "stacked": True},
        dispatch.schedule["shed"][zone],
    )
    yield {"name": "load", "colour": style.INK}, dispatch.load([zone])
    for name, colour_of in style.colours("corridor", imports).items():
        yield {"name": name, "colour": colour_of, "panel": 1}, imports[name]
    colour = style.colours("case", run.cases)
    for case, table in prices.items():
        look = {"colour": colour[case], "dash": "solid" if case == run.focus else "dot"}
        yield {"name": readable(case), "panel": 2, "per": 100, **look}, table[zone]


def _pack(rows: list[np.ndarray]) -> str:
    """Small changes of either sign become small numbers, which compress well."""
    changes = np.diff(np.array(rows, dtype=np.int64), prepend=0).clip(-(2**30), 2**30)
    folded = ((changes << 1) ^ (changes >> 63)).astype("<u4")
    planes = folded.reshape(-1, 1).view(np.uint8).T
    return base64.b64encode(gzip.compress(planes.tobytes(), 4, mtime=0)).decode()


def _weeks(times: pd.DatetimeIndex, step: pd.Timedelta) -> Iterator[dict[str, Any]]:
    """Sample weeks as they are, and a longer stretch in sevens of days and then whole."""
    stretches = np.split(np.arange(len(times)), np.flatnonzero(np.diff(times) > step) + 1)
    week = pd.Timedelta(days=7) // step
    parts = [(s[at : at + week], "") for s in stretches for at in range(0, len(s), week)]
    for steps, name in parts + [(s, "All: ") for s in stretches if len(s) > week]:
        first, last = times[steps[[0, -1]]]
        days = dict.fromkeys(f"{time.day} {time:%b}" for time in (first, last))
        place = {"first": int(steps[0]), "count": len(steps), "start": first.value // 10**6}
        yield {"name": f"{name}{' to '.join(days)} {last.year}", **place}


def _explorer(zones: dict[str, list[Series]], dispatch: Dispatch, first: str) -> Explorer:
    rows: list[np.ndarray] = []
    places = []
    for zone, found in zones.items():
        entries = []
        for look, values in found:
            entry = {"panel": 0, "per": 10 if values.abs().max() < _SMALL else 1} | look
            whole = (values.to_numpy() * entry["per"]).round()
            if whole.any() or entry["panel"] == 2:
                entries.append(entry | {"row": len(rows)})
                rows.append(whole)
        places.append({"name": zone, "series": entries})
    times, minutes = dispatch.schedule.times, round(60 * dispatch.schedule.step)
    index = {
        **{"steps": len(times), "minutes": minutes, "first": list(zones).index(first)},
        **{"places": places, "weeks": list(_weeks(times, pd.Timedelta(minutes=minutes)))},
    }
    note = (
        "Drag across a chart to zoom, and double-click to zoom out. Click a name to hide it. "
        "Exports, charging and flexible load are below zero."
    )
    return Explorer(index, _pack(rows), note)


def blocks(run: Run) -> Iterator[Block]:
    if run.focus not in run.networks:
        return
    dispatch = read_dispatch(run.networks[run.focus])
    cases = dict.fromkeys([run.focus, *run["savings"]["reference"][:1]])
    prices = {case: run.prices(case) for case in cases}
    by_load = run.of_focus("zones").set_index("zone")["load"].sort_values(ascending=False).index
    found = {zone: list(_series(run, dispatch, zone, prices)) for zone in dispatch.zones.index}
    kept = len(found)
    while True:
        zones = {zone: series for zone, series in found.items() if zone in by_load[:kept]}
        explorer = _explorer(zones, dispatch, by_load[0])
        if len(explorer.packed) <= MOST_BYTES or kept == 1:
            break
        kept = max(int(0.9 * kept * MOST_BYTES / len(explorer.packed)), 1)
    text = f"Dispatch and imports are those of case {readable(run.focus)}."
    if kept < len(found):
        text += (
            f" To keep the page small, it holds the {kept} of {len(found)} zones with the most "
            "load. The command reserveflow export writes any zone to a workbook."
        )
    yield Text(text)
    yield explorer

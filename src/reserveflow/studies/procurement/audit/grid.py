"""Checks by PTDFs: the flow-based domain, and the room that activated reserve would take."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit.borders import held_for
from reserveflow.studies.procurement.audit.saved import Evidence, add_up, service


def on_grid(e: Evidence) -> bool:
    return bool(e.products) and e.settings["market"]["delivery"] == "grid"


def _ntc(e: Evidence, way: str) -> pd.DataFrame:
    return e.hourly(e.system.corridors[f"ntc_{way}"], e.system.ntc, f" {way}")[e.system.ptdf.index]


def by_outage(e: Evidence) -> Iterator[tuple[pd.Index, pd.Index]]:
    """Steps in which ntc.csv has the same meshed corridors out of service, and those corridors."""
    out = (_ntc(e, "forward") == 0) & (_ntc(e, "backward") == 0)
    out &= (out.columns + " forward").isin(e.system.ntc.columns)
    patterns, which = np.unique(out, axis=0, return_inverse=True)
    for number, pattern in enumerate(patterns):
        yield out.index[which.ravel() == number], out.columns[pattern]


def rerouted(e: Evidence, out: pd.Index) -> pd.DataFrame:
    """`out` x corridors: how all flows change per MW that is forced onto an open corridor."""
    ptdf, ends = e.system.ptdf, e.system.corridors.loc[out]
    through = ptdf[ends["from_zone"]].to_numpy() - ptdf[ends["to_zone"]].to_numpy()
    circling = pd.DataFrame((out.to_numpy()[:, None] == ptdf.index.to_numpy()) - through.T)
    circling = circling.set_axis(ptdf.index, axis="columns")
    left, sizes, right = np.linalg.svd(circling[out].to_numpy(float))
    inverse = right.T * np.divide(1, sizes, out=0 * sizes, where=sizes > 0.005) @ left.T
    return pd.DataFrame(inverse @ circling.to_numpy(float), out, ptdf.index)


class _Loading:
    """What flows and reserve do to elements whose PTDFs are given by zone and hub."""

    def __init__(self, e: Evidence) -> None:
        zones, corridors = e.system.zones, e.system.corridors
        hubs = {end: corridors[f"{end}_hub"] for end in ("from", "to")}
        named = pd.Index([hub for hub in pd.concat(hubs).unique() if hub], dtype="str")
        self.places = zones.index.append(named)
        at = pd.DataFrame(np.eye(len(self.places)), self.places, self.places)
        load = e.system.load.abs().mean() + 1e-9
        spread: dict[str, pd.Series] = {}
        for members in zones.groupby(["area", "grid"]).groups.values():
            spread |= dict.fromkeys(members, at[members] @ load[members] / load[members].sum())
        per_flow, across = {}, {}
        for name, row in corridors.iterrows():
            start, end = row["from_zone"], row["to_zone"]
            across[name] = spread[start] - spread[end]
            per_flow[name] = at[start] - at[end]
            fed = at.get(row["to_hub"], 0.0) - at.get(row["from_hub"], 0.0)
            if row["type"] == "DC":  # it takes power out at one end and feeds it in at the other
                fed = at[row["to_hub"] or end] - at[row["from_hub"] or start]
            across[name], per_flow[name] = across[name] + fed, per_flow[name] + fed
        inner = pd.DataFrame({zone: at[zone] - spread[zone] for zone in zones.index})
        self._positions = (
            e.links("p0").to_numpy() @ pd.DataFrame(per_flow, self.places).to_numpy().T
        )
        self._legs: list[tuple[np.ndarray, pd.DataFrame]] = []
        if on_grid(e):
            for way, direction, sign in (("forward", "up", 1), ("backward", "down", -1)):
                mw = sum(e.held(service(name, direction)) for name in e.products)
                own = add_up(mw, e.provider_zone, zones.index)
                held = sum(held_for(e, e.products, way))
                borders = pd.DataFrame(across, self.places).to_numpy()
                self._legs += [(sign * inner.to_numpy(), own), (sign * borders, held)]
        self._times = e.saved.times

    def _matrix(self, ptdf: pd.DataFrame) -> np.ndarray:
        return ptdf.reindex(columns=self.places, fill_value=0.0).to_numpy()

    def flow(self, ptdf: pd.DataFrame, steps: pd.Index) -> np.ndarray:
        return self._positions[self._times.get_indexer(steps)] @ self._matrix(ptdf).T

    def room(self, ptdf: pd.DataFrame, steps: pd.Index) -> np.ndarray | float:
        at, matrix = self._times.get_indexer(steps), self._matrix(ptdf)
        return sum(mw.to_numpy()[at] @ (matrix @ leg).clip(min=0).T for leg, mw in self._legs)


def domain(e: Evidence) -> float:
    """Every element carries its flow, and any room for reserve, within its margin."""
    table, loading, times = e.system.domain.reset_index("time"), _Loading(e), e.saved.times
    stamps = pd.DatetimeIndex(table["time"].dropna().unique()).sort_values()
    groups = [(table[table["time"].isna()], times)]
    if len(stamps):
        steps = times.groupby(stamps[stamps.searchsorted(times, side="right") - 1])
        groups += [(rows, steps[time]) for time, rows in table.groupby("time") if time in steps]
    return worst(
        *(
            loading.flow(rows, when) + loading.room(rows, when) - rows["ram"].to_numpy()
            for rows, when in groups
        )
    )


def deliverable(e: Evidence) -> float:
    """Each meshed corridor has room for all the activations that would load it, as saved."""
    loading, ptdf, excesses = _Loading(e), e.system.ptdf, []
    for way, sign in (("forward", 1), ("backward", -1)):
        free = _ntc(e, way) - sign * e.links("p0")[ptdf.index]
        saved = e.links(f"room_{way}")[ptdf.index]
        for steps, out in by_outage(e):
            room = loading.room(sign * (ptdf - rerouted(e, out).T @ ptdf.loc[out]), steps)
            excesses += [room - free.loc[steps], abs(room - saved.loc[steps])]
    return worst(*excesses)

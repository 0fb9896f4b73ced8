"""A PyPSA network laid out on our steps, with a record of what is not carried over."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from reserveflow.errors import InputError
from reserveflow.reading.problems import first_few

FIRST_DAY = "2030-01-01"
MOST_HOURS = 10 * 8784
_NO_BEARING = {
    *("type", "control", "carrier", "length", "terrain_factor", "weight", "q_set", "active"),
    *("bus", "bus0", "bus1", "build_year", "lifetime", "x", "r", "g", "b", "num_parallel"),
    *("capital_cost", "overnight_cost", "discount_rate", "fom_cost"),
    *("tap_ratio", "tap_side", "tap_position"),
}
"""Attributes that change no dispatch at fixed capacities, or that PyPSA's own PTDFs cover."""
_DESCRIPTIONS = ("Bus", "Carrier", "LineType", "TransformerType", "Shape", "SubNetwork")
"""Components whose attributes bear on no dispatch, or do so through those of others."""
_SIZES = {"Line": "s_nom", "Transformer": "s_nom", "Store": "e_nom"}


class Source:
    """Reading an attribute marks it as carried over, in the form in which it was read.

    `notes` goes through PyPSA's own list of components and attributes, and lists all else that is
    set: as a value, by snapshot, or as a piecewise curve.
    """

    def __init__(self, network: pypsa.Network) -> None:
        if network.has_scenarios or network.has_periods:
            raise InputError(
                "The network has scenarios or investment periods. Export one of them on its own."
            )
        self.network = network
        self.config: dict[str, Any] = {"studies": ["procurement"]}
        self._notes: list[str] = []
        self._read: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._snapshot, self.times = self._steps()
        self.hours = len(self.times) * self.config.get("period", {}).get("minutes", 60) / 60

    def _steps(self) -> tuple[np.ndarray, pd.DatetimeIndex]:
        """A snapshot lasts as long as its weight in the objective."""
        snapshots, weights = self.network.snapshots, self.network.snapshot_weightings
        minutes = 60 * weights["objective"].to_numpy()
        step = next((m for m in (60, 30, 15) if np.allclose(minutes / m, (minutes / m).round())), 0)
        if not step or minutes.min() <= 0 or minutes.sum() > 60 * MOST_HOURS or minutes.sum() % 60:
            raise InputError(
                "The snapshots' objective weightings must be their lengths: whole quarter-hours "
                "that add up to whole hours, and to at most ten years. Set them so."
            )
        if step < 60:
            self.config["period"] = {"minutes": step}
        if not np.allclose(weights["stores"], weights["objective"]):
            self.note("Storage follows the snapshots' objective weightings, not its own.")
        repeats = (minutes / step).round().astype(int)
        dated = isinstance(snapshots, pd.DatetimeIndex)
        first = snapshots[0].floor("h") if dated else pd.Timestamp(FIRST_DAY)
        times = pd.date_range(first, periods=repeats.sum(), freq=f"{step}min", name="time")
        if not (dated and snapshots.equals(times[repeats.cumsum() - repeats])):
            self.note(f"The snapshots follow one another from {first:%Y-%m-%d %H:%M}.")
        return np.arange(len(snapshots)).repeat(repeats), times

    def note(self, text: str) -> None:
        self._notes.append(text)

    def flag(self, component: str, chosen: pd.Series, text: str) -> None:
        if chosen.any():
            self.note(f"{component} {first_few(chosen.index[chosen])}: {text}")

    def assets(self, component: str) -> pd.DataFrame:
        table = self.network.c[component].static
        return table[table["active"].astype(bool)] if "active" in table else table

    def static(self, component: str, attribute: str) -> pd.Series:
        self._read[component, attribute].add("static")
        return self.assets(component)[attribute]

    def series(self, component: str, attribute: str) -> pd.DataFrame:
        self._read[component, attribute] |= {"static", "dynamic"}
        table = self.network.get_switchable_as_dense(component, attribute)
        table = table[self.assets(component).index].iloc[self._snapshot]
        return table.set_axis(self.times).rename_axis(columns=None).astype(float)

    def constant(self, component: str, attribute: str, empty: float = np.nan) -> pd.Series:
        """Of an attribute that may vary in PyPSA, and cannot here."""
        values = self.series(component, attribute).fillna(empty)
        self.flag(component, values.max() > values.min(), f"its {attribute} is the mean here.")
        return values.mean().where(values.max() > values.min(), values.max())

    @property
    def has_long_snapshots(self) -> bool:
        """Whether any snapshot becomes several steps."""
        return len(self.times) > len(self.network.snapshots)

    def size(self, component: str) -> pd.Series:
        """The capacity, which for an extendable asset is the optimised one if there is one."""
        name = _SIZES.get(component, "p_nom")
        for end in ("min", "max", "mod"):
            self.static(component, f"{name}_{end}")
        size, grows = self.static(component, name), self.static(component, f"{name}_extendable")
        if self.network.is_solved:
            self.flag(component, grows, "it keeps its optimised capacity, at no capital cost.")
            return size.mask(grows, self.assets(component)[f"{name}_opt"])
        self.flag(component, grows, f"it is extendable, but keeps its {name}. Solve it first.")
        return size

    def _unread(self, component: str) -> Iterator[str]:
        own, assets = self.network.c[component], self.assets(component)
        inputs = own.defaults[own.defaults["status"].str.startswith("Input")]
        for name, default in inputs["default"].items():
            if name not in assets or name in _NO_BEARING:
                continue
            differs = (assets[name] != default) & (assets[name].notna() | pd.notna(default))
            forms = {
                "static": assets.index[differs],
                "dynamic": own.dynamic.get(name, pd.DataFrame()).columns,
                "piecewise": own.piecewise.get(name, pd.DataFrame()).columns.get_level_values(0),
            }
            read = self._read[component, name]
            left = [asset for form, names in forms.items() if form not in read for asset in names]
            if len(names := assets.index[assets.index.isin(left)]):
                curve = "the piecewise " * bool(names.isin(forms["piecewise"]).all())
                yield f"{component} {first_few(names)}: {curve}{name}."

    @property
    def notes(self) -> list[str]:
        """Call it when all tables are made."""
        left: list[str] = []
        kept = {component for component, _ in self._read}
        for component in (own.name for own in self.network.components.values()):
            if component in kept:
                left += self._unread(component)
            elif component not in _DESCRIPTIONS and len(names := self.assets(component).index):
                left.append(f"{component} {first_few(names)}: all of it.")
        return [*dict.fromkeys(self._notes), *(f"Left out of {note}" for note in left)]


def varying(table: pd.DataFrame, usual: pd.Series | float) -> pd.DataFrame:
    """The columns that are not at their `usual` value throughout."""
    return table.loc[:, table.ne(usual).any()]


def distinct(names: pd.Index, taken: pd.Index, kind: str) -> pd.Index:
    """PyPSA lets two kinds of component share a name, where our tables do not."""
    return pd.Index([f"{name} ({kind})" if name in taken else name for name in names], dtype="str")

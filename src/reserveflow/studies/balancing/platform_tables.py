"""What each mode of activation uses and costs, and how much of the imbalances it covers."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.config.balancing import Recorded
from reserveflow.config.changes import SizingRecord
from reserveflow.solver.problem import Floats
from reserveflow.studies.balancing.imbalances import zones_of
from reserveflow.studies.balancing.platforms import MODES
from reserveflow.studies.balancing.tables import NOTICEABLE, Places, Saved, energy
from reserveflow.studies.balancing.week import by_quarter, quarter_hours
from reserveflow.system.recorded import shift_of
from reserveflow.system.tables import DIRECTIONS, System

ACTIVATION_COLUMNS = [
    *("case", "mode", "week", "area", "country", "imbalance", "netted", "up", "down"),
    *("uncovered_up", "uncovered_down", "cost"),
]
COVERAGE_COLUMNS = [
    *("case", "area", "direction", "share_covered", "share_covered_jointly"),
    *("energy_covered", "quarter_hours", "used_for_sizing"),
]


def _week(places: Places, saved: Saved, mode: str) -> pd.DataFrame:
    """`cost` is beyond the imbalance's value at the day-ahead price."""
    by_area, imbalance = places.by_area, saved["imbalance"]
    size = np.abs(by_area(imbalance))
    rates = {"imbalance": size, "netted": size - np.abs(by_area(saved[f"{mode}/left"]))}
    rates |= {way: places.activated(saved, mode, way) for way in DIRECTIONS}
    rates |= {f"uncovered_{w}": by_area(saved[f"{mode}/uncovered_{w}"]) for w in DIRECTIONS}
    rates["cost"] = by_area(saved[f"{mode}/cost"] - imbalance * by_quarter(saved["market/price"]))
    table = pd.DataFrame({name: energy(rate) for name, rate in rates.items()}, places.system.areas)
    country = places.system.zones.groupby("area")["country"].first()
    return table.assign(mode=mode, week=saved["time"][0], country=country).reset_index()


def _in_columns(system: System, source: Recorded, sized: SizingRecord) -> np.ndarray:
    """By area, whether `source` reads a column of their common file that `sized` reads too."""
    columns = source.columns or {name: name for name in (*system.zones["country"], *system.areas)}
    names = [n for n, own in columns.items() if not sized.columns or own in sized.columns.values()]
    zones = [zone for name in names for zone in zones_of(system, name)]
    return system.areas.isin(system.zones["area"][zones])


def used_for_sizing(
    system: System,
    quarters: pd.DatetimeIndex,
    sources: pd.Series,
    recorded: Iterable[Recorded],
    sizing: Iterable[SizingRecord],
) -> pd.DataFrame:
    """Quarter-hours x areas: whether reserve was sized on that very record."""
    used = pd.DataFrame(False, quarters, system.areas)
    for sized in sizing:
        first, end = sized.span
        for source in (s for s in recorded if Path(s.file).resolve() == Path(sized.file).resolve()):
            times = quarters + shift_of(source, system)
            areas = (sources == source.file) & _in_columns(system, source, sized)
            used.loc[(times >= first) & (times < end), areas] = True
    return used


def _coverage(need: Floats, uncovered: dict[str, Floats], used: pd.DataFrame) -> pd.DataFrame:
    """By area, on the quarter-hours that did not size its reserve, or on all if there are none."""
    counted = (~used | used.all()).to_numpy()

    def share(mode: str) -> Floats:
        return ((uncovered[mode] <= NOTICEABLE) * counted).sum(axis=0) / counted.sum(axis=0)

    needed, missed = ((mw * counted).sum(axis=0) for mw in (need, uncovered["separate"]))
    columns = {
        "share_covered": share("separate"),
        "share_covered_jointly": share("common"),
        "energy_covered": 1 - missed / np.where(needed > 0, needed, np.inf),
        "quarter_hours": counted.sum(axis=0),
        "used_for_sizing": used.all(),
    }
    return pd.DataFrame(columns, used.columns).reset_index()


def platform_tables(
    system: System, cases: Mapping[str, Iterable[Saved]], used: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """activation.csv and coverage.csv, from each case's saved weeks."""
    places = Places(system, system.units, system.storage)
    kept = ["time", "imbalance", *(f"{m}/uncovered_{way}" for m in MODES for way in DIRECTIONS)]
    activation, coverage = [], []
    for case, weeks in cases.items():
        parts = []
        for saved in weeks:
            activation += [_week(places, saved, mode).assign(case=case) for mode in MODES]
            parts.append({name: saved[name] for name in kept})
        whole = {name: np.concatenate([part[name] for part in parts]) for name in kept}
        own = used.loc[quarter_hours(pd.DatetimeIndex(whole["time"]))]
        for way, sign in DIRECTIONS.items():
            need = (sign * places.by_area(whole["imbalance"])).clip(min=0)
            uncovered = {mode: places.by_area(whole[f"{mode}/uncovered_{way}"]) for mode in MODES}
            coverage.append(_coverage(need, uncovered, own).assign(case=case, direction=way))
    found = {
        "activation": (activation, ACTIVATION_COLUMNS),
        "coverage": (coverage, COVERAGE_COLUMNS),
    }
    return {
        name: pd.concat(parts, ignore_index=True)[names] if parts else pd.DataFrame(columns=names)
        for name, (parts, names) in found.items()
    }

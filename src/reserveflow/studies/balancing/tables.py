"""The study's totals, from its saved weeks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.market.model.capability import Capability
from reserveflow.solver.builder import membership
from reserveflow.solver.problem import Floats
from reserveflow.studies.balancing.fuel import fuel_saved
from reserveflow.studies.balancing.rules import Rules
from reserveflow.studies.balancing.week import by_quarter
from reserveflow.system.flows import incidence
from reserveflow.system.period import QUARTERS
from reserveflow.system.tables import DIRECTIONS, System

Saved = Mapping[str, Any]
NOTICEABLE = 0.01
"""MW. Less than this counts as nothing when quarter-hours are counted."""
LAST_COLUMNS = ["procurement_fuel_saved", "balancing_fuel_saved", "cost_without_imbalance"]
BALANCING_COLUMNS = [
    *("hydrology", "case", "procurement_cost", "balancing_cost", "redispatch", "up", "down"),
    *("procurement_rationing", "procurement_shut_down", "net_exchange", "gross_exchange"),
    *("balancing_rationing", "balancing_shut_down"),
    *("procurement_penalty", "balancing_penalty", "shortfall", "non_spinning", "surplus"),
    *("imbalance", "settling", *LAST_COLUMNS),
]
DELIVERY_COLUMNS = [
    *("case", "area", "direction", "imbalance", "activated", "uncovered", "beyond_secured"),
    *("called", "delivered", "blocked"),
    *("times_bought", "times_called", "times_delivered", "times_uncovered"),
]
SCHEDULE_COLUMNS = [
    *("case", "activation_cost", "up", "down", "uncovered_up", "uncovered_down", "called"),
    *("delivered", "times_bought", "times_called", "times_delivered"),
]


@dataclass(frozen=True)
class Places:
    """Sums saved arrays by area. They have a column for `units` and for `storage`."""

    system: System
    units: pd.DataFrame
    storage: pd.DataFrame

    @cached_property
    def _matrices(self) -> dict[str, Floats]:
        area = self.system.zones["area"]
        labels = {"zones": area, "units": self.units["zone"].map(area)}
        labels["storage"] = self.storage["zone"].map(area)
        labels["bids"] = self.system.free_bids.map(area)
        return {k: membership(v, self.system.areas).toarray().T for k, v in labels.items()}

    def by_area(self, values: Floats, items: str = "zones") -> Floats:
        return values @ self._matrices[items]

    def activated(self, saved: Saved, prefix: str, direction: str) -> Floats:
        """MW of regulating power, quarter-hours x areas."""
        kinds = {"spinning": "units", "non_spinning": "units", "storage": "storage", "bids": "bids"}
        keys = {f"{prefix}/{kind}_{direction}": items for kind, items in kinds.items()}
        return np.sum(
            [self.by_area(saved[k], items) for k, items in keys.items() if k in saved], axis=0
        )


def regulating_places(system: System) -> Places:
    units, storage = system.units, system.storage
    return Places(system, units[units["reserve_share"] > 0], storage[storage["reserve_share"] > 0])


def region_exports(system: System, regions: pd.Series, region: str) -> Floats:
    """By corridor, what one MW of flow adds to the net export of `region`."""
    return incidence(system)[regions == region].sum().to_numpy(float)


def energy(power: Floats) -> Floats:
    """MWh by column, from MW in quarter-hours."""
    return power.sum(axis=0) / QUARTERS


def _fuel_saved(places: Places, saved: Saved, case: str) -> dict[str, Floats]:
    """EUR by area. Each stage shuts down what the stages before it left running."""
    output, settled = saved["market/output"], saved["settled/shut_down"]
    bought = saved[f"procurement/{case}/shut_down"]
    able = Capability(places.system, pd.DatetimeIndex(saved["time"]))
    hourly = fuel_saved(able, output, earlier=settled, shut_down=bought)
    quarterly = fuel_saved(
        able,
        output,
        earlier=by_quarter(settled + bought),
        shut_down=saved[f"activation/{case}/shut_down"],
    )
    return {
        "procurement_fuel_saved": places.by_area(hourly).sum(axis=0),
        "balancing_fuel_saved": energy(places.by_area(quarterly)),
    }


def area_totals(places: Places, saved: Saved, case: str) -> pd.DataFrame:
    """One week by area: MWh, and EUR of fuel saved."""
    bought, used, by_area = f"procurement/{case}", f"activation/{case}", places.by_area
    cleared = saved["market/output"][:, places.system.units.index.isin(places.units.index)]
    settled = saved["settled/output"]
    hourly: dict[str, Any] = {
        "redispatch": by_area((saved[f"{bought}/output"] - settled).clip(min=0), "units"),
        "procurement_rationing": by_area(saved[f"{bought}/rationing"]),
        "procurement_shut_down": by_area(saved[f"{bought}/shut_down"]),
        "shortfall": sum(saved[f"{bought}/shortfall_{way}"] for way in DIRECTIONS),
        "settling": by_area((settled - cleared).clip(min=0), "units"),
    }
    quarterly: dict[str, Any] = {
        "imbalance": np.abs(by_area(saved["imbalance"])),
        **{way: places.activated(saved, used, way) for way in DIRECTIONS},
        "non_spinning": sum(
            by_area(saved[f"{used}/non_spinning_{w}"], "units") for w in DIRECTIONS
        ),
        "balancing_rationing": by_area(saved[f"{used}/rationing"]),
        "balancing_shut_down": by_area(saved[f"{used}/shut_down"]),
        "surplus": by_area(saved[f"{used}/surplus"]),
    }
    totals = {name: mw.sum(axis=0) for name, mw in hourly.items()}
    totals |= {name: energy(mw) for name, mw in quarterly.items()}
    return pd.DataFrame(totals | _fuel_saved(places, saved, case), places.system.areas)


def case_totals(
    saved: Saved, case: str, areas: pd.DataFrame, exports: Floats, rules: Rules
) -> pd.Series:
    """One week's row of balancing.csv, given its `area_totals`."""
    row, penalties = areas.sum(), rules.penalties
    scheduled = by_quarter(saved[f"procurement/{case}/flow"])
    change = (saved[f"activation/{case}/flow"] - scheduled) @ exports
    further = {
        "procurement_cost": float(saved[f"procurement/{case}/cost"]),
        "balancing_cost": float(saved[f"activation/{case}/cost"]),
        "cost_without_imbalance": float(saved[f"activation/{case}/cost_at_rest"]),
        "net_exchange": energy(change),
        "gross_exchange": energy(np.abs(change)),
        "procurement_penalty": penalties.load_shedding * row["procurement_rationing"]
        + penalties.unprovided_frr * row["shortfall"],
        "balancing_penalty": penalties.load_shedding * row["balancing_rationing"],
    }
    return pd.concat([row, pd.Series(further)])


def _delivery(places: Places, saved: Saved, direction: str) -> pd.DataFrame:
    by_area, last_resort = places.by_area, "rationing" if direction == "up" else "surplus"
    called, missed = saved[f"test/called_{direction}"], by_area(saved[f"test/missed_{direction}"])
    uncovered = by_area(saved[f"activation/{last_resort}"])
    power = {
        "imbalance": (DIRECTIONS[direction] * by_area(saved["imbalance"])).clip(min=0),
        "activated": places.activated(saved, "activation", direction),
        "uncovered": uncovered,
        "beyond_secured": saved[f"test/beyond_{direction}"],
        "called": called,
        "delivered": (called - missed).clip(min=0),
        "blocked": by_area(saved[f"test/{last_resort}"]),
    }
    events = {
        "times_bought": saved[f"test/bought_{direction}"] > NOTICEABLE,
        "times_called": called > NOTICEABLE,
        "times_delivered": (called > NOTICEABLE) & (missed <= NOTICEABLE),
        "times_uncovered": uncovered > NOTICEABLE,
    }
    columns = {n: energy(mw) for n, mw in power.items()} | {
        n: e.sum(axis=0) for n, e in events.items()
    }
    return pd.DataFrame(columns, places.system.areas).reset_index().assign(direction=direction)


def schedule_tables(
    system: System, schedules: Mapping[str, Iterable[Saved]]
) -> dict[str, pd.DataFrame]:
    """Activation on the procurement study's schedules: by case, and by area and direction."""
    places = Places(system, system.units, system.storage)
    details, rows = [], []
    for case, weeks in schedules.items():
        parts, cost = [], 0.0
        for saved in weeks:
            parts += [_delivery(places, saved, direction) for direction in DIRECTIONS]
            cost += float(saved["activation/cost"])
        table = pd.concat(parts).groupby(["area", "direction"], sort=False, as_index=False).sum()
        details.append(table.assign(case=case)[DELIVERY_COLUMNS])
        ways = table.groupby("direction")[["activated", "uncovered"]].sum()
        row = {"case": case, "activation_cost": cost, **ways["activated"]}
        row |= ways["uncovered"].add_prefix("uncovered_").to_dict()
        rows.append(row | {name: table[name].sum() for name in SCHEDULE_COLUMNS if name not in row})
    return {
        "balancing_schedules": pd.DataFrame(rows, columns=SCHEDULE_COLUMNS),
        "balancing_delivery": pd.concat(details)
        if details
        else pd.DataFrame(columns=DELIVERY_COLUMNS),
    }

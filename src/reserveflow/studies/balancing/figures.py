"""The series behind the paper's plots of prices, reserves and exchange (its figures 10 to 13)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reserveflow.config.balancing import Figures
from reserveflow.solver.problem import Floats
from reserveflow.studies.balancing.imbalances import demand_shares, zones_of
from reserveflow.studies.balancing.rules import Rules, zone_regions
from reserveflow.studies.balancing.tables import Places, Saved
from reserveflow.studies.balancing.week import by_quarter, quarter_hours
from reserveflow.system.names import require_known
from reserveflow.system.tables import DIRECTIONS, System

_POINTS = np.linspace(0, 1, 201)


@dataclass(frozen=True)
class Focus:
    """The case, areas and region that the series show."""

    case: str
    areas: list[str]
    region: str


def choose_focus(system: System, rules: Rules, figures: Figures) -> Focus:
    """By default as in the paper: a hydro area, a thermal area, and the hydro region."""
    regions, units, carriers = zone_regions(system, rules), system.units, rules.carriers
    require_known(figures.areas or (), system.areas, "area", "balancing.figures.areas")
    require_known(filter(None, [figures.region]), regions, "region", "balancing.figures.region")
    hydro = units["carrier"].isin(carriers.hydro)
    thermal = ~hydro & ~units["carrier"].isin([*carriers.wind, *carriers.solar])

    def largest(kind: pd.Series, groups: pd.Series) -> str:
        capacity = system.capacity[kind & (units["reserve_share"] > 0)].groupby(
            units["zone"].map(groups)
        )
        return str(capacity.sum().reindex(groups.unique(), fill_value=0.0).idxmax())

    areas = figures.areas or [largest(kind, system.zones["area"]) for kind in (hydro, thermal)]
    return Focus(
        case=figures.case or list(rules.active)[-1],
        areas=list(dict.fromkeys(areas)),
        region=figures.region or largest(hydro, regions),
    )


def area_series(places: Places, saved: Saved, focus: Focus) -> pd.DataFrame:
    """One week. Prices are weighted by demand, and water values by turbine capacity."""
    system, used = places.system, f"activation/{focus.case}"
    power = {
        "imbalance": places.by_area(saved["imbalance"]),
        **{way: places.activated(saved, used, way) for way in DIRECTIONS},
    }
    for way in DIRECTIONS:
        online = saved[f"{used}/offered_spinning_{way}"] + saved[f"{used}/offered_storage_{way}"]
        power[f"spinning_{way}"] = by_quarter(places.by_area(online))
        offline = saved[f"{used}/offered_non_spinning_{way}"]
        power[f"non_spinning_{way}"] = by_quarter(places.by_area(offline))
    times, parts = quarter_hours(pd.DatetimeIndex(saved["time"])), []
    for area in focus.areas:
        zones = zones_of(system, area)
        demand = demand_shares(system, zones).reindex(system.zones.index, fill_value=0.0).to_numpy()
        lakes = system.units.index.isin(system.reservoirs.index) & system.units["zone"].isin(zones)
        turbines = (system.capacity * lakes).to_numpy()
        prices = {
            "day_ahead_price": by_quarter(saved["market/price"] @ demand),
            "balancing_price": saved[f"{used}/price"] @ demand,
            "water_value": by_quarter(
                saved["market/water_value"] @ turbines / (turbines.sum() or np.nan)
            ),
        }
        own = {name: mw[:, system.areas.get_loc(area)] for name, mw in power.items()}
        parts.append(
            pd.DataFrame({"case": focus.case, "area": area, "time": times, **prices, **own})
        )
    return pd.concat(parts).round(dict.fromkeys([*prices, *power], 3))


def exchange_series(saved: Saved, case: str, region: str, exports: Floats) -> pd.DataFrame:
    """One week of the net export of `region`, in MW."""
    before = by_quarter(saved[f"procurement/{case}/flow"] @ exports)
    after = saved[f"activation/{case}/flow"] @ exports
    power = {"day_ahead": before, "real_time": after, "change": after - before}
    times = quarter_hours(pd.DatetimeIndex(saved["time"]))
    return pd.DataFrame(power).round(3).assign(case=case, region=region, time=times)


def duration_curves(exchange: pd.DataFrame) -> pd.DataFrame:
    """Each column sorted on its own: the value that is exceeded for `share` of the time."""
    groups = exchange.groupby(["hydrology", "case", "region"], sort=False)
    curves = groups[["day_ahead", "real_time", "change"]].quantile(1 - _POINTS)
    table = curves.rename_axis(["hydrology", "case", "region", "share"]).reset_index()
    return table.assign(share=1 - table["share"])

"""One week of a cleared market, as the arrays that both stages start from."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reserveflow.config.common import Carriers
from reserveflow.market.model.capability import Capability
from reserveflow.market.results.schedule import WATER_VALUES, Schedule
from reserveflow.market.results.storage_headroom import storage_room
from reserveflow.solver.problem import Floats
from reserveflow.studies.balancing.transmission import Grid, make_grid
from reserveflow.system.period import QUARTERS, WEEK
from reserveflow.system.tables import System, serves, sum_by


@dataclass(frozen=True)
class Dispatch:
    """Hours x regulating units, hours x zones, and hours x corridors."""

    output: Floats
    online: Floats
    served: Floats
    """The load that is not shed or rationed."""
    inflexible: Floats
    """The output of the units that do not regulate, above what they must run."""
    flow: Floats
    trade: Floats
    """Hours x neighbours, into the system."""


@dataclass(frozen=True)
class Week:
    """Arrays of hours x items. `units` and `storage` are the rows with a reserve share."""

    system: System
    times: pd.DatetimeIndex
    units: pd.DataFrame
    """With the further columns `committed` and `thermal`."""
    storage: pd.DataFrame
    ceiling: Floats
    """Most output of one online unit."""
    floor: Floats
    least: Floats
    """Output of the whole row: must-run or minimum flow, as far as the market kept it."""
    cost: Floats
    """The hour's bid, with the water value."""
    price: Floats
    dispatch: Dispatch
    storage_room: dict[str, Floats]
    grid: Grid
    trade_range: tuple[Floats, Floats]

    def price_at(self, providers: pd.DataFrame) -> Floats:
        return self.price[:, self.system.zones.index.get_indexer(providers["zone"])]

    def serves(self, direction: str) -> Floats:
        """1 for the units that give reserve in `direction`, else 0."""
        return serves(self.units, direction).to_numpy(float)


def split_weeks(hours: pd.DatetimeIndex) -> list[pd.DatetimeIndex]:
    """Weeks of consecutive hours. A rest of under half a week joins the week before it."""
    breaks = np.flatnonzero(np.diff(hours) != pd.Timedelta(hours=1)) + 1
    weeks = []
    for stretch in np.split(np.arange(len(hours)), breaks):
        cuts = range(WEEK, len(stretch) - WEEK // 2 + 1, WEEK)
        weeks += [hours[part] for part in np.split(stretch, cuts)]
    return weeks


def quarter_hours(hours: pd.DatetimeIndex) -> pd.DatetimeIndex:
    minutes = np.tile(np.arange(QUARTERS) * 60 // QUARTERS, len(hours))
    return (hours.repeat(QUARTERS) + pd.to_timedelta(minutes, unit="min")).rename("time")


def by_quarter(hourly: Floats) -> Floats:
    return np.repeat(hourly, QUARTERS, axis=0)


def cut_week(
    system: System,
    schedule: Schedule,
    times: pd.DatetimeIndex,
    carriers: Carriers,
    *,
    every_provider: bool = False,
) -> Week:
    """The hours `times` of `schedule`, for the rows that regulate or for `every_provider`."""
    regulating = (system.units["reserve_share"] > 0) | every_provider
    renewable = system.units["carrier"].isin([*carriers.hydro, *carriers.wind, *carriers.solar])
    units = system.units.assign(committed=system.committed, thermal=~renewable)[regulating]
    storage = system.storage[(system.storage["reserve_share"] > 0) | every_provider]
    zones = system.zones.index

    def read(name: str, columns: pd.Index) -> Floats:
        return schedule.during(name, times, columns)

    able, at = Capability(system, times), regulating.to_numpy()
    output, flow = read("output", system.units.index), read("flow", system.corridors.index)
    least = np.minimum(able.least, output.clip(min=0))
    water = (read(name, system.reservoirs.index) for name in WATER_VALUES)
    others = pd.DataFrame(output - least, columns=system.units.index).loc[:, ~at]
    backing = max(schedule.settings["operation"]["storage_backing"], 1 / QUARTERS)
    return Week(
        system=system,
        times=times,
        units=units,
        storage=storage,
        ceiling=able.p_max[:, at],
        floor=able.p_min[:, at],
        least=least[:, at],
        cost=able.bids(output, *water)[:, at],
        price=read("price", zones),
        dispatch=Dispatch(
            output=output[:, at],
            online=np.where(units["committed"], read("online", units.index), units["count"]),
            served=(read("load", zones) - read("shed", zones)).clip(min=0),
            inflexible=sum_by(others, system.units["zone"], zones).to_numpy().clip(min=0),
            flow=flow,
            trade=read("trade", system.neighbours.index),
        ),
        storage_room=storage_room(schedule, storage, times, backing=backing),
        trade_range=able.trade_range,
        grid=make_grid(able, flow, flow_based=schedule.settings["market"]["flow_based"]),
    )

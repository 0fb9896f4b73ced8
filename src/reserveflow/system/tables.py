"""The system tables in memory."""

from dataclasses import dataclass, field
from functools import cache
from typing import TypeVar

import numpy as np
import pandas as pd

from reserveflow.system.layouts import DEFAULT_PRODUCT, LAYOUTS
from reserveflow.system.period import steps_per_hour

Names = TypeVar("Names", pd.Index, pd.Series)
DIRECTIONS = {"up": 1.0, "down": -1.0}
"""The directions of reserve, each with the sign of its change in output."""
WAYS = ("forward", "backward")
SERIES = (
    *("load", "availability", "inflow", "hourly_requirements"),
    *("ntc", "marginal_cost", "must_run", "trade"),
)


@dataclass
class System:
    """A power system. MW, MWh and EUR; times are naive UTC and mark the start of the step.

    Every table has all columns of its `Layout`; an absent optional table has no rows.
    Series share one regular index named `time`, and an absent one has no columns.
    """

    zones: pd.DataFrame
    units: pd.DataFrame
    corridors: pd.DataFrame
    requirements: pd.DataFrame
    reservoirs: pd.DataFrame
    hydro_steps: pd.DataFrame
    neighbours: pd.DataFrame
    storage: pd.DataFrame
    provenance: pd.DataFrame
    ptdf: pd.DataFrame
    """A row per listed AC corridor and a column for every zone."""
    load: pd.DataFrame
    """A column for every zone."""
    availability: pd.DataFrame
    """A column per listed unit."""
    inflow: pd.DataFrame
    """A column for every reservoir: storable and non-storable inflow together, in MW."""
    hydrologies: dict[str, pd.DataFrame]
    """Other inflow years by name, from inflow_<name>.csv, laid out like `inflow`."""
    hourly_requirements: pd.DataFrame
    """Columns `<area> up` or `<area> <product> up`, and `down`; they replace static values."""
    ntc: pd.DataFrame
    """Columns `<corridor> forward` and `backward`; they replace static values."""
    marginal_cost: pd.DataFrame
    """A column per listed unit or neighbour, in place of its `marginal_cost` or `price`."""
    must_run: pd.DataFrame
    """A column per listed unit: least output, as a share of the row's capacity."""
    trade: pd.DataFrame
    """A column per listed neighbour: its fixed flow into the system, in MW."""
    past_inflow: pd.DataFrame
    """Mean MW into each reservoir, on an index of `year` and `week` (1 to 52)."""
    domain: pd.DataFrame
    """`ram` and a column per zone and hub, on an index of `time` (NaT for always) and `element`."""
    reserve_offers: pd.DataFrame = field(default_factory=lambda: complete("reserve_offers", None))

    def __repr__(self) -> str:
        sizes = len(self.zones), len(self.units), len(self.corridors), len(self.times)
        return "<System: {} zones, {} rows of units, {} corridors, {} steps>".format(*sizes)

    @property
    def times(self) -> pd.DatetimeIndex:
        return self.load.index

    @property
    def per_hour(self) -> int:
        """How many steps an hour has."""
        return steps_per_hour(self.times)

    @property
    def hubs(self) -> pd.DataFrame:
        """By name: the `corridor`, the `zone` at that end, and the `sign` of the flow into it."""
        rows = [
            (row[f"{end}_hub"], name, row[f"{end}_zone"], sign)
            for end, sign in (("from", -1.0), ("to", 1.0))
            for name, row in self.corridors[self.corridors[f"{end}_hub"] != ""].iterrows()
        ]
        return pd.DataFrame(rows, columns=["hub", "corridor", "zone", "sign"]).set_index("hub")

    @property
    def areas(self) -> pd.Index:
        return pd.Index(self.zones["area"].unique(), name="area")

    @property
    def free_bids(self) -> pd.Series:
        """The zones that have free-standing bids, by the name of those bids as a provider."""
        offers, zones = self.reserve_offers, self.zones.index
        zones = zones[zones.isin(offers.loc[offers["unit"] == "", "zone"])]
        return pd.Series(zones, bid_names(zones))

    @property
    def synthetic(self) -> bool:
        """Whether any input is synthetic, in which case every output must say so."""
        return bool((self.provenance["status"] == "synthetic").any())

    @property
    def capacity(self) -> pd.Series:
        """Installed MW of each row of units."""
        return self.units["count"] * self.units["p_max"]

    @property
    def committed(self) -> pd.Series:
        """Whether a row decides how many units are online. The others are always online."""
        return (self.units[["p_min", "fixed_cost", "start_cost"]] != 0).any(axis="columns")

    @property
    def full_load_cost(self) -> pd.Series:
        """EUR/MWh of each row of units at full output, with the cost of being online."""
        return self.units["marginal_cost"] + per_mw(self.units, "fixed_cost")

    @property
    def mean_load(self) -> pd.Series:
        """Each zone's mean absolute load."""
        return self.load.abs().mean()

    def available(self, times: pd.DatetimeIndex) -> pd.DataFrame:
        """Availability of every unit at `times`."""
        return self.availability.loc[times].reindex(columns=self.units.index, fill_value=1.0)

    def flexible_load(self, times: pd.DatetimeIndex) -> pd.DataFrame:
        """The MW that each row with the role `load` would take at a low price."""
        loads = self.units["role"] == "load"
        return (self.available(times) * self.capacity).loc[:, loads]

    def demand(self, times: pd.DatetimeIndex) -> pd.DataFrame:
        """Each zone's load with all its flexible load.

        To the market, a flexible load is a unit whose output is the consumption that it forgoes.
        """
        zones = self.zones.index
        return self.load.loc[times, zones] + sum_by(
            self.flexible_load(times), self.units["zone"], zones
        )

    def limits(self, way: str, times: pd.DatetimeIndex) -> pd.DataFrame:
        """Every corridor's NTC at `times`."""
        static = self.corridors[f"ntc_{way}"]
        hourly = {name: f"{name} {way}" for name in static.index}
        return _by_hour(static.rename(hourly), self.ntc, times).set_axis(static.index, axis=1)

    def costs(self, times: pd.DatetimeIndex) -> pd.DataFrame:
        """Every unit's marginal cost at `times`."""
        return _by_hour(self.units["marginal_cost"], self.marginal_cost, times)

    @property
    def hourly_offers(self) -> pd.DataFrame:
        """The series of `marginal_cost`, with each unit's mark-up."""
        markup = self.units["markup"].reindex(self.marginal_cost.columns, fill_value=0.0)
        return self.marginal_cost + markup

    def least_output(self, times: pd.DatetimeIndex) -> pd.DataFrame:
        """The MW that every row of units must run at `times`, a river's minimum flow aside."""
        return _by_hour(self.capacity * 0.0, self.must_run, times) * self.capacity

    def fixed_trade(self, times: pd.DatetimeIndex) -> pd.DataFrame:
        """Every neighbour's fixed flow into the system at `times`."""
        return _by_hour(pd.Series(0.0, self.neighbours.index), self.trade, times)

    def trade_prices(self, times: pd.DatetimeIndex) -> pd.DataFrame:
        """Every neighbour's price at `times`."""
        return _by_hour(self.neighbours["price"], self.marginal_cost, times)

    def requirement(self, direction: str) -> pd.Series:
        """Static requirement of every area, over all products."""
        total = self.requirements.groupby("area")[direction].sum()
        return total.reindex(self.areas, fill_value=0.0)

    def sharing_limit(self, direction: str) -> pd.Series:
        """The MW of shared reserve that each area with such a limit may count on."""
        column = f"shared_{direction}"  # a table that a program has swapped in may lack it
        limits = self.requirements.reindex(columns=["area", column])
        return limits.groupby("area")[column].sum(min_count=1).dropna()

    def required(self, direction: str, product: str | None = None) -> pd.DataFrame:
        """Hours x areas, of one product or of all. Hourly values replace static ones."""
        static = self.requirements.set_index(["area", "product"])[direction].to_dict()
        every = dict.fromkeys([DEFAULT_PRODUCT, *self.requirements["product"]])
        total = np.zeros((len(self.times), len(self.areas)))
        for name in [product] if product else every:
            for at, area in enumerate(self.areas):
                column = requirement_column(area, name, direction)
                total[:, at] += self.hourly_requirements.get(column, static.get((area, name), 0.0))
        return pd.DataFrame(total, self.times, self.areas)


def _by_hour(static: pd.Series, hourly: pd.DataFrame, times: pd.DatetimeIndex) -> pd.DataFrame:
    """`static` in every hour, unless `hourly` has a column for the item."""
    values = np.tile(static.to_numpy(float), (len(times), 1))
    if (given := static.index.isin(hourly.columns)).any():
        values[:, given] = hourly.loc[times, static.index[given]]
    return pd.DataFrame(values, times, static.index)


def requirement_column(area: str, product: str, direction: str) -> str:
    """The column of hourly_requirements.csv."""
    return f"{area} {direction}" if product == DEFAULT_PRODUCT else f"{area} {product} {direction}"


def bid_names(zones: Names) -> Names:
    """The providers that stand for each zone's free-standing bids."""
    return zones + " bids"


def serves(units: pd.DataFrame, direction: str) -> pd.Series:
    """Whether each row may give reserve in `direction`."""
    return units["reserve_direction"].isin(["both", direction])


def per_mw(units: pd.DataFrame, column: str) -> pd.Series:
    """A cost per unit as a cost per MW of its size."""
    return (units[column] / units["p_max"]).where(units["p_max"] > 0, 0.0)


def exports(zones: pd.Index, corridors: pd.DataFrame) -> np.ndarray:
    """Zones x corridors: 1 where a corridor starts and -1 where it ends."""
    start, end = (zones.get_indexer(corridors[side]) for side in ("from_zone", "to_zone"))
    identity = np.eye(len(zones))
    return identity[:, start] - identity[:, end]


def sum_by(table: pd.DataFrame, group: pd.Series, groups: pd.Index) -> pd.DataFrame:
    """Sum the columns of `table` into `groups`; `group` says where each column belongs."""
    member = group[table.columns].to_numpy()[:, None] == groups.to_numpy()
    return pd.DataFrame(table.to_numpy(float) @ member.astype(float), table.index, groups)


def complete(name: str, table: pd.DataFrame | None) -> pd.DataFrame:
    """Give a table, whose key is a column or the index, the index and columns of its layout."""
    if table is None:
        return _empty(name).copy()
    layout = LAYOUTS[name]
    keys = [layout.key] if layout.key else []
    if layout.key and layout.key not in table:
        table = table.rename_axis(layout.key).reset_index()
    table = table.reindex(columns=[*keys, *layout.text, *layout.numbers, *layout.optional])
    text = [*keys, *layout.text, *(c for c, v in layout.optional.items() if isinstance(v, str))]
    times = {c: pd.to_datetime(table[c], utc=True).dt.tz_convert(None) for c in layout.times}
    table = table.astype({c: "str" if c in text else float for c in table}).fillna(layout.optional)
    table = table.assign(**times)
    return table.set_index(layout.key) if layout.key else table.reset_index(drop=True)


@cache
def _empty(name: str) -> pd.DataFrame:
    return complete(name, pd.DataFrame())


def make_system(
    *,
    load: pd.DataFrame,
    hydrologies: dict[str, pd.DataFrame] | None = None,
    **tables: pd.DataFrame,
) -> System:
    """A `System` from the tables at hand, with the optional tables and columns filled in."""
    static = {name: complete(name, tables.pop(name, None)) for name in LAYOUTS}
    empty = pd.DataFrame(index=load.index)
    series = {n: tables.pop(n, empty) for n in SERIES if n != "load"}
    ptdf = tables.pop("ptdf", pd.DataFrame())
    ptdf = ptdf if len(ptdf) else pd.DataFrame(columns=static["zones"].index)
    no_weeks = pd.MultiIndex.from_arrays([[], []], names=["year", "week"])
    past_inflow = tables.pop("past_inflow", pd.DataFrame(index=no_weeks))
    domain = tables.pop("domain", pd.DataFrame(columns=["element", "ram"]))
    if "element" in domain:
        domain = domain.assign(time=pd.to_datetime(domain.get("time", pd.NaT)))
        domain = domain.set_index(["time", "element"])
    if tables:
        raise TypeError(f"unknown tables: {', '.join(tables)}")

    def timed(table: pd.DataFrame) -> pd.DataFrame:
        return table.astype(float).rename_axis(index="time", columns=None)

    return System(
        ptdf=ptdf.astype(float).rename_axis(index="corridor", columns=None),
        past_inflow=past_inflow.astype(float).rename_axis(index=["year", "week"], columns=None),
        domain=domain.astype(float),
        hydrologies={name: timed(table) for name, table in (hydrologies or {}).items()},
        **static,
        **{name: timed(table) for name, table in {"load": load, **series}.items()},
    )

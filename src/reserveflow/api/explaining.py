"""Why an area's reserve prices are what they are in one step."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import pandas as pd

from reserveflow.errors import InputError
from reserveflow.market.results.dispatch import Dispatch
from reserveflow.market.results.price_setters import NOISE, PARTS, SAME_PRICE, PriceSetters
from reserveflow.market.results.schedule import Schedule
from reserveflow.system.tables import WAYS

_SERVICE = ["product", "direction"]
_COLUMNS = {
    "prices": ["requirement", "shortfall", "price", *PARTS, "set_in"],
    "providers": ["provider", "carrier", "area", "held", "price", "offer", "lost_sales"],
    "borders": ["corridor", "from_area", "to_area", "exported", "value", "limit"],
    "local_shares": ["area", "rule", "share", "value"],
}
_TITLES = {
    "prices": "Prices",
    "providers": "Marginal providers",
    "borders": "Borders that bind",
    "local_shares": "Local shares that bind",
}
Row = tuple[Any, ...]


@dataclass(frozen=True, repr=False)
class Explanation:
    """Four tables in MW and EUR/MW/h, with rows by product and direction. Print it to read it."""

    case: str
    area: str
    time: pd.Timestamp
    prices: pd.DataFrame
    """The `price` as `offer`, `lost_sales` and `penalty`, and the areas that it is `set_in`."""
    providers: pd.DataFrame
    """Those at the margin, with the `price` that each is paid."""
    borders: pd.DataFrame
    """Where one more MW would be worth `value`, but for its `limit`: closed, cap or energy."""
    local_shares: pd.DataFrame
    """Each with the `value` by which it lifts the providers' price above the exchange price."""
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        when = f"{self.time:%Y-%m-%d %H:%M} UTC"
        parts = [f"Reserve in {self.area} at {when}, case {self.case}. MW and EUR/MW/h."]
        for name, title in _TITLES.items():
            table = getattr(self, name)
            rows = table.to_string(index=False, float_format=lambda x: f"{round(x, 2) + 0:,.2f}")
            parts.append(f"{title}:\n{rows}" if len(table) else f"{title}: none.")
        return "\n\n".join([*parts, *self.notes])


def step_at(schedule: Schedule, time: str | datetime) -> pd.Timestamp:
    """The start of the step that holds `time`, which is in UTC unless it says otherwise."""
    try:
        moment = pd.to_datetime(time, format="ISO8601", utc=True).tz_convert(None)
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"{time!r} is not a time. Write it like 2030-01-07T18:00Z.") from None
    times = schedule.times
    found = times[(times <= moment) & (moment < times + pd.Timedelta(hours=schedule.step))]
    if found.empty:
        raise InputError(
            f"The run has no step at {time}. Choose one of its {len(times):,} steps between "
            f"{times[0]:%Y-%m-%dT%H:%MZ} and {times[-1]:%Y-%m-%dT%H:%MZ}."
        )
    return found[0]


class _OneService:
    """`dispatch` has one step."""

    def __init__(self, dispatch: Dispatch, key: str, area: str) -> None:
        self._dispatch, self._key, self._area = dispatch, key, area
        area_of = dispatch.zones["area"]
        ends = dispatch.corridors.apply(lambda zones: zones.map(area_of))
        ends = ends.set_axis(["from_area", "to_area"], axis="columns")
        self._borders = ends[ends["from_area"] != ends["to_area"]]
        self._areas = dispatch.providers["zone"].map(area_of)
        self._setters = s = PriceSetters(dispatch.schedule, key, self._areas, self._borders)
        names, at = s.price.columns, s.price.columns.get_loc(area)
        abroad, home, weight = s.of_exchange().area[0], s.of_local_share().area[0], s.local_weight
        sources = [home[at]] * bool(weight[0, at]) + [abroad[at]] * bool(weight[0, at] < 1 - 1e-6)
        self._set_in = list(dict.fromkeys(names[sources]))
        self._alike = {area, *names[abroad == abroad[at]]}

    def _now(self, name: str) -> pd.Series:
        return self._dispatch.schedule[f"{name}_{self._key}"].iloc[0]

    def prices(self) -> Iterator[Row]:
        given = (self._now(name)[self._area] for name in ("requirement", "shortfall", "price"))
        parts = (part[self._area].iloc[0] for part in self._setters.parts().values())
        yield *given, *parts, ", ".join(self._set_in)

    def providers(self) -> Iterator[Row]:
        schedule, setting = self._dispatch.schedule, self._setters.setting.iloc[0]
        held, offer = (
            schedule.of_providers(f"{name}_{self._key}").iloc[0]
            for name in ("reserve", "offer_price")
        )
        for name in setting.index[setting & self._areas[setting.index].isin(self._set_in)]:
            area, carrier = self._areas[name], self._dispatch.providers.at[name, "carrier"]
            if not self._setters.short[area].iloc[0]:
                price = self._now("provider_price")[area]
                yield name, carrier, area, held[name], price, offer[name], price - offer[name]

    def borders(self) -> Iterator[Row]:
        """Those around the areas with the same price setter, and the area's own closed ones."""
        price = self._now("exchange_price")
        for way, order in zip(WAYS, (1, -1), strict=True):
            exported, spare = (table.iloc[0] for table in self._setters.traded(way))
            for name, ends in self._borders.iterrows():
                start, end = ends.iloc[::order]
                if (value := price[end] - price[start]) > SAME_PRICE and self._alike & {start, end}:
                    capped = "cap" if self._is_open(str(name), exported[name]) else "closed"
                    limit = "energy" if spare[name] > NOISE else capped
                    if limit != "closed" or self._area in (start, end):
                        yield name, start, end, exported[name], value, limit

    def _is_open(self, corridor: str, exported: float) -> bool:
        """A cap that other reserve fills is no closed border."""
        schedule = self._dispatch.schedule
        product = schedule.services[self._key][0]
        return exported > NOISE or any(
            schedule[name].iloc[0].get(corridor, 0.0) > NOISE
            for way in WAYS
            for name in (
                f"spare_{product}_{way}",
                *(f"export_{k}_{way}" for k, (p, _) in schedule.services.items() if p == product),
            )
        )

    def local_shares(self) -> Iterator[Row]:
        schedule = self._dispatch.schedule
        market, areas = schedule.settings["market"], self._setters.price.columns
        share = schedule.settings["products"][schedule.services[self._key][0]]["local_share"]
        held = schedule.of_providers(f"reserve_{self._key}").iloc[0]
        own = held.groupby(self._areas).sum().reindex(areas, fill_value=0.0) + self._now(
            "shortfall"
        )
        value = self._now("provider_price") - self._now("exchange_price")
        for area in areas[areas.isin(self._alike) & (value > SAME_PRICE)]:
            rules = {"local_share": ([area], market["local_share"] if share is None else share)}
            for name, block in market["control_blocks"].items():
                if block and area in block["areas"]:
                    rules[f"control block {name}"] = block["areas"], block["local_share"]
            for rule, (members, least) in rules.items():
                if least and (own - least * self._now("requirement"))[members].sum() <= NOISE:
                    yield area, rule, least, value[area]


def explain(dispatch: Dispatch, case: str, area: str, time: pd.Timestamp) -> Explanation:
    """`time` is the start of a step."""
    schedule = dispatch.schedule
    if not schedule.services:
        raise InputError(f"Case {case} holds no reserve. Name a case that does.")
    if not schedule.has_offers:
        raise InputError(
            f"An earlier release saved case {case}, without its marginal providers. Run it again."
        )
    series = {name: table.loc[[time]] for name, table in schedule.series.items()}
    step = replace(dispatch, schedule=replace(schedule, series=series))
    services = {names: _OneService(step, key, area) for key, names in schedule.services.items()}
    tables = {
        name: pd.DataFrame(
            [(*names, *row) for names, one in services.items() for row in getattr(one, name)()],
            columns=[*_SERVICE, *columns],
        )
        for name, columns in _COLUMNS.items()
    }
    return Explanation(case, area, time, **tables)

"""Dates of 2030, for a built-in system whose series have the calendar of their weather year."""

import datetime as dt

from reserveflow.config.procurement import Exchange, Market
from reserveflow.config.schema import Config

STUDY_YEAR = 2030


def on_the_weather_calendar(config: Config) -> Config:
    """A period, outage or exchange that starts in 2030 moves to those days of the weather year."""
    if config.system_kind not in ("thesis", "plan"):
        return config
    shift = config.weather.year - STUDY_YEAR

    def moved(day: dt.date) -> dt.date:
        leap_day = (day.month, day.day) == (2, 29)
        return day.replace(year=day.year + shift, day=day.day - leap_day)

    period, outages = config.period, dict(config.overrides.outages)
    if period.start and period.start.year == STUDY_YEAR:
        period = period.model_copy(update={"start": moved(period.start)})
    for name, outage in outages.items():
        if outage and outage.start.year == STUDY_YEAR:
            days = {"start": moved(outage.start), "end": moved(outage.end)}
            outages[name] = outage.model_copy(update=days)
    overrides = config.overrides.model_copy(update={"outages": outages})

    def opened(entry: Exchange) -> Exchange:
        start = entry.start
        moves = start and start.year == STUDY_YEAR
        return entry.model_copy(update={"start": moved(start)}) if start and moves else entry

    def market(case: Market) -> Market:
        exchange = {name: own and [*map(opened, own)] for name, own in case.exchange.items()}
        return case.model_copy(update={"exchange": exchange})

    cases = {name: case and market(case) for name, case in config.cases.items()}
    changed = {"period": period, "overrides": overrides, "market": market(config.market)}
    return config.model_copy(update=changed | {"cases": cases})

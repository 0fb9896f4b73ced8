"""Dates of 2030 or 2040, for a built-in system whose series have a weather year's calendar."""

import datetime as dt

from reserveflow.config.plan import YEARS
from reserveflow.config.procurement import Exchange, Market
from reserveflow.config.schema import Config
from reserveflow.errors import InputError


def on_the_weather_calendar(config: Config) -> Config:
    """A period, outage or exchange that starts in the system's year moves to the weather year."""
    if config.system_kind not in ("thesis", "plan"):
        return config

    def shift(key: str, start: dt.date) -> int:
        if start.year in {config.year, *config.years}:
            return config.weather.year - start.year
        if start.year in YEARS and start.year != config.weather.year:
            remedy = f"`plan.year: {start.year}`"
            remedy = remedy if config.plan.name else f"`extends: tyndp2024` and {remedy}"
            raise InputError(
                f"Config key `{key}`: {start:%Y-%m-%d} is in {start.year}, but the system is that "
                f"of {config.year}. Give a date in {config.year}, or set {remedy}."
            )
        return 0

    def moved(day: dt.date, years: int) -> dt.date:
        leap_day = years != 0 and (day.month, day.day) == (2, 29)
        return day.replace(year=day.year + years, day=day.day - leap_day)

    period, outages = config.period, dict(config.overrides.outages)
    if start := period.start:
        period = period.model_copy(update={"start": moved(start, shift("period.start", start))})
    for name, outage in outages.items():
        if outage:
            years = shift(f"overrides.outages.{name}.start", outage.start)
            days = {"start": moved(outage.start, years), "end": moved(outage.end, years)}
            outages[name] = outage.model_copy(update=days)
    overrides = config.overrides.model_copy(update={"outages": outages})

    def opened(entry: Exchange) -> Exchange:
        """An earlier year's border is open throughout, and a later year's is not yet."""
        if not entry.start or entry.start.year == config.weather.year:
            return entry
        if entry.start.year < config.year:
            return entry.model_copy(update={"start": None})
        years = shift("exchange", entry.start) * (entry.start.year == config.year)
        return entry.model_copy(update={"start": moved(entry.start, years)})

    def market(case: Market) -> Market:
        exchange = {name: own and [*map(opened, own)] for name, own in case.exchange.items()}
        return case.model_copy(update={"exchange": exchange})

    cases = {name: case and market(case) for name, case in config.cases.items()}
    changed = {"period": period, "overrides": overrides, "market": market(config.market)}
    return config.model_copy(update=changed | {"cases": cases})

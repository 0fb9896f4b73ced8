"""Dates of 2030, for a built-in system whose series have the calendar of their weather year."""

import datetime as dt

from reserveflow.config.schema import Config

STUDY_YEAR = 2030


def on_the_weather_calendar(config: Config) -> Config:
    """A period or an outage that starts in 2030 moves to the same days of the weather year."""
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
    return config.model_copy(update={"period": period, "overrides": overrides})

"""The designs on sampled hours of the run's own system."""

import logging
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reserveflow.config.common import Period
from reserveflow.config.market_design import Hours, HoursStudy
from reserveflow.market.results.schedule import Schedule
from reserveflow.market.water.values import WaterValues
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats
from reserveflow.studies.market_design.designs import sequential
from reserveflow.studies.market_design.grid import make_grid
from reserveflow.studies.market_design.market import Market, make_market
from reserveflow.studies.market_design.outcome import clear_designs, compare, estimate
from reserveflow.studies.market_design.repeatable import Stream, generator
from reserveflow.studies.market_design.wind import Forecast, Outlook, concentration_of, make_outlook
from reserveflow.system.period import period_hours
from reserveflow.system.tables import System

logger = logging.getLogger(__name__)

BEST_SHARES = "sequential_best_shares"


@dataclass(frozen=True)
class Hour:
    """A sampled hour. The system's wind availability is taken as its day-ahead forecast."""

    time: pd.Timestamp
    market: Market
    forecast: Forecast
    outlook: Outlook

    def wind(self, count: int, seed: int, stream: Stream) -> Floats:
        """Scenarios in MW, which do not depend on what other hours were sampled."""
        rng = generator(seed, stream, self.time.toordinal(), self.time.hour)
        return self.forecast.sample(count, rng) * self.market.wind.capacity


def sample_hours(
    times: pd.DatetimeIndex, settings: HoursStudy
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """Hours to compare the designs on, and other hours to choose each link's share on.

    Each set has one random hour in each of `count` equal parts of the period, or half
    of the period's hours if it is shorter than that. Only a lone hour is in both.
    """
    if len(times) == 1:
        return times, times
    rng = generator(settings.seed, Stream.HOURS)
    parts = np.array_split(np.arange(len(times)), min(settings.hours.count, len(times) // 2))
    compared, searched = np.array([rng.choice(part, 2, replace=False) for part in parts]).T
    return times[compared], times[searched]


def _correlation(system: System, hours: Hours) -> Floats:
    country = system.zones.groupby("area")["country"].first()[system.areas].to_numpy()
    correlation = hours.correlation * (country[:, None] == country)
    np.fill_diagonal(correlation, 1.0)
    return correlation


def make_hours(
    system: System,
    times: pd.DatetimeIndex,
    settings: HoursStudy,
    *,
    wind: list[str],
    water: WaterValues,
    solved: Schedule | None = None,
) -> list[Hour]:
    """The market and the forecast of each of `times`."""
    values = water.value_at(times)
    correlation = _correlation(system, settings.hours)
    hours = []
    for time in times:
        grid = make_grid(system, pd.DatetimeIndex([time]))
        market, mean = make_market(
            system,
            grid,
            pd.DatetimeIndex([time]),
            settings=settings,
            wind_carriers=wind,
            water_values=values.loc[time],
            solved=solved,
        )
        concentration = np.full(len(mean), concentration_of(settings.hours.forecast_error))
        forecast = Forecast(mean, concentration, grid.area[market.wind.zone], correlation)
        outlook = make_outlook(forecast, market.wind.capacity, settings.reliability)
        hours.append(Hour(time, market, forecast, outlook))
    if not len(hours[0].forecast.mean):
        logger.warning("No unit has a carrier of `carriers.wind`, so no design needs reserve.")
    if solved is None and not system.storage.empty:
        logger.warning(
            "Market design leaves out storage, unless `market_design.hours.case` is set."
        )
    return hours


def hours_of_period(
    system: System,
    period: Period,
    settings: HoursStudy,
    *,
    wind: list[str],
    water: WaterValues,
    solved: Schedule | None = None,
    searching: bool = False,
) -> list[Hour]:
    """The hours that compare the designs, or those `searching` for each link's share."""
    compared, searched = sample_hours(period_hours(system.times, period), settings)
    times = searched if searching else compared
    return make_hours(system, times, settings, wind=wind, water=water, solved=solved)


def ranges(hours: list[Hour]) -> dict[str, np.ndarray]:
    """For the audit: the net export that each zone can reach without wind, and the NTCs."""
    markets = [hour.market for hour in hours]
    return {
        "time": np.array([hour.time.to_numpy() for hour in hours]),
        "lowest": np.array([-m.load for m in markets]),
        "highest": np.array([m.units.by_zone @ m.units.capacity - m.load for m in markets]),
        "ntc": np.array([m.grid.ntc for m in markets]),
    }


def designs_by_hour(
    hours: list[Hour], settings: HoursStudy, best_shares: pd.Series, engine: Engine
) -> pd.DataFrame:
    """A row per hour and design. With `best_shares` by corridor, one more design uses them."""
    grid = hours[0].market.grid
    shares = settings.reserved_share * grid.crosses
    shares[grid.corridors.get_indexer(best_shares.index)] = best_shares
    rows = []
    for number, hour in enumerate(hours, start=1):
        wind = hour.wind(settings.hours.scenarios, settings.seed, Stream.HOUR)
        fresh = hour.wind(settings.hours.fresh_scenarios, settings.seed, Stream.HOUR_FRESH)
        plans = clear_designs(hour.market, hour.outlook, wind, rules=settings, engine=engine)
        if not best_shares.empty:
            plans[BEST_SHARES] = sequential(hour.market, hour.outlook, shares, engine)
        designs = compare(hour.market, plans, wind=wind, fresh=fresh, engine=engine)
        rows += [{"time": hour.time, **row} for row in designs]
        logger.info("Cleared the designs in hour %d of %d", number, len(hours))
    return pd.DataFrame(rows)


def summarise(by_hour: pd.DataFrame) -> pd.DataFrame:
    """A row per design: means over the hours, with intervals that take each hour as one draw."""
    fresh = by_hour.pivot(index="time", columns="design", values="fresh_cost")
    rows = []
    for design, hours in by_hour.groupby("design", sort=False):
        rows.append(
            {"design": design, "hours": len(hours)}
            | hours.drop(columns=["time", "design", "corridor_room"]).mean().to_dict()
            | estimate("fresh_cost", hours["fresh_cost"])
            | estimate("fresh_extra_cost", hours["fresh_extra_cost"])
            | estimate("fresh_saving", fresh["sequential"] - fresh[design])
            | {"corridor_room": hours["corridor_room"].mean()}
        )
    return pd.DataFrame(rows)

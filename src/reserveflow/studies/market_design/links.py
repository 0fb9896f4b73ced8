"""The share X that each HVDC link should set aside for reserve in the sequential design."""

import logging

import numpy as np
import pandas as pd

from reserveflow.config.market_design import HoursStudy
from reserveflow.solver.engine import Engine
from reserveflow.solver.problem import Floats
from reserveflow.studies.market_design.designs import sequential
from reserveflow.studies.market_design.hours import Hour
from reserveflow.studies.market_design.market import Schedule
from reserveflow.studies.market_design.outcome import estimate, first_cheapest, outcome
from reserveflow.studies.market_design.repeatable import CENT, Stream

logger = logging.getLogger(__name__)

COLUMNS = [
    *("corridor", "reserved_share", "best", "rival", "saving", "saving_low", "saving_high"),
    *("expected_cost", "shortfall", "shortfall_cost"),
]
_MEASURES = ("expected_cost", "shortfall", "shortfall_cost")


def _fingerprint(schedule: Schedule) -> bytes:
    values = np.concatenate([schedule.output, *schedule.reserve, [schedule.shortfall]])
    return (values.round(6) + 0.0).tobytes()


def _try_shares(hour: Hour, trials: list[Floats], settings: HoursStudy, engine: Engine) -> Floats:
    """Trials by measures. Many trials end in the same schedule, which is balanced only once."""
    wind = hour.wind(settings.hours.link_scenarios, settings.seed, Stream.LINKS)
    plans: dict[bytes, Schedule] = {}
    results: dict[bytes, dict[str, float]] = {}
    rows = []
    for shares in trials:
        if shares.tobytes() not in plans:
            plans[shares.tobytes()] = sequential(hour.market, hour.outlook, shares, engine)
        plan = plans[shares.tobytes()]
        key = _fingerprint(plan)
        if key not in results:
            results[key] = outcome(hour.market, plan, wind, engine)
        rows.append([results[key][measure] for measure in _MEASURES])
    return np.array(rows)


def _judge(link: str, shares: list[float], usual: float, results: Floats) -> pd.DataFrame:
    """One link's rows, from `results` by hour, share and measure."""
    cost = results[..., _MEASURES.index("expected_cost")]
    cost = cost + results[..., _MEASURES.index("shortfall_cost")]
    best = first_cheapest(cost.mean(axis=0))
    rows = []
    for i, share in enumerate(shares):
        dearer_by = estimate("extra", cost[:, i] - cost[:, best])
        rows.append(
            {"corridor": link, "reserved_share": share, "best": i == best}
            | {"rival": i != best and not dearer_by["extra_low"] > CENT}
            | estimate("saving", cost[:, shares.index(usual)] - cost[:, i])
            | dict(zip(_MEASURES, results[:, i].mean(axis=0), strict=True))
        )
    return pd.DataFrame(rows)


def search_links(
    hours: list[Hour], links: pd.Index, settings: HoursStudy, engine: Engine
) -> pd.DataFrame:
    """Vary one link's share at a time, while all other corridors keep their usual one.

    `best` marks the share with the least mean cost, counting the price of any shortfall.
    `rival` marks each other share that these hours cannot show to be dearer.
    """
    if links.empty or not settings.hours.link_shares:
        return pd.DataFrame(columns=COLUMNS)
    grid = hours[0].market.grid
    usual = settings.reserved_share * grid.crosses
    numbers = grid.corridors.get_indexer(links)
    tried = {n: sorted({*settings.hours.link_shares, float(usual[n])}) for n in numbers}
    corridors = np.arange(len(usual))
    trials = [np.where(corridors == n, share, usual) for n in numbers for share in tried[n]]
    results = np.array([_try_shares(hour, trials, settings, engine) for hour in hours])
    logger.info("Tried %d shares on %d links in %d hours", len(trials), len(links), len(hours))
    ends = np.cumsum([len(tried[n]) for n in numbers])
    tables = [
        _judge(grid.corridors[n], tried[n], float(usual[n]), part)
        for n, part in zip(numbers, np.split(results, ends[:-1], axis=1), strict=True)
    ]
    return pd.concat(tables, ignore_index=True)[COLUMNS]


def best_shares(table: pd.DataFrame) -> pd.Series:
    """Each link's best share, from the table of `search_links`."""
    return table[table["best"].astype(bool)].set_index("corridor")["reserved_share"].astype(float)

"""All result tables of the study."""

import logging
from collections.abc import Iterable, Mapping

import pandas as pd

from reserveflow.config.balancing import Figures, Recorded
from reserveflow.config.base import Section
from reserveflow.config.changes import SizingRecord
from reserveflow.config.common import Period
from reserveflow.studies.balancing.benefits import benefits, findings
from reserveflow.studies.balancing.figures import (
    area_series,
    choose_focus,
    duration_curves,
    exchange_series,
)
from reserveflow.studies.balancing.imbalances import Imbalances, imbalance_table
from reserveflow.studies.balancing.penalties import TOLERATED, penalty_share
from reserveflow.studies.balancing.platform_tables import platform_tables, used_for_sizing
from reserveflow.studies.balancing.published import compare
from reserveflow.studies.balancing.rules import Rules, zone_regions
from reserveflow.studies.balancing.store import hours_of
from reserveflow.studies.balancing.tables import (
    BALANCING_COLUMNS,
    LAST_COLUMNS,
    Saved,
    area_totals,
    case_totals,
    region_exports,
    regulating_places,
    schedule_tables,
)
from reserveflow.studies.common.comparison import comparison_table
from reserveflow.system.period import period_hours
from reserveflow.system.tables import System

logger = logging.getLogger(__name__)


class Chain(Section):
    """The config that the tables of `with_benefits` depend on."""

    period: Period
    reference: str | None
    case: str | None
    recorded: list[Recorded]
    sized_on: list[SizingRecord]
    built_in: bool


def _summed(parts: list[pd.DataFrame], *keys: str) -> pd.DataFrame:
    return pd.concat(parts).groupby(list(keys), sort=False, as_index=False).sum()


def _in_order(parts: list[pd.DataFrame], *keys: str) -> pd.DataFrame:
    """`keys` first, and the rows of each series together."""
    table = pd.concat(parts, ignore_index=True)
    series = table.groupby(list(keys[:-1]), sort=False).ngroup()
    table = table.iloc[series.argsort(kind="stable")]
    return table[[*keys, *table.columns.drop(list(keys))]]


def _case_tables(
    system: System, hydrologies: Mapping[str, Iterable[Saved]], rules: Rules, figures: Figures
) -> dict[str, pd.DataFrame]:
    places, focus = regulating_places(system), choose_focus(system, rules, figures)
    exports = region_exports(system, zone_regions(system, rules), focus.region)
    totals, areas, series, exchanges = [], [], [], []
    for hydrology, weeks in hydrologies.items():
        for saved in weeks:
            series.append(area_series(places, saved, focus).assign(hydrology=hydrology))
            for case in rules.active:
                labels, by_area = (
                    {"hydrology": hydrology, "case": case},
                    area_totals(places, saved, case),
                )
                areas.append(by_area.reset_index().assign(**labels))
                totals.append(
                    case_totals(saved, case, by_area, exports, rules).to_frame().T.assign(**labels)
                )
                exchanges.append(
                    exchange_series(saved, case, focus.region, exports).assign(**labels)
                )
    exchange = _in_order(exchanges, "hydrology", "case", "region", "time")
    return {
        "balancing": _summed(totals, "hydrology", "case")[BALANCING_COLUMNS],
        "balancing_areas": _summed(areas, "hydrology", "case", "area"),
        "balancing_series": _in_order(series, "hydrology", "case", "area", "time"),
        "balancing_exchange": exchange[exchange["case"] == focus.case],
        "balancing_duration": duration_curves(exchange),
    }


def _warn_of_penalties(table: pd.DataFrame) -> None:
    if (share := penalty_share(table, "procurement")) > TOLERATED:
        logger.warning(
            "balancing.csv: up to %.0f %% of procurement_cost is the penalty for rationing and "
            "shortfall, since some areas cannot free their reserve by redispatch. "
            "balancing_areas.csv shows which; see `balancing.joint_countries` and "
            "`balancing.redispatch_within`.",
            100 * share,
        )


def _with_coverage(table: pd.DataFrame, hours: int, *, sample: bool) -> pd.DataFrame:
    """`LAST_COLUMNS` follow these two, so that the others are where the first release has them."""
    table = table.assign(hours=hours, sample=sample)
    return table[sorted(table.columns, key=lambda name: name in LAST_COLUMNS)]


def with_benefits(
    system: System,
    tables: dict[str, pd.DataFrame],
    *,
    imbalances: Imbalances,
    platforms: Mapping[str, Iterable[Saved]],
    welfare: pd.DataFrame | None,
    chain: Chain,
) -> dict[str, pd.DataFrame]:
    """`tables` and those of the chain from sizing to activation, with its rows of `comparison`."""
    quarters, first = imbalances.by_zone.index, tables["balancing_imbalances"].iloc[0]
    used = used_for_sizing(system, quarters, imbalances.sources, chain.recorded, chain.sized_on)
    own = platform_tables(system, platforms, used)
    own = {
        name: _with_coverage(t, first["hours"], sample=first["sample"]) for name, t in own.items()
    }
    hours = len(period_hours(system.times, chain.period))
    own["benefits"] = benefits(
        own["activation"],
        welfare,
        reference=chain.reference,
        case=chain.case,
        to_period=hours / first["hours"],
    ).assign(hours=hours)
    found = findings(
        own,
        imbalances=imbalances.by_zone,
        country=system.zones["country"],
        hours=hours,
        sampled=first["hours"],
        reference=chain.reference,
    )
    if chain.built_in and (rows := list(found)):
        own["comparison"] = pd.concat([comparison_table("balancing", rows), tables["comparison"]])
    return tables | own


def summarise(
    system: System,
    *,
    imbalances: Imbalances,
    hydrologies: Mapping[str, Iterable[Saved]],
    schedules: Mapping[str, Iterable[Saved]],
    rules: Rules,
    figures: Figures,
    period: Period,
) -> dict[str, pd.DataFrame]:
    """The tables by name, and `comparison`. Each says how many hours of `period` it covers."""
    tables = _case_tables(system, hydrologies, rules, figures) | schedule_tables(system, schedules)
    _warn_of_penalties(tables["balancing"])
    tables["balancing_imbalances"] = imbalance_table(system, imbalances)
    hours = len(hours_of(imbalances.by_zone))
    whole = period_hours(system.times, period.model_copy(update={"sample_weeks": None}))
    tables = {
        name: _with_coverage(t, hours, sample=hours < len(whole)) for name, t in tables.items()
    }
    return tables | {"comparison": compare(tables["balancing"])}

"""The observed tables that ENTSO-E's Transparency Platform has, fetched through entsoe-py.

It has no fuel prices, and nothing of Britain, which therefore becomes an outside neighbour.
"""

import logging
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import requests

from reserveflow.errors import InputError
from reserveflow.inputs.past_year import entsoe_types as types
from reserveflow.inputs.past_year.folder import MAY_BE_OUTSIDE
from reserveflow.inputs.past_year.layout import area_code
from reserveflow.inputs.past_year.record import Record, read_corridors, read_zones
from reserveflow.inputs.series.profile import hours_of
from reserveflow.system.tables import WAYS
from reserveflow.workflow.output import atomic

logger = logging.getLogger(__name__)

TOKEN = "ENTSOE_API_KEY"
FIRST_YEAR = 2019
"""The first whole year of the bidding zone of Germany and Luxembourg."""
NEIGHBOURS = (
    *("DE-AT", "DE-BE", "DE-CH", "DE-CZ", "DE-FR", "DE-PL"),
    *("NL-BE", "SE4-PL", "SE4-LT", "FI-EE", "FI-RU"),
)
_TIMEOUT = 300
_SHORT_GAP = 3
"""Hours. An NTC that lacks more, as on a border that became flow-based, is left out."""


def _client() -> Any:
    try:
        from entsoe import EntsoePandasClient
    except ImportError:
        raise InputError(
            "`backtest.entsoe` needs entsoe-py. Run `pip install entsoe-py`."
        ) from None
    if not (token := os.environ.get(TOKEN, "").strip()):
        raise InputError(
            f"`backtest.entsoe` needs your token for the Transparency Platform. Set {TOKEN} to it."
        )
    return EntsoePandasClient(api_key=token, timeout=_TIMEOUT)


def _refusal(error: requests.RequestException, what: str) -> InputError:
    """The error's own text is left out, since its address holds the token."""
    status = None if error.response is None else error.response.status_code
    if status in (401, 403):
        return InputError(f"ENTSO-E refused the token ({status}). Check {TOKEN}.")
    cause = f"the server answered {status}" if status else type(error).__name__
    return InputError(
        f"Could not fetch {what} from ENTSO-E: {cause}. Run again later; what has arrived is kept."
    )


@dataclass(frozen=True)
class Platform:
    """A year's queries. Each answer is kept in `cache`, so that a broken run resumes."""

    year: int
    cache: Path
    client: Any

    def ask(self, query: str, *zones: str, weeks_around: int = 0) -> pd.DataFrame:
        """The answer on its own times in UTC. It is empty if the platform has no such data."""
        from entsoe.exceptions import NoMatchingDataError

        what = " ".join([query, *zones])
        if (file := self.cache / f"{what}.parquet").exists():
            return pd.read_parquet(file)
        logger.info("Fetching %s", what)
        more = pd.Timedelta(weeks=weeks_around)
        start, end = (pd.Timestamp(y, 1, 1, tz="UTC") for y in (self.year, self.year + 1))
        try:
            answer = getattr(self.client, f"query_{query}")(
                *map(area_code, zones), start=start - more, end=end + more
            )
        except NoMatchingDataError:
            return pd.DataFrame(index=pd.DatetimeIndex([]))
        except requests.RequestException as error:
            raise _refusal(error, what) from None
        table = _produced(answer) if answer.ndim > 1 else answer.to_frame("value")
        table = table.astype(float).tz_convert(None)
        with atomic(file) as scratch:
            table.to_parquet(scratch)
        return table

    def hourly(self, query: str, *zones: str, needed: bool = False) -> pd.DataFrame:
        table = self.ask(query, *zones)
        if needed and table.empty:
            raise InputError(
                f"ENTSO-E has no {query} of {zones[0]} in {self.year}. Change `backtest.year`."
            )
        return table.resample("h").mean().reindex(hours_of(self.year))


def _produced(table: pd.DataFrame) -> pd.DataFrame:
    """Without what the plants consumed. Months may differ in whether they list that at all."""
    parts: dict[str, pd.Series] = {}
    for column, series in table.items():
        name, *kind = column if isinstance(column, tuple) else (column,)
        if "Actual Consumption" not in kind:
            parts[name] = series.fillna(parts[name]) if name in parts else series
    return pd.DataFrame(parts)


def _flows(platform: Platform) -> pd.DataFrame:
    """Scheduled net flows. A cable carries nothing before its first report, or after its last."""
    found = {}
    for name in (*read_corridors().index, *NEIGHBOURS):
        ends = name.split("-")
        there, back = (platform.hourly("scheduled_exchanges", *e) for e in (ends, ends[::-1]))
        ways = pd.concat([there, -back], axis="columns", sort=False)
        if ways.empty:
            logger.warning("ENTSO-E has no exchange on %s, so that border is left out.", name)
            continue
        flow = ways.sum(axis="columns", min_count=1)
        found[name] = flow.mask(flow.ffill().isna() | flow.bfill().isna(), 0.0)
    return pd.DataFrame(found, hours_of(platform.year))


def _ntc(platform: Platform, corridors: pd.Index) -> pd.DataFrame:
    found = {}
    for name in corridors:
        ends = name.split("-")
        for way, pair in zip(WAYS, (ends, ends[::-1]), strict=True):
            limit = platform.hourly("net_transfer_capacity_dayahead", *pair).ffill(limit=_SHORT_GAP)
            if limit.empty or limit.isna().any(axis=None):
                logger.info("%s %s has no NTC for the whole year; its flows stand in.", name, way)
            else:
                found[f"{name} {way}"] = limit["value"].clip(lower=0.0)
    return pd.DataFrame(found, hours_of(platform.year))


def _levels(platform: Platform) -> pd.DataFrame:
    found = {}
    for zone in read_zones()["reservoir_gwh"].dropna().index:
        level = platform.ask("aggregate_water_reservoirs_and_hydro_storage", zone, weeks_around=2)
        if not level.empty:
            found[zone] = level["value"].groupby(types.week_ending(level.index)).mean()
    return pd.DataFrame(found).sort_index()


def _installed(platform: Platform) -> pd.Series:
    """The German and Dutch lists. The Nordic ones include mothballed plant, and are left out."""
    sizes: dict[tuple[str, str], float] = {}
    for zone in ("DE", "NL"):
        lists = platform.ask("installed_generation_capacity", zone, weeks_around=1)
        own = lists[lists.index.round("D").year == platform.year].max()
        sizes |= {(zone, c): own[name] for c, name in types.LISTED.items() if own.get(name, 0) > 0}
    return pd.Series(sizes)


def _generation(platform: Platform, zones: pd.Index, used: pd.DataFrame) -> types.ByZone:
    by_type = {z: types.idle_as_zero(platform.hourly("generation", z, needed=True)) for z in zones}
    found = {zone: types.by_carrier(table, zone) for zone, table in by_type.items()}
    found["DE"]["gas"] = types.gas_by_difference(by_type["DE"], used["DE"])
    if "Other" in by_type["NL"]:  # it holds the small solar plant, beside much that runs at night
        other = by_type["NL"]["Other"]
        by_day = other - other.groupby(other.index.normalize()).transform("min")
        found["NL"]["solar"] = found["NL"].get("solar", 0.0) + by_day
    return found


def fetch(year: int, cache: Path) -> tuple[Record, pd.DataFrame]:
    """The year's record without fuel prices, and its day-ahead prices. Gaps stay open."""
    if not FIRST_YEAR <= year < pd.Timestamp.now().year:
        raise InputError(
            f"`backtest.entsoe` needs a whole year from {FIRST_YEAR} on. Change `backtest.year`."
        )
    platform, zones = Platform(year, cache, _client()), read_zones().index.drop(MAY_BE_OUTSIDE)
    load = pd.DataFrame({z: platform.hourly("load", z, needed=True).iloc[:, 0] for z in zones})
    flows = _flows(platform)
    used = types.load_and_export(load, flows)
    generation = _generation(platform, zones, used)
    row = {"input": "observed tables", "status": "measured"}
    record = Record(
        load=types.balanced(load, used, generation),
        generation=types.side_by_side(generation),
        flows=flows,
        ntc=_ntc(platform, flows.columns.intersection(read_corridors().index)),
        fuels=pd.DataFrame(),
        levels=_levels(platform),
        installed=_installed(platform),
        provenance=pd.DataFrame([row | {"source": "ENTSO-E Transparency Platform"}]),
    )
    prices = {zone: platform.hourly("day_ahead_prices", zone).get("value") for zone in zones}
    return record, pd.DataFrame({z: price for z, price in prices.items() if price is not None})

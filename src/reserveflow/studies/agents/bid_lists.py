"""The bid lists that the German and Dutch TSOs publish, as one ladder for each direction."""

import json
import logging
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.config.agents import BidList
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading import read_table
from reserveflow.reading.regelleistung import DIRECTIONS, from_country
from reserveflow.studies.agents.market import SIGNS

logger = logging.getLogger(__name__)

PRICE, PAYER, VOLUME = (
    "ENERGY_PRICE_[EUR/MWh]",
    "ENERGY_PRICE_PAYMENT_DIRECTION",
    "ALLOCATED_CAPACITY_[MW]",
)
DATES = ("DATE_FROM", "DELIVERY_DATE")


def _no_bids(path: Path) -> InputError:
    return InputError(f"{path} holds no bids. Download a period that has some.")


def _decode(values: pd.Series, meaning: dict, *, path: Path) -> pd.Series:
    decoded = values.str.upper().map(meaning)
    if decoded.isna().any():
        raise InputError(
            f"{path}: {values.name} has {values[decoded.isna()].iloc[0]!r} where "
            f"{' or '.join(meaning)} belongs. Use the list as the TSOs publish it."
        )
    return decoded


def _german_bids(
    path: Path, *, area: str, country: str | None, reading: Reading | None
) -> pd.DataFrame:
    """A row per accepted bid. Prices have no sign: a column says who pays."""
    optional = dict.fromkeys((*DATES, "COUNTRY"), "")
    table = read_table(
        path, text=["PRODUCT", PAYER], numbers=[PRICE, VOLUME], optional=optional, options=reading
    )
    table = from_country(table, path, country=country, likely=area, key=f"agents.bid_lists.{area}")
    direction = _decode(table["PRODUCT"].str[:3], DIRECTIONS, path=path)
    tso_pays = _decode(table[PAYER], {"GRID_TO_PROVIDER": 1, "PROVIDER_TO_GRID": -1}, path=path)
    day = table[DATES[0]].where(table[DATES[0]] != "", table[DATES[1]]).str[:10]
    return pd.DataFrame(
        {
            "period": (day + " " + table["PRODUCT"].str[4:]).str.strip(),
            "direction": direction,
            "volume": table[VOLUME],
            "price": table[PRICE] * tso_pays * direction.map(SIGNS),
        }
    )


def _dutch_bids(path: Path) -> pd.DataFrame:
    """Each settlement period lists rising MW thresholds, with the price up to each."""
    rows = []
    try:
        content = json.loads(path.read_bytes())
        for series in content.get("Response", content)["TimeSeries"]:
            periods = series["Period"]
            for period in periods if isinstance(periods, list) else [periods]:
                for point in period["Points"]:
                    rows += _dutch_period(point)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        problem = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(
            f"{path} is not a TenneT merit order list ({problem}). Use the JSON as downloaded."
        ) from None
    return pd.DataFrame(rows, columns=["period", "listing", "direction", "volume", "price"])


def _dutch_period(point: dict) -> list[tuple]:
    start = point["timeInterval_start"].replace("T", " ")
    steps = sorted(point["Thresholds"], key=lambda step: float(step["capacity_threshold"]))
    volumes = np.diff([0, *(float(step["capacity_threshold"]) for step in steps)])
    return [
        (start, f"{start} {point.get('isp')}", direction, volume, float(step[f"price_{direction}"]))
        for step, volume in zip(steps, volumes, strict=True)
        for direction in SIGNS
        if step[f"price_{direction}"] not in (None, "")
    ]


def read_bid_list(area: str, source: BidList, reading: Reading | None = None) -> pd.DataFrame:
    """The area's mean ladders over the list's periods, or over those that start with `period`.

    In a mean ladder, every bid counts with its volume divided by the number of periods.
    """
    path = Path(source.file)
    if path.suffix.lower() == ".json":
        bids = _dutch_bids(path)
    else:
        bids = _german_bids(path, area=area, country=source.country, reading=reading)
        bids["listing"] = bids["period"]
    if bids.empty:
        raise _no_bids(path)
    if not (np.isfinite(bids[["volume", "price"]]).all(axis=None) and (bids["volume"] >= 0).all()):
        raise InputError(f"{path} has a bid with no price, or no valid volume. Correct it.")
    chosen = bids[bids["period"].str.startswith(source.period or "")]
    if chosen.empty:
        raise InputError(
            f"{path} has no period {source.period!r}. Its periods run from "
            f"{bids['period'].min()!r} to {bids['period'].max()!r}: "
            f"change `agents.bid_lists.{area}.period`."
        )
    periods = chosen.groupby("direction")["listing"].transform("nunique")
    logger.info("The ladders of %s are the mean of %d periods in %s", area, periods.max(), path)
    return chosen.assign(area=area, volume=chosen["volume"] / periods)

"""Putting the market together from the files that the config names."""

import logging
from dataclasses import replace
from pathlib import Path

import pandas as pd

from reserveflow.config.agents import Agents
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.studies.agents.bid_lists import read_bid_list
from reserveflow.studies.agents.files import read_areas, read_borders, read_flows, read_ladders
from reserveflow.studies.agents.ladders import COLUMNS, LADDER, in_merit_order, merge_bids
from reserveflow.studies.agents.market import SIGNS, Market, border_names
from reserveflow.workflow.paths import DATA

logger = logging.getLogger(__name__)

DEFAULTS = DATA / "agents"
TABLES = {"measured": DEFAULTS, "assumed": DEFAULTS / "assumed"}
"""The folder of areas.csv and ladders.csv, by `default_tables`."""


def load_areas(settings: Agents, reading: Reading | None = None) -> pd.DataFrame:
    """The configured areas. `reading` is for the user's files alone."""
    if settings.areas_file:
        return read_areas(Path(settings.areas_file), reading)
    return read_areas(TABLES[settings.default_tables] / "areas.csv")


def _from_files(settings: Agents, reading: Reading | None) -> Market:
    areas, usual = load_areas(settings, reading), read_areas(DEFAULTS / "areas.csv").index
    if settings.borders_file:
        borders = read_borders(Path(settings.borders_file), areas.index, reading)
    elif set(areas.index) == set(usual):
        borders = read_borders(DEFAULTS / "borders.csv", usual)
    else:
        raise InputError(
            f"The default borders are for {', '.join(usual)}, but the areas are "
            f"{', '.join(areas.index)}. Set `agents.borders_file` too."
        )
    ladders = read_ladders(TABLES[settings.default_tables] / "ladders.csv", usual)
    return Market(areas, borders, ladders[ladders["area"].isin(areas.index)])


def _replace_ladders(market: Market, bids: pd.DataFrame) -> Market:
    kept = market.ladders[~market.ladders["area"].isin(bids["area"])]
    ladders = bids[COLUMNS] if kept.empty else pd.concat([kept, bids[COLUMNS]], ignore_index=True)
    return replace(market, ladders=ladders)


def _with_own_files(market: Market, settings: Agents, reading: Reading | None) -> Market:
    if settings.ladders_file:
        bids = read_ladders(Path(settings.ladders_file), market.areas.index, reading)
        others = market.areas.index.difference([*bids["area"], *settings.bid_lists])
        if len(others):
            logger.warning(
                "%s has no bids for %s. Their ladders stay as they were.",
                settings.ladders_file,
                ", ".join(others),
            )
        market = _replace_ladders(market, bids)
    for area, source in settings.bid_lists.items():
        if area not in market.areas.index:
            raise InputError(
                f"`agents.bid_lists` names {area}, which is no area. "
                f"Use one of {', '.join(market.areas.index)}."
            )
        areas = market.areas.copy()
        areas.loc[area, "day_ahead_price"] = source.day_ahead_price
        market = _replace_ladders(
            replace(market, areas=areas), read_bid_list(area, source, reading)
        )
    if settings.bid_lists and len(market.areas) > 1:
        prices = market.areas["day_ahead_price"]
        logger.warning(
            "Day-ahead prices are now %s EUR/MWh. Gaps between them count as gains from "
            "exchange, so all ladders should belong to the same time.",
            ", ".join(f"{area} {price:.4g}" for area, price in prices.items()),
        )
    if settings.flows_file:
        path, minutes = Path(settings.flows_file), settings.round_minutes
        flows = read_flows(path, market.borders, round_minutes=minutes, reading=reading)
        market = replace(market, flows=flows, limits=None)
    return market


def _require_ladders(ladders: pd.DataFrame, areas: pd.Index) -> None:
    present = set(zip(ladders["area"], ladders["direction"], strict=True))
    for area in areas:
        for direction in SIGNS:
            if (area, direction) not in present:
                raise InputError(
                    f"Area {area} has no {direction} bids. Every area needs both ladders: "
                    "give them in `agents.ladders_file` or `agents.bid_lists`."
                )


def _warn_of_surprises(market: Market, settings: Agents) -> None:
    ladders, day_ahead = market.ladders, market.areas["day_ahead_price"]
    margin = (ladders["price"] - ladders["area"].map(day_ahead)) * ladders["direction"].map(SIGNS)
    for (area, direction), mw in ladders[margin < -1e-4].groupby(LADDER)["volume"].sum().items():
        logger.warning(
            "%.0f MW of %s bids in %s beat its day-ahead price of %.2f EUR/MWh, so an imbalance "
            "can pay. Check that ladder and price belong to the same time.",
            *(mw, direction, area, day_ahead[area]),
        )
    if market.flows is None:
        return
    if len(market.flows) < settings.rounds:
        logger.warning(
            "The scheduled flows cover %d rounds, so they repeat within a run of %d.",
            *(len(market.flows), settings.rounds),
        )
    flows = market.flows.to_numpy(float)
    forward, backward = market.borders[["ntc_forward", "ntc_backward"]].to_numpy(float).T
    excess = abs(flows - flows.clip(-backward, forward))
    for name, rounds in zip(border_names(market.borders), (excess > 1e-3).sum(axis=0), strict=True):
        if rounds:
            logger.warning(
                "%s: %d scheduled flows exceed capacity and count as full.", name, rounds
            )


def load_market(
    settings: Agents, *, solved: Market | None = None, reading: Reading | None = None
) -> Market:
    """The market of the data files, or the `solved` one, with the user's ladders and flows."""
    market = _with_own_files(solved or _from_files(settings, reading), settings, reading)
    ladders = in_merit_order(market.ladders)
    _require_ladders(ladders, market.areas.index)
    market = replace(market, ladders=merge_bids(ladders, max_bids=settings.max_bids))
    _warn_of_surprises(market, settings)
    return market

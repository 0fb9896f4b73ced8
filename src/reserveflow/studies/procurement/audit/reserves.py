"""Checks that reserve suffices, and that enough of it is near the area that needs it."""

from typing import Any

import pandas as pd

from reserveflow.studies.common.verdict import worst
from reserveflow.studies.procurement.audit.blocks import blocks_of, in_blocks
from reserveflow.studies.procurement.audit.borders import ENDS
from reserveflow.studies.procurement.audit.saved import Evidence, service


def _required(e: Evidence, name: str, product: dict[str, Any], direction: str) -> pd.DataFrame:
    share = product["requirement_share"]
    source = name if share is None else "frr"
    required = pd.DataFrame(0.0, e.system.times, e.system.areas)
    for row in e.system.requirements.itertuples():
        if row.product == source:
            required[row.area] = getattr(row, direction)
    for area in required:
        column = f"{area} {direction}" if source == "frr" else f"{area} {source} {direction}"
        if column in e.system.hourly_requirements:
            required[area] = e.system.hourly_requirements[column]
    for block in filter(None, e.settings["market"]["control_blocks"].values()):
        if source == "frr" and block[direction] is not None:
            weights = required[block["areas"]]
            load = e.in_areas(e.system.load.abs(), e.system.zones.index.to_series()).mean()
            weights.loc[weights.sum(axis=1) == 0] = load[block["areas"]].to_numpy() + 1e-9
            required[block["areas"]] = block[direction] * weights.div(weights.sum(axis=1), axis=0)
    for area in required if in_blocks(e, product) else ():
        required[area] = required[area].groupby(blocks_of(e, product, area)).transform("max")
    return required.loc[e.saved.times] * (1.0 if share is None else share)


def control_blocks(e: Evidence) -> float:
    """Each control block has its share of its requirement on its own providers."""
    excesses = []
    for name, product, direction, key in e.services:
        required, covered = _required(e, name, product, direction), _own(e, key) + e.shortfall(key)
        for block in filter(None, e.settings["market"]["control_blocks"].values()):
            lacking = block["local_share"] * required - covered
            excesses.append(lacking[block["areas"]].sum(axis="columns"))
    return worst(*excesses)


def _own(e: Evidence, key: str) -> pd.DataFrame:
    return e.in_areas(e.held(key), e.provider_zone)


def _given_and_received(e: Evidence, name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    given, received = (
        sum(
            e.in_areas(e.links(f"{name}_{way}"), e.system.corridors[ends[side]])
            for way, ends in ENDS.items()
        )
        for side in (0, 1)
    )
    return given, received


def requirements(e: Evidence) -> float:
    excesses = []
    for name, product, direction, key in e.services:
        required, short = _required(e, name, product, direction), e.shortfall(key)
        exported, imported = _given_and_received(e, f"export_{key}")
        covered = _own(e, key) + imported - exported + _given_and_received(e, f"shared_{key}")[1]
        excesses += [abs(covered + short - required), -short, short - required]
    return worst(*excesses)


def local_share(e: Evidence) -> float:
    excesses = []
    for name, product, direction, key in e.services:
        share = product["local_share"]
        share = e.settings["market"]["local_share"] if share is None else share
        excesses.append(
            share * _required(e, name, product, direction) - _own(e, key) - e.shortfall(key)
        )
    return worst(*excesses)


def sharing(e: Evidence) -> float:
    """Only listed pairs share, within their limit, and only reserve that the giver has."""
    area = e.system.zones["area"]
    limits = {frozenset(pair["areas"]): pair["limit"] for pair in e.settings["market"]["sharing"]}
    excesses = []
    for direction in ("up", "down"):
        counted: dict[tuple[str, str], Any] = {}
        for name in e.products:
            key = service(name, direction)
            exported, imported = _given_and_received(e, f"export_{key}")
            excesses.append(
                _given_and_received(e, f"shared_{key}")[0] - _own(e, key) - imported + exported
            )
            for way, ends in ENDS.items():
                for corridor, shared in e.links(f"shared_{key}_{way}").items():
                    giver, taker = (area[e.system.corridors.at[corridor, end]] for end in ends)
                    counted[giver, taker] = counted.get((giver, taker), 0.0) + shared
        excesses += [total - limits.get(frozenset(pair), 0.0) for pair, total in counted.items()]
        for name, limit in e.system.sharing_limit(direction).items():
            excesses.append(sum(mw for pair, mw in counted.items() if pair[1] == name) - limit)
    return worst(*excesses)

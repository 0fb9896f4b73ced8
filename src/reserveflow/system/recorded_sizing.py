"""Requirements from recorded imbalances, after Article 157 of Regulation (EU) 2017/1485."""

import logging
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.config.changes import SizedFor, Sizing
from reserveflow.config.common import Carriers
from reserveflow.config.products import CONTAINMENT
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.system.changes import noted
from reserveflow.system.imbalance_growth import grown
from reserveflow.system.layouts import DEFAULT_PRODUCT
from reserveflow.system.names import require_known
from reserveflow.system.period import HOUR
from reserveflow.system.recorded import STEP, read_shortages
from reserveflow.system.tables import DIRECTIONS, System, complete, requirement_column

logger = logging.getLogger(__name__)

KEY = "sizing.recorded"
COVERED = 0.99
"""The share of the time that a block must still cover when it shares: Article 157(2)(j) and (k)."""
MOST_SHARED = {"up": 0.3, "down": 1.0}
"""Of the reference incident. The article has this further limit for upward reserve alone."""
_YEAR = 365 * 24 * HOUR


def _places(system: System, blocks: dict[str, list[str]]) -> dict[str, pd.Index]:
    """The areas of each name. An area comes before a control block, and that before a country."""
    zones = system.zones
    for name, areas in blocks.items():
        require_known(areas, system.areas, "area", f"market.control_blocks.{name}")
    countries = zones.groupby("country", sort=False)["area"].unique().to_dict()
    named = countries | blocks | {area: [area] for area in system.areas}
    return {name: pd.Index(areas) for name, areas in named.items()}


def _records(
    system: System,
    sizing: Sizing,
    places: dict[str, pd.Index],
    carriers: Carriers,
    reading: Reading,
) -> Iterator[tuple[str, pd.Series]]:
    covered = system.areas[:0]
    for source in sizing.recorded:
        table = read_shortages(source, list(places), source.span, reading, key=KEY)
        if len(table) * STEP < _YEAR - 24 * HOUR:
            logger.warning(
                "%s sizes reserve on %.0f days. Article 157 asks for a year.",
                *(source.file, len(table) * STEP / (24 * HOUR)),
            )
        for name, series in table.items():
            if len(twice := covered.intersection(areas := places[str(name)])):
                raise InputError(f"Config key `{KEY}`: two series cover {twice[0]}. Keep one.")
            covered = covered.append(areas)
            zones = system.zones.index[system.zones["area"].isin(areas)]
            yield str(name), grown(series, source.size, system, zones, carriers)


def _needs(shortage: pd.Series, incident: float, direction: str, quantile: float) -> pd.Series:
    """frr = max(the quantile, the reference incident), of which afrr covers the fast part

    mFRR takes a quarter of an hour to answer, so aFRR covers that quantile of the change from one
    quarter-hour to the next. `shared` is the most by which sharing may lower frr.
    """
    imbalance = DIRECTIONS[direction] * shortage
    total = max(imbalance.quantile(quantile), incident, 0.0)
    fast = np.clip(imbalance.diff().fillna(0.0).quantile(quantile), 0.0, total)
    spare = incident - max(imbalance.quantile(COVERED), 0.0)
    shared = np.clip(spare, 0.0, MOST_SHARED[direction] * incident)
    return pd.Series({DEFAULT_PRODUCT: total, "afrr": fast, "mfrr": total - fast, "shared": shared})


def _shares(static: pd.Series, load: pd.Series) -> pd.Series:
    """A block's requirement is split as its areas' were, or by their load if they had none."""
    weights = static if static.any() else load[static.index] + 1e-9
    return weights / weights.sum()


def sized_by_records(
    system: System, sizing: Sizing, target: SizedFor, carriers: Carriers, reading: Reading
) -> System:
    """The recorded areas get new rows in place of all their FRR. The others keep theirs."""
    places, table = _places(system, target.blocks), system.requirements
    require_known(sizing.reference_incident, places, "area or block", "sizing.reference_incident")
    restoring = table["product"] != CONTAINMENT
    static = table[restoring].groupby("area")[list(DIRECTIONS)].sum()
    static = static.reindex(system.areas, fill_value=0.0)
    load = system.mean_load.groupby(system.zones["area"]).sum()
    products = ["afrr", "mfrr"] if target.split else [DEFAULT_PRODUCT]
    rows, notes = [], []
    for name, shortage in _records(system, sizing, places, carriers, reading):
        own = pd.DataFrame(index=pd.MultiIndex.from_product([places[name], products]))
        for direction in DIRECTIONS:
            before = static.loc[places[name], direction]
            incident = sizing.reference_incident.get(name, before.sum())
            needs = _needs(shortage, incident, direction, sizing.quantile)
            if name not in sizing.reference_incident and needs[DEFAULT_PRODUCT] == incident > 0:
                notes.append(
                    f"{name} keeps its {incident:.0f} MW {direction}ward, though its records need "
                    "less. Give its `sizing.reference_incident`."
                )
                logger.warning("%s", notes[-1])
            shares = _shares(before, load)
            own[direction] = np.outer(shares, needs[products]).ravel()
            if sizing.limit_sharing:
                parts = [needs["shared"] / len(products)] * len(products)
                own[f"shared_{direction}"] = np.outer(shares, parts).ravel()
        rows.append(own.rename_axis(["area", "product"]).reset_index())
    sized = complete("requirements", pd.concat(rows, ignore_index=True))
    old = restoring & table["area"].isin(sized["area"])
    hourly = [
        requirement_column(area, product, direction)
        for area in sized["area"].unique()
        for product in {DEFAULT_PRODUCT, *table["product"][restoring]}
        for direction in DIRECTIONS
    ]
    system = replace(
        system,
        requirements=pd.concat([table[~old], sized], ignore_index=True),
        hourly_requirements=system.hourly_requirements.drop(columns=hourly, errors="ignore"),
    )
    files = "; ".join(source.file for source in sizing.recorded)
    note = f"The {sizing.quantile:g} quantile in {', '.join(sized['area'].unique())}."
    return noted(system, "requirements", "user", files, " ".join([note, *notes]))

"""Hourly prices, a column per zone, area or corridor."""

import pandas as pd

from reserveflow.market.model.borders import corridor_areas
from reserveflow.studies.procurement.tables.case import Solved, joined
from reserveflow.system.tables import WAYS


def _wide(hourly: pd.DataFrame, **labels: str) -> pd.DataFrame:
    front = pd.DataFrame({"time": hourly.index, **labels})
    return pd.concat([front, hourly.round(4).reset_index(drop=True)], axis="columns")


def energy_prices(solved: Solved) -> pd.DataFrame:
    return _wide(solved.schedule["price"])


def reserve_prices(solved: Solved) -> pd.DataFrame:
    parts = [_wide(solved.schedule[f"price_{key}"], **names) for key, names in solved.services()]
    return joined(parts, ["time", "product", "direction", *solved.system.areas])


def reservation_values(solved: Solved) -> pd.DataFrame:
    ways = WAYS if solved.schedule.services else ()
    parts = [_wide(solved.schedule[f"reservation_value_{way}"], way=way) for way in ways]
    return joined(parts, ["time", "way", *corridor_areas(solved.system).index])

"""Numbers, amounts and periods as text."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

HOURS_OF_A_YEAR = (8760, 8784)
SYNTHETIC = "Synthetic weather: these results do not describe a real year."
DIRECTIONS = {"up": "Upward", "down": "Downward"}
NAMES = {
    **{"no_frr": "without reserve", "ror": "run-of-river", "frr": "FRR"},
    **{"afrr": "aFRR", "mfrr": "mFRR", "fcr": "FCR"},
    **{"onwind": "onshore wind", "offwind": "offshore wind", "chp": "CHP"},
    **{"bsp_tso": "BSP-TSO trading", "voluntary_pool": "voluntary pool"},
    **{"energy_trading": "energy trading", "common_merit_order": "common merit order"},
    **{"co_optimised": "co-optimised", "co_optimised_by_area": "co-optimised by area"},
    "sequential_best_shares": "sequential, best shares",
}
"""What the report calls the names in the tables that are not plain words."""
_UNITS = {
    "EUR": ("EUR", "thousand EUR", "million EUR", "billion EUR"),
    "MWh": ("MWh", "GWh", "TWh"),
    "MW": ("MW", "GW"),
}


def number(value: float, decimals: int | None = None, *, signed: bool = False) -> str:
    """With `decimals`, or else three significant digits and all the whole ones."""
    if pd.isna(value):
        return "\N{EN DASH}"
    if decimals is None:
        size = abs(value)
        whole = size < 1e-6 or math.isinf(size) or size == round(size)
        decimals = 0 if whole else max(0, 2 - math.floor(math.log10(size)))
    value = round(float(value), decimals) + 0.0
    sign = "+" if signed and value else ""
    return f"{value:{sign},.{decimals}f}".replace("-", "\N{MINUS SIGN}")


def trimmed(value: float, digits: int) -> str:
    """At most `digits` significant digits, so that a published figure gains no false ones."""
    if not 1e-6 <= abs(value) < 10 ** (digits - 1):
        return number(value, 0)
    text = number(value, digits - 1 - math.floor(math.log10(abs(value))))
    return text.rstrip("0").rstrip(".")


def scale(values: Any, unit: str, *, least: float = 1) -> tuple[float, str]:
    """The divisor and name of the largest unit in which some value still reaches `least`."""
    largest = np.nan_to_num(np.abs(np.asarray(values, dtype=float))).max(initial=0)
    step = sum(largest >= least * 1000**power for power in range(1, len(_UNITS[unit])))
    return 1000.0**step, _UNITS[unit][step]


def two_digits(value: float) -> float:
    """The power of ten to which an amount of EUR is rounded to keep two significant digits."""
    return 10.0 ** (math.floor(math.log10(max(abs(value), 0.1))) - 1)


def decimals(to: float, divisor: float, most: int = 1) -> int:
    """How many to show of amounts in units of `divisor` that are good to the power of ten `to`."""
    return min(max(round(math.log10(divisor / to)), 0), most)


def amount(value: float, unit: str = "EUR", *, signed: bool = False, to: float = 0.01) -> str:
    """Such as `350 million EUR`, with no digit that is worth less than the power of ten `to`."""
    value = round(value, -round(math.log10(to)))
    divisor, name = scale(value or to, unit)
    places = None
    if to > 0.01:
        places = decimals(to, divisor, 3 - len(f"{abs(value) // divisor:.0f}"[:3]))
    return f"{number(value / divisor, places, signed=signed)} {name}"


def percent(share: float) -> str:
    """Two significant digits, and all the whole ones."""
    value = round(100 * share, 0) if abs(share) >= 0.1 else 100 * share
    return f"{trimmed(value, 2)}\N{NO-BREAK SPACE}%"


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def period(hours: int, *, sample: bool = False) -> str:
    """`per year` only for the consecutive hours of one year."""
    if sample:
        return f"over a sample of {count(int(hours), 'hour')}"
    return "per year" if hours in HOURS_OF_A_YEAR else f"over {count(int(hours), 'hour')}"


def listed(items: Iterable[str]) -> str:
    *most, last = items
    return f"{', '.join(most)} and {last}" if most else last


def readable(name: object) -> str:
    return NAMES.get(str(name), str(name))

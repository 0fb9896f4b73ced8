"""What a number and a missing value look like in a cell."""

import re

import pandas as pd

MISSING = ("", "-", "--", "n/e", "n/a", "n.a.", "n.e.", "na", "nan", "null", "none", "#n/a")
"""Cells that stand for no value, in any case."""

OTHER_MARK = {".": ",", ",": "."}
SPACES = "[ '\u2019\xa0\u202f\u2009]"


def _pattern(mark: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{OTHER_MARK[mark]}]\d{{3}})+|(?:{SPACES}\d{{3}})+)"
    plain = rf"(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"
    return rf"(?:[+-]?(?:{plain}|{grouped}(?:[{mark}]\d*)?))".replace(r"\d", "[0-9]")


PATTERNS = {mark: _pattern(mark) for mark in OTHER_MARK}
_ANY_NUMBER = re.compile("|".join(PATTERNS.values()), re.ASCII)
LIKE_A_NUMBER = "[-+\u2212]?[.,]?[0-9][-+0-9.,eE '\u2019\xa0\u202f\u2009]*%?$"
"""Looser than `PATTERNS`, to tell a column of numbers, faults and all, from one of text."""
EITHER_WAY = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"


def is_number(text: str) -> bool:
    """Whether `text` is a number under either decimal mark."""
    return bool(_ANY_NUMBER.fullmatch(text))


def is_missing(cells: pd.Series) -> pd.Series:
    """Which cells stand for no value."""
    return cells.str.lower().isin(MISSING)

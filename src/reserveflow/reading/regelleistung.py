"""What the lists of regelleistung.net have in common: countries, and products as blocks."""

from pathlib import Path

import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.problems import quoted
from reserveflow.reading.spelling.names import key as key_of

CLOCK = "Europe/Berlin"
DIRECTIONS = {"POS": "up", "NEG": "down"}


def from_country(
    table: pd.DataFrame, path: str | Path, *, country: str | None, likely: str, key: str
) -> pd.DataFrame:
    """The bids of `country`, or else of the list's only one, or else of the `likely` one."""
    if table.empty:
        raise InputError(f"{path} holds no bids. Download a period that has some.")
    codes = table["COUNTRY"].map(
        {text: key_of(text).rstrip(".").upper() for text in set(table["COUNTRY"])}
    )
    listed = sorted(set(codes))
    wanted = country or (listed[0] if len(listed) == 1 else likely)
    if wanted not in listed:
        raise InputError(
            f"{path} has no bids from {wanted}, only from {', '.join(listed)}. "
            f"Set `{key}.country` to one of them."
        )
    return table[codes == wanted]


def blocks_of(products: pd.Series, path: str | Path) -> pd.DataFrame:
    """The `direction`, and the `first` and `last` hour, of products such as POS_00_04."""
    found = products.str.upper().str.extract(r"^(POS|NEG)_([01]\d|2[0-3])_([01]\d|2[0-4])$")
    if (wrong := ~(found[1] < found[2])).any():
        raise InputError(
            f"{path}: PRODUCT has {quoted(products[wrong].iloc[0])} where a block such as "
            "POS_00_04 belongs. Use a list of the capacity market for aFRR or mFRR."
        )
    hours = found[[1, 2]].astype(int).set_axis(["first", "last"], axis="columns")
    return hours.assign(direction=found[0].map(DIRECTIONS))


def in_utc(days: pd.Series, hours: pd.Series) -> pd.Series:
    """Hours of days on the German clock."""
    wall = days + pd.to_timedelta(hours, "h")
    return wall.dt.tz_localize(CLOCK, ambiguous=True, nonexistent="shift_forward").dt.tz_convert(
        None
    )

"""Giving imbalances their sign, from a column or a remark. A shortage is positive."""

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.problems import listed, quoted
from reserveflow.reading.settings import FileSettings
from reserveflow.reading.spelling.names import bare_key, key
from reserveflow.reading.spelling.notation import LIKE_A_NUMBER
from reserveflow.reading.spelling.units import speaks_of_money, units_in_name

_SHORT = "deficit|shortage|short|defizit|unterdeckt|unterdeckung|underskudd|underskott|underskud"
_LONG = "surplus|excess|long|überschuss|überdeckt|überdeckung|overskudd|överskott|overskud"
_WORDS = {
    word: sign
    for choices, sign in ((_SHORT, 1), (_LONG, -1), ("balanced|inbalance|ausgeglichen", 0))
    for word in choices.split("|")
}
_ARITHMETIC = {"+": 1, "+1": 1, "1": 1, "-1": -1, "-": -1, "0": 0}
_IMBALANCE = re.compile(r"balan[cs]|saldo|volume|(?<![a-z])(?:ace|niv)(?![a-z])", re.IGNORECASE)
_SIGN = r"(?P<sign>\bpositive?\b|\bnegative?\b|\+|(?<![\w ])-|[<>] ?0)"
_STATE = rf"\b(?P<state>{_SHORT}|{_LONG})(?:e?s)?\b(?![- ]term)"
_LINK = (
    r"(?:[\s:=(\"']|\b(?:values?|numbers?|sign|imbalances?|means?|indicates?|denotes?|represents?"
    r"|is|are|an?|the|system|for|if|when|that|in|werte?|bedeute[nt])\b)*"
)


def _sign_words(file: FileSettings, header: str = "") -> dict[str, int]:
    """The sign that each text stands for, by its key."""
    known = {_key(text): sign for text, sign in _ARITHMETIC.items()} if _is_plain(header) else {}
    return _WORDS | known | {_key(text): sign for text, sign in (file.own.signs or {}).items()}


def _key(text: str) -> str:
    return "-" * text.startswith("-") + key(text)


def knows_signs(file: FileSettings, header: str, texts: Collection[str]) -> list[bool]:
    """Which of a column's texts stand for a sign."""
    known = _sign_words(file, header)
    return [_key(text) in known for text in texts]


def _is_plain(header: str) -> bool:
    """A column of + and - gives signs, but does not say which of them is a shortage."""
    return bare_key(header) in ("sign", "vorzeichen")


def _may_take_sign(name: str) -> bool:
    kinds = {unit.kind for unit in units_in_name(name)}
    return not speaks_of_money(name) and kinds <= {"power", "energy"}


def _sizes(sheet: Sheet, others: Collection[int]) -> list[int]:
    """The columns whose sign a column of signs may give: those that are never negative."""
    unsigned = (sheet.cells.count(LIKE_A_NUMBER) > 0) & (sheet.cells.count("[-\u2212][0-9.,]") == 0)
    return [
        int(p)
        for p in np.flatnonzero(unsigned)
        if p not in others and sheet.header[p] and _may_take_sign(sheet.header[p])
    ]


def _is_described(
    sheet: Sheet, position: int, values: pd.Series, signs: pd.Series, sizes: list[int]
) -> bool | None:
    """Whether the signs belong to this column. None if the file leaves that open."""
    name = sheet.header[position]
    if not _may_take_sign(name):
        return False
    named = [p for p in sizes if _IMBALANCE.search(sheet.header[p])]
    if (values < 0).any():
        product = (values * signs).dropna()
        if (product >= 0).all() or (product <= 0).all():
            return True
        return False if named else None
    if position in named or sizes == [position]:
        return True
    return False if named else None


def _from_column(
    sheet: Sheet,
    values: pd.DataFrame,
    positions: Mapping[str, int],
    column: int,
    others: Collection[int],
) -> list[str]:
    file, header, cells = sheet.file, sheet.header[column], sheet.cells[column].loc[values.index]
    known, sizes, signed = _sign_words(file, header), _sizes(sheet, others), []
    signs = cells.map({text: known.get(_key(text), np.nan) for text in cells.unique()})
    for name, position in positions.items():
        described = _is_described(sheet, position, values[name], signs, sizes)
        if described is None:
            raise InputError(
                f"{file.path}: it is not clear whether the column {quoted(header)} gives the sign "
                f"of {quoted(name)}. If it does, remove any minus signs and name the values "
                f"`imbalance`. If not, set {file.setting('ignore', [header])}."
            )
        if not described:
            sheet.facts.append(f"Sign: as written, since {quoted(header)} is of another column")
            continue
        if (open_ := (values[name].abs() > 0) & (signs.abs() != 1)).any():
            row = open_.idxmax()
            raise InputError(
                f"{file.at(row)}: {quoted(name)} is {values[name][row]:g}, but {quoted(header)} "
                f"is {quoted(cells[row])}, which gives no sign. Correct the row."
            )
        values[name] = values[name].abs() * signs.fillna(0) + 0.0
        signed.append(name)
    if signed:
        negative = listed(cells[signs < 0].unique()) or "no row"
        sheet.notes.append(
            f"took the sign of {listed(signed)} from {quoted(header)}: negative for {negative}"
        )
    return [] if _is_plain(header) and not file.own.signs else signed


def _conventions(text: str) -> set[int]:
    """1 for each remark that a shortage is positive, and -1 for each that a surplus is."""
    found = set()
    pair = re.compile(f"{_SIGN}{_LINK}{_STATE}", re.I), re.compile(f"{_STATE}{_LINK}{_SIGN}", re.I)
    for clause in re.split(r"[,;/\n]|\. ", text):
        clause = clause.strip()
        while matches := [match for pattern in pair if (match := pattern.search(clause))]:
            first = min(matches, key=lambda match: match.start())
            positive = first["sign"][0].lower() in "p+>"
            found.add(_WORDS[first["state"].lower()] * (1 if positive else -1))
            clause = clause[first.end() :]
    return found


def apply_signs(
    sheet: Sheet,
    values: pd.DataFrame,
    positions: Mapping[str, int],
    *,
    column: int | None,
    others: Collection[int],
) -> list[str]:
    """Give `values` their signs in place, and name those in which a shortage is known to be
    positive. `column` holds a sign for each row, and `others` hold no series.
    """
    signed = [] if column is None else _from_column(sheet, values, positions, column, others)
    general, speaks = _conventions(sheet.remarks), re.compile(f"{_SHORT}|{_LONG}", re.IGNORECASE)
    for name, position in positions.items():
        header = sheet.header[position]
        said = (speaks.search(header) and _conventions(header)) or general
        if not said or name in signed or not _may_take_sign(header):
            continue
        if len(said) > 1:
            raise InputError(
                f"{sheet.file.path} says both that a shortage is positive and that a surplus is. "
                "Delete the remark that is wrong."
            )
        named = any(map(_IMBALANCE.search, sheet.header))
        if said is general and named and not _IMBALANCE.search(header):
            continue
        if said == {-1}:
            values[name] = 0.0 - values[name]
            sheet.notes.append(f"turned the sign of {quoted(name)}, as its surplus is positive")
        signed.append(name)
    if signed:
        sheet.facts.append("Sign: a shortage is positive")
    elif column is None:
        sheet.facts.append("Sign: as written, since the file does not say what is positive")
    return signed

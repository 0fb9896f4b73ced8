"""Columns that describe the rows of a series: their area, unit, sign or time zone."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.meaning.signs import knows_signs
from reserveflow.reading.meaning.table import find_columns
from reserveflow.reading.problems import listed, quoted
from reserveflow.reading.spelling.names import bare_key, clean, key, words
from reserveflow.reading.spelling.notation import LIKE_A_NUMBER, is_missing
from reserveflow.reading.spelling.units import parse_unit
from reserveflow.reading.time.zonenames import is_zone

_HEADERS = {
    "zone": r"(?:timezone|zeitzone|tids?[sz]one?|tz|(?:utc|gmt|tz)?offset)(?:von|from|start)?",
    "unit": r"(?:measure(?:ment)?|quantity)?units?(?:name|ofmeasure(?:ment)?)?|uom|einheit|enhe[dt]"
    r"|eenheid|multiplier|scale",
    "sign": r"(?:imbalance|system|flow|regulation)?(?:situation|direction)|sign|vorzeichen"
    r"|richtung|retning|riktning|richting",
    "area": r".*(?:area|zone|region|country|gebiet|omr[aå]de)(?:code|name|id|displayname)?"
    r"|.*mapcode|node|bzn|land|tso",
}
_ROLE = re.compile("|".join(f"(?P<{role}>{header})" for role, header in _HEADERS.items()))
_HARMLESS = re.compile(
    r"\b(?:status|quality|notes?|comments?|remarks?|source|version|revision|resolution|currency"
    r"|week ?day|day|month|week|weekend|season|holiday|datentyp|kommentar|bemerkung|wochentag)\b"
)
_DOUBTFUL = r"invalid|error|missing|cancel|withdrawn|ungültig"
_AREA_TYPE = re.compile(r"^[A-Z]{3}\||[ ](?:BZN?|CTY|CTA|CA|MBA|SCA)$")
_MOST_CODES = 20
"""A column with more texts than this, few of which repeat, is prose or names the rows."""


class SeveralAreasError(InputError):
    """A file has rows for several areas, and none was chosen."""

    def __init__(self, message: str, areas: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.areas = list(areas)


@dataclass(frozen=True)
class Labels:
    """The positions of the columns that describe the rows."""

    zone: int | None
    unit: int | None
    sign: int | None
    area: str | None
    """The one area of the rows, if a column names it."""
    understood: set[int]
    """These, and the others that are known to hold no series."""


def area_name(text: str) -> str:
    """An area without ENTSO-E's type, as in `BZN|DK2` or `DK2 BZN`."""
    return _AREA_TYPE.sub("", clean(text))


def _texts(cells: pd.Series) -> list[str]:
    return cells[~is_missing(cells)].unique().tolist()


def _role_by_header(name: str) -> str | None:
    found = _ROLE.fullmatch(bare_key(name))
    return found.lastgroup if found else None


def may_be_label(name: str) -> bool:
    """Whether a column of numbers may, by its name, describe the rows."""
    return _role_by_header(name) is not None


def _label_positions(sheet: Sheet, taken: Collection[int]) -> list[int]:
    """The columns of text, and those of a few codes under a header such as `Direction`."""
    filled = sheet.cells.count_filled()
    wordy = sheet.cells.count(LIKE_A_NUMBER) < filled / 2
    found = []
    for position in map(int, np.flatnonzero(filled)):
        if position in taken:
            continue
        if wordy[position]:
            found.append(position)
        elif _role_by_header(sheet.header[position]):
            codes = _texts(sheet.cells[position])
            whole = all(re.fullmatch(r"[+-]?\d+", code) for code in codes)
            if whole and len(codes) <= min(_MOST_CODES, filled[position] / 2):
                found.append(position)
    return found


def _role(sheet: Sheet, position: int) -> str | None:
    texts, header = _texts(sheet.cells[position]), _role_by_header(sheet.header[position])
    if header == "zone" or (texts and all(map(is_zone, texts))):
        return "zone"
    if texts and all(parse_unit(text) and (header or len(text) > 1) for text in texts):
        money = all(unit.kind == "money" for unit in map(parse_unit, texts) if unit)
        return "unit" if header == "unit" or not money else None
    if header != "area" and any(knows_signs(sheet.file, "", texts)):
        return "sign"
    return header


def _pick_rows(sheet: Sheet) -> tuple[Sheet, set[int]]:
    """The rows that the setting `rows` asks for, and the positions of its columns."""
    wanted = sheet.file.own.rows or {}
    positions = find_columns(sheet, required=list(wanted), others=())
    for name, position in positions.items():
        cells = sheet.cells[position]
        same = [text for text in cells.unique() if key(clean(text)) == key(wanted[name])]
        if not same:
            raise InputError(
                f"{sheet.file.path} has no row with {quoted(wanted[name])} in the column "
                f"{quoted(name)}, only {listed(cells.unique(), 12)}. Correct the setting `rows`."
            )
        sheet = replace(sheet, cells=sheet.cells.where(cells.isin(same)))
    return sheet, set(positions.values())


def _rows_of(sheet: Sheet, area: str, labels: list[int]) -> list[tuple[int, pd.Series]]:
    """Each column that names the area, and the rows in which it does."""
    columns = {position: sheet.cells[position] for position in labels}
    for form in (clean, area_name):
        found = []
        for position, cells in columns.items():
            if same := [text for text in cells.unique() if key(form(text)) == key(form(area))]:
                found.append((position, cells.isin(same)))
        if found:
            return found
    return []


def _pick_area(sheet: Sheet, area: str, labels: list[int], series: Collection[int]) -> Sheet:
    file = sheet.file
    if not (found := _rows_of(sheet, area, labels)):
        named = [p for p in labels if _role_by_header(sheet.header[p]) == "area"]
        titles = " ".join([sheet.remarks, *(sheet.header[p] for p in series)])
        if not named and re.search(rf"(?<!\w){re.escape(area)}(?!\w)", titles, re.IGNORECASE):
            return sheet
        known = dict.fromkeys(text for p in named or labels for text in _texts(sheet.cells[p]))
        remedy = ". It has no column of areas, so name none for it"
        if known:
            example = file.setting("area", next(iter(known)))
            remedy = f", only of {listed(known, 12)}. Choose one, as in {example}"
        raise InputError(f"{file.path} has no rows of the area {quoted(area)}{remedy}.")
    (position, rows), *others = found
    if any(not rows.equals(other) for _, other in others):
        choice = {sheet.header[position]: sheet.cells[position][rows].iloc[0]}
        raise InputError(
            f"{file.path}: {quoted(area)} is in the columns "
            f"{listed(sheet.header[p] for p, _ in found)}. Choose the rows instead, as in "
            f"{file.setting('rows', choice)}."
        )
    return replace(sheet, cells=sheet.cells.where(rows))


def _refuse_several_areas(sheet: Sheet, labels: list[int], names: Collection[str]) -> None:
    known = set(map(key, names))
    areas = {p: list(dict.fromkeys(map(area_name, _texts(sheet.cells[p])))) for p in labels}
    ours = [p for p in labels if known & set(map(key, areas[p]))]
    named = [p for p in labels if _role(sheet, p) == "area"]
    shortest = sorted(named, key=lambda p: sum(map(len, areas[p])) / max(1, len(areas[p])))
    for position in (*ours, *shortest):
        if len(found := areas[position]) > 1:
            raise SeveralAreasError(
                f"{sheet.file.path} has rows for {listed(found, 12)} in the column "
                f"{quoted(sheet.header[position])}. Choose one with `--area`, or with "
                f"{sheet.file.setting('area', found[0])}.",
                found,
            )


def _not_understood(sheet: Sheet, position: int) -> InputError:
    """The error for a column that may change what the values mean."""
    file, name = sheet.file, sheet.header[position] or f"column {position + 1}"
    texts = [text for text in sheet.cells[position].unique() if text]
    signs = file.setting("signs", dict(zip(texts, (1, -1), strict=False)))
    return InputError(
        f"{file.path}: the column {quoted(name)} holds {listed(texts)}, which is not understood "
        f"and may change what the values mean. To read only some rows, set "
        f"{file.setting('rows', {name: texts[0]})}. If it gives the sign, set {signs}. If it does "
        f"not matter, set {file.setting('ignore', [name])}."
    )


def _is_harmless(sheet: Sheet, position: int) -> bool:
    """Whether a column of no known role is the same in all rows, prose, or known not to matter."""
    cells, header = sheet.cells[position], words(sheet.header[position])
    if re.search("status|quality", header) and cells.str.contains(_DOUBTFUL, case=False).any():
        return False
    count = len(_texts(cells))
    prose = count > max(_MOST_CODES, len(cells) / 2)
    return cells.nunique() == 1 or not count or prose or bool(_HARMLESS.search(header))


def _roles(sheet: Sheet, labels: list[int], chosen: Collection[int]) -> dict[str, int]:
    """The column of each role. One that is not understood stops the read, unless `chosen`."""
    roles: dict[str, int] = {}
    for position in labels:
        role, texts = _role(sheet, position), _texts(sheet.cells[position])
        if not texts:
            continue
        if role == "unit":
            known = all(map(parse_unit, texts)) or bool(sheet.file.own.unit)
        elif role == "sign":
            known = all(knows_signs(sheet.file, sheet.header[position], texts))
        elif role == "area":
            known = len(texts) == 1
        else:
            known = role == "zone" or _is_harmless(sheet, position)
        if known and role in ("unit", "sign") and role in roles:
            known = sheet.cells[position].equals(sheet.cells[roles[role]])
        if not known and position not in chosen:
            raise _not_understood(sheet, position)
        if known and role:
            roles.setdefault(role, position)
        if role == "area" or (len(texts) == 1 and not role):
            name = "Area" if role else f"Column {quoted(sheet.header[position])}"
            sheet.facts.append(f"{name}: {quoted(texts[0])}")
    return roles


def read_labels(
    sheet: Sheet,
    *,
    series: Collection[int],
    times: Collection[int],
    names: Collection[str],
    area: str | None,
) -> tuple[Sheet, Labels]:
    """The rows of one area, and the columns that say how to read them."""
    ignore = set(map(key, sheet.file.own.ignore or ()))
    shown = (name or f"column {p + 1}" for p, name in enumerate(sheet.header))
    ignored = {p for p, name in enumerate(shown) if ignore and key(name) in ignore}
    labels = _label_positions(sheet, {*series, *times, *ignored})
    sheet, chosen = _pick_rows(sheet)
    if area := area or sheet.file.own.area:
        sheet = _pick_area(sheet, area, labels, series)
    else:
        _refuse_several_areas(sheet, labels, names)
    roles = _roles(sheet, labels, chosen)
    coded = {p for p in labels if _role(sheet, p) and sheet.cells[p].str.match(r"[+-]?\d").any()}
    used = {roles[role] for role in roles if role != "area"}
    of_area = {position for position, _ in _rows_of(sheet, area, labels)} if area else set()
    understood = ignored | chosen | coded | used | of_area
    if not area and "area" in roles:
        area = area_name(_texts(sheet.cells[roles["area"]])[0])
    return sheet, Labels(roles.get("zone"), roles.get("unit"), roles.get("sign"), area, understood)

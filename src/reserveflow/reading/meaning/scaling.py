"""Finding the unit of each series wherever the file gives it, and converting to MW."""

import logging
import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.problems import listed, quoted
from reserveflow.reading.spelling.units import (
    Unit,
    mentions,
    parse_unit,
    speaks_of_money,
    units_in_name,
)
from reserveflow.reading.time.steps import HOUR

logger = logging.getLogger(__name__)

Said = tuple[tuple[Unit, ...], str]
"""The units that may be meant, and where the file gives them."""


_IN_EUROS = re.compile(r"(?:eur|€)(?!.*kw)|a price per", re.IGNORECASE)


def _in_remarks(sheet: Sheet) -> list[tuple[str, Unit]]:
    """Each unit in the titles and footnotes, with the start of its clause in lower case."""
    found = (mention for line in sheet.remarks.splitlines() for mention in mentions(line))
    return [(re.split("[,;]", before)[-1].lower(), unit) for before, unit in found]


def _meant_for(name: str, remarks: list[tuple[str, Unit]]) -> list[Unit]:
    """Of the units in the remarks, those beside the column's name, else those of its kind."""
    beside = rf"(?<!\w){re.escape(name.lower())}\W*(?:in\W+)?$"
    near = ((clause, unit) for clause, unit in remarks if name.lower() in clause)
    if tied := [unit for clause, unit in near if re.search(beside, clause)]:
        return tied
    money = [unit for _, unit in remarks if unit.kind == "money"]
    others = [unit for _, unit in remarks if unit.kind != "money"]
    return money if speaks_of_money(name) else others or money


def _said(sheet: Sheet, position: int, ours: bool, remarks: list[tuple[str, Unit]]) -> Said:
    name = sheet.header[position]
    if own := sheet.file.own.unit:
        return (parse_unit(own) or Unit(own, "other"),), "the setting `unit`"
    named = [] if ours else units_in_name(name)
    if sheet.units[position] and (in_row := parse_unit(sheet.units[position])):
        named.append(in_row)
    if named:
        return tuple(named), "the header"
    return tuple(_meant_for(name, remarks)), "a title or remark"


def _factor(unit: Unit, lasts: np.ndarray) -> np.ndarray:
    return unit.scale * (HOUR / lasts if unit.kind == "energy" else np.ones(len(lasts)))


def _ask(sheet: Sheet, cause: str) -> InputError:
    return InputError(
        f"{sheet.file.path}: {cause}. Give the values in MW, or name their true unit, as in "
        f"{sheet.file.setting('unit', 'MW')}."
    )


def _agreed(sheet: Sheet, names: list[str], units: Collection[Unit], lasts: np.ndarray) -> Unit:
    """The first unit, if the others give the same numbers."""
    first, *others = units
    for other in others:
        if not np.allclose(_factor(other, lasts), _factor(first, lasts), atol=0):
            cause = f"{listed(names)} may be in {quoted(first.text)} or in {quoted(other.text)}"
            raise _ask(sheet, cause)
    return first


def _row_groups(
    sheet: Sheet, said: Said, column: int | None, rows: pd.Index
) -> list[tuple[np.ndarray, Said]]:
    """The rows that share a unit. A column of units counts, unless the header gives a price."""
    units, source = said
    in_header = units if source == "the header" else ()
    if column is None or sheet.file.own.unit or any(unit.kind == "money" for unit in in_header):
        return [(np.ones(len(rows), bool), said)]
    cells, source = sheet.cells[column].loc[rows], f"the column {quoted(sheet.header[column])}"
    given = {text: unit for text in cells.unique() if (unit := parse_unit(text))}
    if len(given) == 1:  # often in the first row alone
        return [(np.ones(len(rows), bool), ((*given.values(), *in_header), source))]
    groups = {text: (given[text], *in_header) if text in given else () for text in cells.unique()}
    return [((cells == text).to_numpy(), (units, source)) for text, units in groups.items()]


def _conversion(
    sheet: Sheet, names: list[str], unit: Unit, lasts: np.ndarray, as_power: bool
) -> np.ndarray:
    """The factor of each row, with a note of what it does or leaves undone."""
    factor, what = _factor(unit, lasts), listed(names)
    text = f"{unit.text} per step" if unit.kind == "energy" else unit.text
    if as_power and unit.kind == "other":
        raise _ask(sheet, f"{what} is in {quoted(unit.text)}, which cannot be converted")
    if unit.kind == "money" and not re.fullmatch("(?:eur|€)/mwh", unit.text, re.IGNORECASE):
        sheet.notes.append(f"{what} stays in {unit.text}")
    if (factor == 1).all():
        return factor
    if as_power or unit.kind == "share":
        target = "a share" if unit.kind == "share" else "MW"
        sheet.notes.append(f"converted {what} from {text} to {target}")
        return factor
    summed = " of the file, and is not summed" if unit.kind == "energy" else ""
    sheet.notes.append(f"{what} stays in {text}{summed}")
    return np.ones(len(lasts))


def convert(
    sheet: Sheet,
    values: pd.DataFrame,
    positions: Mapping[str, int],
    *,
    lasts: np.ndarray,
    column: int | None,
    names: Collection[str],
    as_power: bool,
) -> tuple[pd.DataFrame, dict[str, Unit]]:
    """The values in MW or as shares, and the unit that each column had, if the file says.

    `column` holds a unit for each row. A header that is one of `names` is a name and no more.
    """
    remarks, ours = _in_remarks(sheet), set(names)
    alike: dict[Said, list[str]] = {}
    for name, position in positions.items():
        said = _said(sheet, position, sheet.header[position] in ours, remarks)
        alike.setdefault(said, []).append(name)
    table = values.to_numpy(copy=True)
    found: dict[str, Unit] = {}
    for said, group in alike.items():
        places = values.columns.get_indexer(group)
        for rows, (units, source) in _row_groups(sheet, said, column, values.index):
            block = np.ix_(rows, places)
            if units:
                unit = _agreed(sheet, group, units, lasts[rows])
                table[block] *= _conversion(sheet, group, unit, lasts[rows], as_power)[:, None]
                found |= dict.fromkeys(group, unit)
                sheet.facts.append(f"Unit: {unit.text}, from {source}")
            elif rows.all():
                sheet.facts.append("Unit: none is given, so the values stay as they are")
            elif len(bare := values.index[rows][np.isfinite(table[block]).any(axis=1)]):
                raise _ask(sheet, f"row {bare[0]} has no unit in {source}")
    return pd.DataFrame(table, values.index, values.columns), found


def refuse_scaled_table(sheet: Sheet, others: Collection[int]) -> None:
    """A table mixes quantities, so a unit in its title or in one of `others` cannot be applied."""
    units = [unit for _, unit in _in_remarks(sheet)]
    for position in others:
        texts = sheet.cells[position].unique()
        given = [parse_unit(text) for text in texts[:20] if text]
        units += [unit for unit in given if unit and all(given) and len(unit.text) > 1]
    own = sheet.file.own.unit
    for unit in [parse_unit(own) or Unit(own, "other")] if own else units:
        if unit.scale != 1 and unit.kind != "share":
            raise _ask(sheet, f"it speaks of {quoted(unit.text)}, but tables are in MW and MWh")
        if unit.kind == "money" and not _IN_EUROS.match(unit.text):
            logger.warning(
                "%s speaks of %s, but its costs are read as EUR, or EUR per MW or MWh. Convert "
                "any that are not.",
                *(sheet.file.path, quoted(unit.text)),
            )

"""Series that a config maps from a file's columns to our regions."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from reserveflow.errors import InputError
from reserveflow.reading.meaning.labels import SeveralAreasError
from reserveflow.reading.problems import listed, quoted
from reserveflow.reading.series import SeriesFile, read_series, side_by_side
from reserveflow.reading.spelling.names import key

logger = logging.getLogger(__name__)


def _mapped(
    path: str | Path, columns: Mapping[str, str], regions: Mapping[str, str], **how: Any
) -> SeriesFile:
    areas = {ours: regions.get(ours, ours) for ours in columns}
    try:
        theirs = list(dict.fromkeys(columns.values()))
        whole = read_series(path, columns=theirs, names=list(areas.values()), **how)
    except SeveralAreasError:
        parts = {
            ours: (read_series(path, columns=[column], area=areas[ours], **how), column)
            for ours, column in columns.items()
        }
        return side_by_side(parts, path)
    if whole.area and (others := [a for a in areas.values() if key(a) != key(whole.area)]):
        note = f"the rows of {quoted(whole.area)} stand for {listed(dict.fromkeys(others))}"
        logger.warning("%s: %s.", path, note)
        whole = replace(whole, notes=(*whole.notes, f"{Path(path).name}: {note}"))
    return side_by_side({ours: (whole, column) for ours, column in columns.items()}, path)


def read_regions(
    path: str | Path,
    *,
    columns: Mapping[str, str] | None,
    names: Sequence[str] = (),
    regions: Mapping[str, str] | None = None,
    **how: Any,
) -> SeriesFile:
    """Power or shares under our names. `how` is passed to `read_series`.

    columns: Our name, and the file's column. Without it, the columns carry our `names`.
    regions: The region of each of our names that is not one itself. In a file with rows for
        several areas, of which the settings choose none, each region gets its own rows.
    """
    if columns:
        series = _mapped(path, columns, regions or {}, **how)
    else:
        series = read_series(path, names=names, **how)
    for name, unit in series.units.items():
        if unit.kind in ("money", "other"):
            raise InputError(
                f"{path}: the column {quoted((columns or {}).get(name, name))} is in "
                f"{quoted(unit.text)}, which is neither power nor a share. Choose another column."
            )
    return series

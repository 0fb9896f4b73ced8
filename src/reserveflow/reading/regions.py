"""Series that a config maps from a file's columns to our regions."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from reserveflow.errors import InputError
from reserveflow.reading.labels import SeveralAreasError
from reserveflow.reading.problems import quoted
from reserveflow.reading.series import SeriesFile, read_series, side_by_side


def _mapped(
    path: str | Path, columns: Mapping[str, str], regions: Mapping[str, str], **how: Any
) -> SeriesFile:
    areas = {ours: regions.get(ours, ours) for ours in columns}
    try:
        theirs = list(dict.fromkeys(columns.values()))
        whole = read_series(path, columns=theirs, names=list(areas.values()), **how)
        parts = {ours: (whole, column) for ours, column in columns.items()}
    except SeveralAreasError:
        parts = {
            ours: (read_series(path, columns=[column], area=areas[ours], **how), column)
            for ours, column in columns.items()
        }
    return side_by_side(parts, path)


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

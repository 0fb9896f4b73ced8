"""Weather and load from a user's files. Only the hours of the weather year are used."""

import csv
import difflib
import logging
import re
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.config.series import LoadFile, WeatherFile
from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.series import cleaning, layouts
from reserveflow.inputs.series.profile import (
    Factors,
    Origin,
    Profile,
    factor_names,
    hours_of,
    interpolate_gaps,
    refuse_gaps,
    regions_of,
    scale_to_mean,
)
from reserveflow.inputs.sources.catalogue import OPSD, sha256_of
from reserveflow.reading import read_regions, with_file_settings
from reserveflow.reading.formats.sheet import read_sheet
from reserveflow.reading.problems import listed
from reserveflow.reading.settings import default_reading, file_settings
from reserveflow.reading.spelling.names import match
from reserveflow.reading.time.climate import year_of

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Context:
    """What the files of a run are read against."""

    year: int
    zones: pd.DataFrame
    downloads: Path
    reading: Reading | None
    as_power: bool = True
    """False for weather, whose output is set against a capacity in the file's own unit."""


def check_names(names: Collection[str], known: Collection[str], *, where: str) -> None:
    """Refuse a name that is not known, and suggest the nearest."""
    for name in names:
        if name not in known:
            nearest = difflib.get_close_matches(name, sorted(known), n=1, cutoff=0)[0]
            raise InputError(
                f"{where}: `{name}` is no series of the built-in systems. Did you mean "
                f"`{nearest}`? Regions are the countries, areas and zones of data/zones.csv."
            )


@contextmanager
def _narrowed(path: Path, wanted: Collection[str]) -> Iterator[Path]:
    """OPSD's own file without the hundreds of columns that we do not need; any other as it is."""
    with path.open(encoding="latin-1", newline="") as file, tempfile.TemporaryDirectory() as folder:
        header = file.readline().strip().split(",")
        keep = [0, *(i for i, name in enumerate(header) if name in wanted)]
        if header[0] != "utc_timestamp" or len(keep) == 1:
            yield path
            return
        file.seek(0)
        narrow = Path(folder, path.name)
        with narrow.open("w", encoding="latin-1", newline="") as cut:
            csv.writer(cut).writerows([r[i] for i in keep if i < len(r)] for r in csv.reader(file))
        yield narrow


def _read(
    path: Path,
    context: Context,
    *,
    columns: Mapping[str, str] | None,
    known: Collection[str] = (),
    start: str | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """The weather year of `columns` (our name: the file's), or of all columns, and notes."""
    hours = hours_of(context.year)
    series = read_regions(
        path,
        columns=columns,
        names=list(known),
        regions={ours: ours.partition(" ")[0] for ours in columns or ()},
        start=start,
        between=(f"{context.year}-01-01", f"{context.year + 1}-01-01"),
        as_power=context.as_power,
        year=context.year,
        options=context.reading,
    )
    table, notes = series.values.reindex(hours), list(series.notes)
    if columns is None:
        check_names(table.columns, known, where=f"{path} (pick its columns with `columns`)")
    # A local year lacks an hour or two of the UTC year.
    if absent := int(table.iloc[:, 0].isna().sum()):
        longest = file_settings(path, context.reading).value("max_gap_hours")
        table = table.apply(interpolate_gaps, longest=longest)
        remedy = f"Supply all of {context.year}, or change `weather.year`."
        refuse_gaps(table.iloc[:, 0], what=str(path), remedy=remedy)
        notes.append(f"{absent} h at the ends of the year take the nearest value")
        logger.warning("%s: %s.", path, notes[-1])
    return table, notes


def _read_layout(
    path: Path, context: Context, *, layout: Mapping[str, str], format: str
) -> tuple[pd.DataFrame, list[str]]:
    """Those columns of a publisher's layout (the file's name: ours) that the file has.

    Its times are UTC, unless the file or its own settings say otherwise.
    """
    with _narrowed(path, layout) as file:
        own = file_settings(path, context.reading).own.model_dump(exclude_none=True)
        general = (context.reading or default_reading()).model_copy(update={"timezone": "UTC"})
        reading = with_file_settings(general, file, **own)
        sheet = read_sheet(file_settings(file, reading), expected=list(layout), series=True)
        present, rows = match(sheet.header, list(layout)), len(sheet.cells)
        del sheet
        if not present:
            raise InputError(
                f"{path} has none of the columns of `format: {format}`, such as "
                f"{', '.join(list(layout)[:2])}. Check the format, or use `format: table`."
            )
        # Only the whole EMHIRES record can be dated by counting its rows.
        whole = format == "emhires" and rows == layouts.EMHIRES_HOURS
        return _read(
            file,
            replace(context, reading=reading),
            columns={layout[name]: name for name in present},
            start=layouts.EMHIRES_START if whole else None,
        )


def _climate_columns(
    entry: WeatherFile | LoadFile, path: Path, context: Context, suffix: str = ""
) -> dict[str, str]:
    """Our name for a file of one zone's climate years, and its column for the weather year."""
    sheet = read_sheet(file_settings(path, context.reading), expected=[], series=True)
    zone = re.search(r"(?im)^\W*(?:pecd |market |bidding )?(?:zone|node)\W+(\w+)", sheet.remarks)
    if not (region := entry.region or layouts.PECD_ZONES.get(zone[1].upper() if zone else "")):
        cause = f"is of the zone {zone[1]}, which is not one of ours" if zone else "names no zone"
        raise InputError(f"{path} {cause}. Add to its entry the `region` that it stands for.")
    check_names([region], regions_of(context.zones), where=f"The `region` of {path}")
    columns = [name for name in sheet.header if year_of(name) == context.year]
    if not columns:
        raise InputError(
            f"{path} has no column for {context.year}, only {listed(sheet.header, 6)}. Change "
            f"`weather.year`, or name a column, as in "
            f"`columns: {{{region}{suffix}: {sheet.header[-1]}}}`."
        )
    return {region + suffix: columns[0]}


def _columns(
    entry: WeatherFile | LoadFile, path: Path, context: Context, suffix: str = ""
) -> dict[str, str] | None:
    if entry.format == "pecd" and not entry.columns:
        return _climate_columns(entry, path, context, suffix)
    return entry.columns or None


def _locate(entry: WeatherFile | LoadFile, downloads: Path) -> tuple[Path, Origin]:
    if not entry.path:
        return downloads / OPSD, Origin.download(OPSD)
    path = Path(entry.path)
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check its `path` in the config.")
    return path, Origin("user", path.name, sha256=sha256_of(path))


def _refuse_outside(table: pd.DataFrame, *, most: float, path: Path, remedy: str) -> None:
    for name, values in table.items():
        if (wrong := (values < 0) | (values > most)).any():
            raise InputError(
                f"{path}: {name} is {values[wrong].iloc[0]:g} at "
                f"{wrong.idxmax():%Y-%m-%d %H:%M} UTC. {remedy}"
            )


def _ninja_capacity(path: Path, context: Context) -> float:
    """The kW that a point file was made for. Country files hold factors, and state none."""
    sheet = read_sheet(file_settings(path, context.reading), expected=["time"], series=True)
    stated = re.search(r'capacity"*: *"*(\d+\.?\d*)', sheet.remarks)
    return float(stated[1]) if stated else 1.0


def _factors_of_generation(generation: pd.DataFrame) -> pd.DataFrame:
    """German MW as factors: without the fleet's growth, and at the country's mean of 2016."""
    means = read_data("mean_factors", index="country").loc["DE"]
    factors = {}
    for name, values in generation.clip(lower=0.0).items():
        carrier = name.rpartition(" ")[2]
        steady = values / cleaning.fleet_size(values, carrier=carrier)
        factors[name] = scale_to_mean(steady, means[carrier], what=name)
    return pd.DataFrame(factors)


def _without_zeros(table: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Publishers write zeros where a region had no plants, which says nothing of its weather."""
    empty = table.columns[(table == 0).all()]
    if len(empty):
        logger.warning("%s: left out %s, for being zero all year.", path, ", ".join(empty))
    return table.drop(columns=empty)


def factors_in_file(entry: WeatherFile, context: Context) -> Factors:
    """The capacity factors that one entry of `weather.files` gives."""
    path, origin = _locate(entry, context.downloads)
    known, context = factor_names(context.zones), replace(context, as_power=False)
    check_names(entry.columns, known, where="weather.files, columns")
    if entry.format == "emhires":
        layout = {theirs: f"{ours} {entry.carrier}" for theirs, ours in layouts.EMHIRES.items()}
        table, notes = _read_layout(path, context, layout=layout, format=entry.format)
        table = _without_zeros(table, path)
    elif entry.format == "opsd":
        table, notes = _read_layout(path, context, layout=layouts.OPSD_WEATHER, format=entry.format)
        table = _factors_of_generation(_without_zeros(table, path))
        notes.append("generation without its growth, scaled to the German mean of 2016")
    else:
        columns = _columns(entry, path, context, f" {entry.carrier}")
        table, notes = _read(path, context, columns=columns, known=known)
        if entry.format == "ninja":
            table /= (capacity := _ninja_capacity(path, context))
            notes += [f"divided by its capacity of {capacity:g} kW"] if capacity != 1 else []
    remedy = "Give capacity factors from 0 to 1, not percent or MW."
    _refuse_outside(table.round(3), most=1.0, path=path, remedy=remedy)
    origin = origin.noting(f"year {context.year}", *notes)
    return {known[name]: Profile(values.clip(0, 1), origin) for name, values in table.items()}


def load_in_file(entry: LoadFile, context: Context) -> dict[str, Profile]:
    """The MW by region that one entry of `load.files` gives."""
    path, origin = _locate(entry, context.downloads)
    known = sorted(regions_of(context.zones))
    check_names(entry.columns, known, where="load.files, columns")
    if entry.format == "opsd":
        table, notes = _read_layout(path, context, layout=layouts.OPSD_LOAD, format=entry.format)
    else:
        table, notes = _read(path, context, columns=_columns(entry, path, context), known=known)
    _refuse_outside(table, most=float("inf"), path=path, remedy="Load cannot be negative.")
    origin = origin.noting(f"year {context.year}", "scaled to the scenario's demand", *notes)
    return {name: Profile(values, origin) for name, values in table.items()}

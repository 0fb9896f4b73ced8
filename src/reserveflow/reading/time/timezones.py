"""From the times as written to UTC, through the days on which the clocks change."""

import datetime as dt
import zoneinfo

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.formats.sheet import Sheet
from reserveflow.reading.problems import first_few, listed, quoted
from reserveflow.reading.spelling.names import bracketed
from reserveflow.reading.time import zonenames
from reserveflow.reading.time.periods import is_british, is_change_day
from reserveflow.reading.time.timecolumns import smard_decimal
from reserveflow.reading.time.walltimes import WallTimes

HOUR = pd.Timedelta(hours=1)


def _clock_change(times: pd.Series) -> str | None:
    """Where filled rows skip or repeat an hour in a night when Europe changes its clocks."""
    autumn, spring = (is_change_day(times, month) & (times.dt.hour <= 4) for month in (10, 3))
    if (doubled := times.duplicated()).any() and autumn[doubled].all():
        return f"row {doubled.idxmax()}: {times[doubled].iloc[0]:%Y-%m-%d %H:%M} occurs twice"
    steps = times.sort_values().diff().reindex(times.index)
    step = steps[steps > pd.Timedelta(0)].min()
    skipped = spring & (times.dt.hour >= 2) & (steps == step + HOUR)
    if step <= HOUR and (skipped := skipped & (times.dt.minute == 0)).any():
        time = times[skipped].iloc[0]
        return f"row {skipped.idxmax()}: the hour before {time:%Y-%m-%d %H:%M} is missing"
    return None


def _offsets(times: pd.Series, zone: dt.tzinfo) -> pd.Series:
    """Minutes ahead of UTC. A doubled hour is summer time first; a skipped one gives NaN."""
    first = ~times.duplicated().to_numpy()
    local = times.dt.tz_localize(zone, ambiguous=first, nonexistent="NaT")
    return (times - local.dt.tz_convert(None)).dt.total_seconds() / 60


def _ask(sheet: Sheet, cause: str, zone: str = "Europe/Oslo") -> InputError:
    return InputError(
        f"{sheet.file.path}, {cause}. Name the time zone of the file, as in "
        f"{sheet.file.setting('timezone', zone)}, or UTC, or UTC+1 for that all year."
    )


def _statement(sheet: Sheet, wall: WallTimes) -> tuple[list[str], str]:
    """What the file says of its zone, and where: in the rows or the header, or else in remarks."""
    label = " ".join([*wall.headers, *wall.zones])
    if zonenames.names_a_zone(label):
        return [label], "the rows" if wall.zones else "the header"
    if label.strip() and zonenames.speaks_of_local_time(label, ""):
        return zonenames.zone_remarks(sheet.remarks, wall.headers, local=True), "a remark"
    in_names = (part for name in sheet.header for part in bracketed(name))
    remarks = "\n".join([sheet.remarks, *filter(zonenames.is_zone, in_names)])
    return zonenames.zone_remarks(remarks, wall.headers), "a title or remark"


def _stated(sheet: Sheet, wall: WallTimes, times: pd.Series) -> tuple[dt.tzinfo, str] | None:
    """The zone that the file gives, and where. One that is not understood stops the read."""
    clauses, source = _statement(sheet, wall)
    label, row = " ".join(clauses), f"row {times.index[0]}"
    if source.endswith("remark") and zonenames.contradict(clauses):
        raise _ask(sheet, f"{row}: the file speaks of several time zones, in {listed(clauses)}")
    if unknown := zonenames.unknown_zone(label):
        raise _ask(sheet, f"{row}: {quoted(unknown)} in {source} is not a known time zone")
    name = sheet.file.general.timezone
    general, change = zoneinfo.ZoneInfo(name) if name else None, _change(wall, times)
    if stated := zonenames.stated_zone(label):
        if isinstance(stated, dt.timezone):
            if change and (stated != dt.UTC or "twice" in change):
                raise _ask(sheet, f"{change}, as in local time, but {source} says {stated}")
            if general and stated != dt.UTC and _is_winter_time(stated, general, times):
                raise _ask(sheet, f"{row}: {source} says {stated}, the config {general}")
        return stated, source
    if (name := zonenames.winter_zone(label)) and not smard_decimal(sheet):
        zone = zoneinfo.ZoneInfo(name)
        agreed = general is not None and _same(zone, general, times)
        if change or agreed or _same(zone, _winter_time(zone), times):
            return zone, source
        raise _ask(sheet, f"{row}: {quoted(label)} does not say if summer time applies", name)
    return None


def _same(zone: dt.tzinfo, other: dt.tzinfo, times: pd.Series) -> bool:
    return _offsets(times, zone).equals(_offsets(times, other))


def _winter_time(zone: dt.tzinfo) -> dt.timezone:
    return dt.timezone(zone.utcoffset(dt.datetime(2020, 1, 1)) or dt.timedelta())


def _is_winter_time(stated: dt.timezone, general: dt.tzinfo, times: pd.Series) -> bool:
    """Whether `UTC+1` may be a loose name for the configured zone, with its summer time."""
    return stated == _winter_time(general) and not _same(stated, general, times)


def _change(wall: WallTimes, times: pd.Series) -> str | None:
    return _clock_change(times) if wall.elapsed is None else None


def _assumed(sheet: Sheet, wall: WallTimes, times: pd.Series) -> tuple[dt.tzinfo, str]:
    """The zone of a file that names none."""
    row = f"row {times.index[0]}"
    if smard_decimal(sheet):
        sheet.notes.append("read as a SMARD export, in German local time")
        return zoneinfo.ZoneInfo(zonenames.CENTRAL), "SMARD's layout"
    if wall.elapsed is not None and is_british(sheet):
        sheet.notes.append("read as British settlement periods, in British local time")
        return zoneinfo.ZoneInfo(zonenames.BRITISH), "the layout of Elexon and NESO"
    if general := sheet.file.general.timezone:
        return zoneinfo.ZoneInfo(general), "the general setting `timezone`"
    if sheet.usual_zone:
        publisher, name = sheet.usual_zone
        sheet.notes.append(f"read as an export of {publisher}, in the local time of {name}")
        return zoneinfo.ZoneInfo(name), f"the layout of {publisher}"
    if wall.elapsed is not None:
        raise _ask(sheet, f"{row}: the periods are counted from midnight, in no named zone")
    if change := _clock_change(times):
        raise _ask(sheet, f"{change}, as in local time when the clocks change")
    if zonenames.speaks_of_local_time(" ".join(wall.headers), sheet.remarks):
        raise _ask(sheet, f"{row}: the times have no offset, and the file speaks of local time")
    if wall.offsets.notna().any():
        raise _ask(sheet, f"{row}: this time has no offset, though others have")
    sheet.notes.append(
        "the times name no zone, and were read as UTC; if they are not, set `timezone`"
    )
    return dt.UTC, "an assumption, since the file names no zone"


def _find_zone(sheet: Sheet, wall: WallTimes, times: pd.Series) -> tuple[dt.tzinfo, str]:
    """The zone of `times`, which have values and no offset, and where it is from."""
    if not (own := sheet.file.own.timezone):
        return _stated(sheet, wall, times) or _assumed(sheet, wall, times)
    zone = zoneinfo.ZoneInfo(own)
    clauses, source = _statement(sheet, wall)
    stated = zonenames.stated_zone(" ".join(clauses))
    if stated and not _same(stated, zone, times):
        sheet.notes.append(f"read in {own}, as set for this file, and not in {stated} of {source}")
    return zone, "the file's own setting `timezone`"


def _check_periods(sheet: Sheet, wall: WallTimes, starts: pd.Series, zone: dt.tzinfo) -> None:
    """A day of 46 or 50 half-hours must be one on which `zone` changes its clocks."""
    following = wall.times + pd.Timedelta(days=1)
    midnight = following - pd.to_timedelta(_offsets(following, zone), unit="min")
    if (late := starts >= midnight).any():
        row = late.idxmax()
        cause = f"row {row}: {wall.times[row]:%Y-%m-%d} has no such period in {zone}"
        raise _ask(sheet, cause, zonenames.BRITISH)
    left = (midnight - starts).groupby(wall.times).transform("min")
    spring = is_change_day(wall.times, month=3) & (wall.times < wall.times.max())
    if (short := spring & (left == starts.sort_values().diff().min() + HOUR)).any():
        row = short.idxmax()
        cause = f"row {row}: {wall.times[row]:%Y-%m-%d} lacks an hour that it has in {zone}"
        raise _ask(sheet, cause, zonenames.BRITISH)


def to_utc(sheet: Sheet, wall: WallTimes, filled: pd.Series) -> pd.Series:
    """The UTC time of each row. `filled` says which rows have any value.

    Rows in the hour that the clocks skip are left out.
    """
    offsets, zone = wall.offsets, None
    if len(naive := wall.times[offsets.isna()]):
        has_values = filled[naive.index]
        zone, source = _find_zone(sheet, wall, naive[has_values] if has_values.any() else naive)
        sheet.facts.append(f"Time zone: {zone}, from {source}")
        offsets = offsets.fillna(_offsets(wall.times, zone))
        if len(rows := offsets.index[offsets.isna() & filled]):
            cause = f"{wall.times[rows[0]]:%Y-%m-%d %H:%M} does not exist in {zone}"
            if not sheet.file.own.timezone:
                raise _ask(sheet, f"row {rows[0]}: {cause}, but has values", str(zone))
            sheet.notes.append(f"left out rows {first_few(rows)}, as {cause}")
    else:
        sheet.facts.append("Time zone: given in each row")
    offsets = offsets.dropna()
    starts = wall.times[offsets.index] - offsets.to_numpy().astype(np.int64).astype("m8[m]")
    if wall.elapsed is not None:
        starts += wall.elapsed[starts.index]
        if zone:
            _check_periods(sheet, wall, starts.reindex(wall.times.index), zone)
    return starts

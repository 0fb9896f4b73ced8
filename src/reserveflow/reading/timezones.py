"""From the times as written to UTC, through the days on which the clocks change."""

import datetime as dt
import re
import zoneinfo
from contextlib import suppress

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading.problems import first_few, quoted
from reserveflow.reading.sheet import Sheet
from reserveflow.reading.stamps import offset_minutes
from reserveflow.reading.timecolumns import WallTimes, smard_decimal

HOUR = pd.Timedelta(hours=1)
CENTRAL = "Europe/Berlin"
_WITH_SUMMER = {"CEST|MESZ": CENTRAL, "EEST": "Europe/Helsinki", "WET/WEST|BST": "Europe/London"}
_WINTER_ONLY = {"CET|MEZ": CENTRAL, "EET": "Europe/Helsinki"}
_LOCAL_WORDS = "|".join([*_WITH_SUMMER, *_WINTER_ONLY, "local time"])


def _mentions(text: str, words: str) -> bool:
    return bool(re.search(rf"(?<![a-z])(?:{words})(?![a-z])", text, re.IGNORECASE))


def _clock_change(times: pd.Series) -> str | None:
    """Where filled rows skip or repeat an hour in a night when Europe changes its clocks."""
    night = (times.dt.day_of_week == 6) & (times.dt.day >= 25) & (times.dt.hour <= 4)
    if (doubled := night & (times.dt.month == 10) & times.duplicated()).any():
        return f"row {doubled.idxmax()}: {times[doubled].iloc[0]:%Y-%m-%d %H:%M} occurs twice"
    steps = times.sort_values().diff().reindex(times.index)
    step = steps[steps > pd.Timedelta(0)].min()
    skipped = night & (times.dt.month == 3) & (times.dt.hour >= 2) & (steps == step + HOUR)
    if step <= HOUR and (skipped := skipped & (times.dt.minute == 0)).any():
        time = times[skipped].iloc[0]
        return f"row {skipped.idxmax()}: the hour before {time:%Y-%m-%d %H:%M} is missing"
    return None


def _offsets(times: pd.Series, zone: dt.tzinfo) -> pd.Series:
    """Minutes ahead of UTC. A doubled hour is summer time first; a skipped one gives NaN."""
    first = ~times.duplicated().to_numpy()
    local = times.dt.tz_localize(zone, ambiguous=first, nonexistent="NaT")
    return (times - local.dt.tz_convert(None)).dt.total_seconds() / 60


def _stated_zone(label: str) -> dt.tzinfo | None:
    """The zone that a header names beyond doubt."""
    for name in re.findall(r"[A-Z][a-z]+/[\w+-]+", label):
        with suppress(zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            return zoneinfo.ZoneInfo(name)
    for words, name in _WITH_SUMMER.items():
        if _mentions(label, words):
            return zoneinfo.ZoneInfo(name)
    if _mentions(label, "|".join(_WINTER_ONLY)):
        return None
    if fixed := re.search(r"(?:UTC|GMT) ?([+-][01]?\d(?::?[0-5]\d)?)", label, re.IGNORECASE):
        return dt.timezone(dt.timedelta(minutes=offset_minutes(fixed[1])))
    return dt.UTC if _mentions(label, "UTC|GMT") or "UTC" in label else None


def _ask(sheet: Sheet, cause: str, zone: str = "Europe/Oslo") -> InputError:
    return InputError(
        f"{sheet.file.path}, {cause}. Name the time zone of the file, as in "
        f"{sheet.file.setting('timezone', zone)}, or UTC, or Etc/GMT-1 for UTC+1 all year."
    )


def _find_zone(sheet: Sheet, wall: WallTimes, times: pd.Series) -> tuple[dt.tzinfo, list[str]]:
    """The zone of `times`, which have values and no offset, and a note if it is assumed."""
    file, row = sheet.file, f"row {times.index[0]}"
    if file.own.timezone:
        return zoneinfo.ZoneInfo(file.own.timezone), []
    general = zoneinfo.ZoneInfo(file.general.timezone) if file.general.timezone else None
    above = re.search(r"\btime(?:s| ?zone)?(?: in| are|:|,| ) ?([\w/+-]+)", sheet.preamble, re.I)
    label = (
        f"{wall.label} {above[1]}" if above and "local" not in wall.label.lower() else wall.label
    )
    change = _clock_change(times)
    if stated := _stated_zone(wall.label) or _stated_zone(label):
        if isinstance(stated, dt.timezone):
            if change and (stated != dt.UTC or "twice" in change):
                raise _ask(sheet, f"{change}, as in local time, but the header says {stated}")
            configured = general if general and stated != dt.UTC else stated
            if not _offsets(times, configured).equals(_offsets(times, stated)):
                raise _ask(sheet, f"{row}: the header says {stated}, the config {general}")
        return stated, []
    if smard_decimal(sheet):
        return zoneinfo.ZoneInfo(CENTRAL), ["read as a SMARD export, in German local time"]
    for words, name in _WINTER_ONLY.items():
        if _mentions(label, words):
            zone = zoneinfo.ZoneInfo(name)
            offsets = _offsets(times, zone)
            winter = zone.utcoffset(dt.datetime(2020, 1, 1)) or dt.timedelta()
            agreed = general is not None and offsets.equals(_offsets(times, general))
            if change or agreed or (offsets == winter.total_seconds() / 60).all():
                return zone, []
            raise _ask(sheet, f"{row}: {quoted(label)} does not say if summer time applies", name)
    if general:
        return general, []
    if change:
        raise _ask(sheet, f"{change}, as in local time when the clocks change")
    if "local" in label.lower() or _mentions(sheet.preamble, _LOCAL_WORDS):
        raise _ask(sheet, f"{row}: the times have no offset, and the file speaks of local time")
    if wall.offsets.notna().any():
        raise _ask(sheet, f"{row}: this time has no offset, though others have")
    return dt.UTC, [] if wall.iso else ["the times name no zone, and were read as UTC"]


def to_utc(sheet: Sheet, wall: WallTimes, filled: pd.Series) -> tuple[pd.Series, list[str]]:
    """The UTC time of each row, and notes. `filled` says which rows have any value.

    Rows in the hour that the clocks skip are left out.
    """
    offsets = wall.offsets
    notes: list[str] = []
    if len(naive := wall.times[offsets.isna()]):
        has_values = filled[naive.index]
        zone, notes = _find_zone(sheet, wall, naive[has_values] if has_values.any() else naive)
        offsets = offsets.fillna(_offsets(naive, zone))
        if len(rows := offsets.index[offsets.isna() & filled]):
            cause = f"{wall.times[rows[0]]:%Y-%m-%d %H:%M} does not exist in {zone}"
            if not sheet.file.own.timezone:
                raise _ask(sheet, f"row {rows[0]}: {cause}, but has values", str(zone))
            notes.append(f"left out rows {first_few(rows)}, as {cause}")
    offsets = offsets.dropna()
    shift = offsets.to_numpy().astype(np.int64).astype("timedelta64[m]")
    return wall.times[offsets.index] - shift, notes

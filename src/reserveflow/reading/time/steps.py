"""From values at any times to a regular series without gaps."""

import numpy as np
import pandas as pd

from reserveflow.errors import InputError
from reserveflow.reading import limits
from reserveflow.reading.problems import InputProblems, listed
from reserveflow.reading.settings import FileSettings

HOUR = 3600
DAY = 24 * HOUR
_STEADY = 3
"""A longer distance between rows is a new step, not a gap, once it repeats this often."""


def _time(seconds: int) -> str:
    return f"{pd.Timestamp(seconds, unit='s'):%Y-%m-%d %H:%M} UTC"


def span(seconds: float) -> str:
    """A duration in words."""
    for size, unit in ((2 * DAY, "days"), (HOUR, "h"), (60, "min")):
        if seconds >= size:
            return f"{seconds / min(size, DAY):.4g} {unit}"
    return f"{seconds:g} s"


def durations(starts: np.ndarray) -> np.ndarray:
    """How many seconds the value of each row lasts, from distinct starts in rising order.

    Up to an hour the step may change within a file, as when a market moves to quarter-hours.
    Longer steps, of up to a month, may vary a little, as local days and months do.
    """
    distance = pd.Series(np.diff(starts))
    if distance.empty:
        return np.full(len(starts), HOUR)
    if distance.min() > HOUR:
        usual = distance.mode().min()
        if usual >= DAY - HOUR:
            usual = min(round(usual / DAY), 31) * DAY
        steps = distance.where(distance <= 1.25 * usual, usual)
        if usual >= 28 * DAY:
            last = pd.Timestamp(starts[-1] + DAY, unit="s")
            usual = last.days_in_month * DAY
        return np.append(steps, usual)
    run = distance.groupby((distance != distance.shift()).cumsum()).transform("size")
    is_step = (distance == distance.min()) | ((run >= _STEADY) & (distance <= HOUR))
    steps = np.minimum(distance.where(is_step).ffill().bfill(), distance).astype(int)
    return np.append(steps, steps.iloc[-1])


def _gap_remedy(file: FileSettings, seconds: float) -> str:
    hours = int(np.ceil(seconds / HOUR))
    return (
        f"Gaps of up to {file.value('max_gap_hours'):g} h are filled. Supply the values, or allow "
        f"it with {file.setting('max_gap_hours', hours)}."
    )


def _check_rows(starts: np.ndarray, lasts: np.ndarray, rows: pd.Index, file: FileSettings) -> None:
    absent = np.diff(starts) - lasts[:-1]
    if (uneven := (absent % lasts[:-1] != 0) & (lasts[:-1] <= HOUR)).any():
        at = uneven.argmax()
        raise InputError(
            f"{file.at(rows[at + 1])}: {_time(starts[at + 1])} comes "
            f"{span(starts[at + 1] - starts[at])} after the time before it, which does not fit "
            "the other steps. Use regular steps."
        )
    if (long := absent > file.value("max_gap_hours") * HOUR).any():
        at = long.argmax()
        others = f" ({long.sum()} such gaps in all)" if long.sum() > 1 else ""
        raise InputError(
            f"{file.at(rows[at + 1])}: the rows for {span(absent[at])} from "
            f"{_time(starts[at] + lasts[at])} are missing{others}. "
            + _gap_remedy(file, absent.max())
        )


def _check_size(length: int, width: int, file: FileSettings) -> None:
    if length * width > limits.MAX_CELLS:
        raise InputError(
            f"{file.path} spans {length:,} steps of {width} series, over the limit of "
            f"{limits.MAX_CELLS:,} values. Check its first and last time, or cut it down."
        )


def _fill(
    grid: np.ndarray, names: pd.Index, rows: np.ndarray, origin: int, step: int, file: FileSettings
) -> list[str]:
    """Fill short gaps in place: on a straight line, or with the nearest value at an end."""
    limit = file.value("max_gap_hours") * HOUR
    filled: dict[str, list[str]] = {}
    refused: dict[tuple[int, int], list[str]] = {}
    for column in np.flatnonzero(np.isnan(grid).any(axis=0)):
        empty = np.isnan(grid[:, column])
        edges = np.flatnonzero(np.diff(empty, prepend=False, append=False))
        begins, lengths = edges[::2], (edges[1::2] - edges[::2]) * step
        longest = lengths.argmax()
        if empty.all() or lengths[longest] > limit:
            refused.setdefault((begins[longest], lengths[longest]), []).append(names[column])
            continue
        known = np.flatnonzero(~empty)
        grid[empty, column] = np.interp(np.flatnonzero(empty), known, grid[known, column])
        gaps = "1 gap" if len(begins) == 1 else f"{len(begins)} gaps"
        note = f"filled {gaps} of {span(lengths.sum())} in all, from "
        filled.setdefault(note + _time(origin + begins[0] * step), []).append(names[column])
    if refused:
        problems = [
            f"{file.at(rows[begin])}: no value in {listed(columns)} for {span(length)} from "
            f"{_time(origin + begin * step)}. "
            + ("Supply the values." if length == len(grid) * step else _gap_remedy(file, length))
            for (begin, length), columns in refused.items()
        ]
        raise InputProblems(problems, f"{file.path} has")
    return [f"{note}, in {listed(columns)}" for note, columns in filled.items()]


def _resample(
    grid: np.ndarray, origin: int, own: int, step: int, file: FileSettings
) -> tuple[np.ndarray, int, list[str]]:
    """Means over time for each whole step. A step that is covered in part is left out."""
    fine = int(np.gcd.reduce([own, step, origin]))
    _check_size(len(grid) * own // fine, grid.shape[1], file)
    grid = np.repeat(grid, own // fine, axis=0)
    size, skip = step // fine, -origin % step // fine
    count = max(0, len(grid) - skip) // size
    if not count:
        raise InputError(f"{file.path} covers no whole step of {span(step)}. Extend the series.")
    blocks = grid[skip : skip + count * size].reshape(count, size, -1)
    means = blocks[:, 0] + (blocks - blocks[:, :1]).mean(axis=1)  # exact where nothing varies
    cut = (len(grid) - count * size) * fine
    notes = [f"left out {span(cut)} at the ends, short of a whole step"] if cut else []
    return means, origin + skip * fine, notes


def regular(
    values: pd.DataFrame,
    starts: np.ndarray,
    lasts: np.ndarray,
    step: int | None,
    file: FileSettings,
) -> tuple[pd.DataFrame, list[str]]:
    """Put rows that start at `starts` and last for `lasts` seconds on steps of `step` seconds."""
    _check_rows(starts, lasts, values.index, file)
    origin = int(starts[0])
    own = int(np.gcd.reduce(np.concatenate([starts - origin, lasts])))
    length = int(starts[-1] + lasts[-1] - origin) // own
    _check_size(length, values.shape[1], file)
    moments = origin + own * np.arange(length)
    source = np.searchsorted(starts, moments, side="right") - 1
    grid = values.to_numpy()[source]
    grid[moments >= (starts + lasts)[source]] = np.nan
    notes = _fill(grid, values.columns, values.index.to_numpy()[source], origin, own, file)
    if lasts.max() <= HOUR and (changed := lasts != lasts[0]).any():
        at = changed.argmax()
        change = f"from {span(lasts[0])} to {span(lasts[at])} in row {values.index[at]}"
        notes.append(f"the step changes {change}")
    if step is not None and lasts.min() > max(step, HOUR):
        notes.append(f"each value was held for its step of about {span(np.median(lasts))}")
    if step is not None and (step != own or origin % step):
        grid, origin, cut = _resample(grid, origin, own, step, file)
        notes += cut
    every = pd.Timedelta(seconds=step or own)
    index = pd.date_range(
        pd.Timestamp(origin, unit="s"), periods=len(grid), freq=every, unit="us", name="time"
    )
    return pd.DataFrame(grid, index=index, columns=values.columns), notes

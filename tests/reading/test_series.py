import datetime as dt
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

from reserveflow.errors import InputError
from reserveflow.reading import read_series, with_file_settings

SPRING, AUTUMN = "2030-03-30 20:00", "2030-10-26 20:00"


def hours(start="2030-01-13", count=30, step="h"):
    return pd.date_range(start, periods=count, freq=step)


def local(times, zone="Europe/Oslo"):
    return times.tz_localize("UTC").tz_convert(zone)


def text(stamps, header="time,A", values=None):
    values = range(len(stamps)) if values is None else values
    return header + "\n" + "".join(f"{s},{v}\n" for s, v in zip(stamps, values, strict=True))


def assert_counts(series, times):
    """The one column counts 0, 1, 2, ... over `times`."""
    assert series.values.index.equals(times)
    assert series.values.index.name == "time"
    assert series.values.to_numpy().tolist() == [[i] for i in range(len(times))]


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("time", "%Y-%m-%dT%H:%MZ"),
        ("", "%Y-%m-%d %H:%M:%S"),
        ("Time ", "%Y-%m-%dT%H:%M:%S.000+00:00"),
        ("when", "%Y/%m/%d %H:%M UTC"),
        ("time", "%Y%m%dT%H%M"),
        ("time", "%d.%m.%Y %H:%M"),
        ("time", "%d/%m/%Y %H:%M"),
        ("time", "%m/%d/%y %I:%M %p"),
        ("time", "%d-%b-%Y %H:%M"),
        ("time", '"%a, %B %d, %Y %H:%M"'),
        ("Date,Time", "%d.%m.%Y,%H:%M"),
        ("Dato,Tid", "%d.%m.%Y,%H.%M"),
        ("2024-01-01\nTime,12:00\nDate,2024-01-01\n\nwhen,note", "%Y-%m-%d %H:%M,"),
        ("Date,Hour", "%Y%m%d,%H"),
        ("Year,Month,Day,Hour", "%Y,%m,%d,%H"),
        ("Date,Year,Month,Day,Hour", "%d/%m/%Y,%Y,%m,%d,%H"),
    ],
)
def test_spellings_of_time(save, header, spelling):
    assert_counts(read_series(save(text(hours().strftime(spelling), f"{header},A"))), hours())


@pytest.mark.parametrize("zone", ["Europe/Oslo", "Asia/Kolkata", "America/New_York"])
def test_offsets_win_over_settings(save, options, zone):
    stamps = [time.isoformat() for time in local(hours(AUTUMN), zone)]
    series = read_series(save(text(stamps)), options=options({"timezone": "Europe/London"}))
    assert_counts(series, hours(AUTUMN))


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
@pytest.mark.parametrize("step", ["h", "15min"])
def test_local_time_needs_its_zone(save, options, start, step):
    times = hours(start, 40, step)
    stamps = local(times).strftime("%Y-%m-%d %H:%M")
    path = save(text(stamps))
    with pytest.raises(InputError, match=r"data.csv, row \d+: .*local time.*timezone"):
        read_series(path)
    oslo = options(timezone="Europe/Oslo")
    assert_counts(read_series(path, step=None, options=oslo), times)
    newest_first = save(text(stamps[::-1], values=range(39, -1, -1)))
    assert_counts(read_series(newest_first, step=None, options=oslo), times)
    for header in ("Time (CET/CEST),A", "Time (CET),A", "time [Europe/Oslo],A"):
        assert_counts(read_series(save(text(stamps, header)), step=None), times)


def test_zones_that_a_header_or_title_leaves_open(save, options):
    summer = hours("2030-07-01")
    for header in ("time (CET),A", "local_time,A", "All hours are CET\ntime,A"):
        with pytest.raises(InputError, match="timezone"):
            read_series(save(text(summer, header)))
    fixed = save(text(summer, "time UTC+1,A"))
    assert_counts(read_series(fixed), summer - pd.Timedelta(hours=1))
    with pytest.raises(InputError, match=r"the header says UTC\+01:00, the config Europe/Oslo"):
        read_series(fixed, options=options(timezone="Europe/Oslo"))
    own = options({"timezone": "Europe/Oslo"})
    assert_counts(read_series(fixed, options=own), summer - pd.Timedelta(hours=2))


@pytest.mark.parametrize("name", ["west", "CET", "Europe/Oslo"])
def test_the_name_of_a_series_is_no_time_zone(save, name):
    summer = hours("2030-07-01")
    assert_counts(read_series(save(text(summer, f"time,{name}"))), summer)


def test_values_in_the_skipped_hour(save, options):
    path = save(text(hours(SPRING)))
    with pytest.raises(InputError, match="row 8: 2030-03-31 02:00 does not exist"):
        read_series(path, options=options(timezone="Europe/Oslo"))
    series = read_series(path, options=options({"timezone": "Europe/Oslo"}))
    assert series.values["A"].tolist() == [*range(6), *range(7, 30)]
    assert "left out rows 8" in series.notes[0]


def test_day_or_month_first(save, options):
    path = save(text(hours("2030-01-07", 24).strftime("%d/%m/%Y %H:%M")))
    with pytest.raises(InputError, match=r"row 2: .* 7 January or 1 July.*day_first"):
        read_series(path)
    assert_counts(read_series(path, options=options(day_first=True)), hours("2030-01-07", 24))
    assert_counts(read_series(path, options=options(day_first=False)), hours("2030-07-01", 24))
    two_days = hours("2030-01-07", 48)
    for spelling in ("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"):
        assert_counts(read_series(save(text(two_days.strftime(spelling)))), two_days)


@pytest.mark.parametrize("start", [SPRING, AUTUMN])
def test_entsoe_export(save, start):
    times = hours(start)
    periods = [
        f'"{t:%d.%m.%Y %H:%M} - {t + dt.timedelta(hours=1):%d.%m.%Y %H:%M}","BZN|FI","n/e"'
        for t in local(times).tz_localize(None)
    ]
    lines = text(periods, '"Time (CET/CEST)","Area","Forecast","Actual"').splitlines()
    if start == SPRING:
        lines.insert(6, '"31.03.2030 02:00 - 31.03.2030 03:00","","",""')
    series = read_series(save("\n".join(lines)))
    assert_counts(series, times)
    assert series.notes == ("data.csv: left out 'Area', 'Forecast', for lack of numbers",)


@pytest.mark.parametrize(
    ("header", "spelling"),
    [("Datum von;Datum bis", "%d.%m.%Y %H:%M;%d.%m.%Y %H:59"), ("Datum;Anfang", "%d.%m.%Y;%H:%M")],
)
def test_smard_export_in_mwh_per_quarter_hour(save, header, spelling):
    stamps = local(hours("2030-07-01", 8, "15min")).strftime(spelling)
    path = save(f"{header};Last [MWh]\n" + "".join(f"{s};9.500\n" for s in stamps))
    power = read_series(path, columns=["last"], as_power=True).values
    assert power["last"].to_dict() == dict.fromkeys(hours("2030-07-01", 2), 38000)
    assert "stays in MWh per step" in read_series(path).notes[-1]


def test_ninja_export_is_read_by_its_utc_column(save, options):
    title = '# Units: time in UTC, local_time in Europe/Oslo\n# {"units": {"a": "b", "c": "d"}}\n'
    stamps = [f"{t},{t + dt.timedelta(hours=1)}" for t in hours()]
    path = save(text(stamps, title + "time,local_time,electricity"))
    assert_counts(read_series(path, options=options(timezone="Europe/Oslo")), hours())


@pytest.mark.parametrize("spelling", ["{:%Y-%m-%d,%H} - {:%H}", "{:%Y-%m-%d %H:%M}-{:%H:%M},"])
def test_periods_of_hours(save, spelling):
    stamps = [spelling.format(t, t + dt.timedelta(hours=1)) for t in hours()]
    assert_counts(read_series(save(text(stamps, ",Hours,A"))), hours())


def test_hours_from_1_to_24_mark_ends(save):
    stamps = [f"{t:%Y,%m,%d},{t.hour + 1}" for t in hours()]
    assert_counts(read_series(save(text(stamps, "Year,Month,Day,Hour,A"))), hours())


def test_whitespace_and_no_header(save):
    assert_counts(read_series(save(text(hours()).replace(",", "  "))), hours())
    assert_counts(read_series(save(text(hours(), header=""))), hours())


def test_a_file_without_times(save):
    path = save("Time_step NO1 SW1\n" + "".join(f" {i + 1}  {i} \t1.234\n" for i in range(30)))
    assert_counts(read_series(path, columns=["NO1"], start="1986-01-01"), hours("1986-01-01"))
    assert list(read_series(path, start="1986-01-01").values) == ["NO1", "SW1"]
    with pytest.raises(InputError, match="found no time"):
        read_series(path)
    with pytest.raises(InputError, match=r"row 3: .* empty row"):
        read_series(save("A\n1\n\n2\n"), start="1986-01-01")


def test_workbook_with_drifting_times(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Time", "A"])
    for i, time in enumerate(hours()):
        book.active.append([time.to_pydatetime() - dt.timedelta(milliseconds=5 * i), i])
    book.active.append(["Total", 435])
    book.save(tmp_path / "data.xlsx")
    assert_counts(read_series(tmp_path / "data.xlsx"), hours())


def test_leap_day(save):
    times = hours("2028-02-28", 72)
    assert_counts(read_series(save(text(times))), times)
    with pytest.raises(InputError, match="the rows for 24 h from 2028-02-29 00:00 UTC are missing"):
        read_series(save(text(times[times.day != 29])))


def test_finer_steps_are_averaged_and_coarser_ones_held(save):
    def read(times, step="1h"):
        return read_series(save(text(times)), step=step).values["A"].tolist()

    assert read(hours(count=8, step="15min")) == [1.5, 5.5]
    assert read(hours("2030-01-13 00:30", 4, "30min")) == [1.5]
    assert read(hours("2030-01-13 00:30", 3)) == [0.5, 1.5]
    assert read(hours(count=2), "30min") == [0, 0, 1, 1]
    assert read(hours(count=2, step="D")) == [0] * 24 + [1] * 24
    assert read(hours("2030-01-01", 2, "MS")) == [0] * 744 + [1] * 672
    assert read(hours(count=4).append(hours("2030-01-13 04:00", 4, "15min"))) == [0, 1, 2, 3, 5.5]


def test_local_days_vary_in_length_and_steps_end_at_a_month(save):
    days = read_series(save(text(hours("2030-03-30", 3, "D"), "time (CET/CEST),A"))).values
    assert days["A"].tolist() == [0] * 24 + [1] * 23 + [2] * 24
    with pytest.raises(InputError, match="are missing"):
        read_series(save(text(["2030-01-01 00:00", "2030-03-01 01:00"])))


def test_short_gaps_are_filled_and_reported(save, caplog):
    values = ["-", 10, "n/e", "", "N/A", 50, 60, 70, 80]
    content = text(hours(count=9), values=values).replace("2030-01-13 07:00:00,70\n", "")
    series = read_series(save(content))
    assert series.values["A"].tolist() == [10, 10, 20, 30, 40, 50, 60, 70, 80]
    note = "data.csv: filled 3 gaps of 5 h in all, from 2030-01-13 00:00 UTC, in 'A'"
    assert series.notes[1:] == (note,)
    assert note in caplog.text


def test_long_gaps_are_refused_unless_allowed_or_not_needed(save, options):
    path = save(text(hours(count=7), "time,A", [0, "", "", "", "", 5, 6]))
    with pytest.raises(InputError, match=r"row 3: no value in 'A' for 4 h .*max_gap_hours: 4"):
        read_series(path)
    assert_counts(read_series(path, options=options(max_gap_hours=4)), hours(count=7))
    late = read_series(path, between=("2030-01-13 05:00", "2030-01-14"))
    assert late.values["A"].tolist() == [5, 6]


def test_the_empty_future_of_an_export_is_left_out(save):
    series = read_series(save(text(hours(), values=[*range(20), *"-" * 10])))
    assert_counts(series, hours(count=20))
    assert "left out 10 rows" in series.notes[-1]


def test_junk_in_other_columns_does_no_harm(save):
    path = save(text([f"{t},1.2.3" for t in hours()], "time,junk,NO 1"))
    assert list(read_series(path, columns=["no1"]).values) == ["no1"]
    with pytest.raises(InputError, match="column 'junk' is not a number"):
        read_series(path)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["00:00,1,1", "01:00,1,1", "01:00,2,2"], "row 4: '2030-01-13 01:00' is also the time"),
        (["00:00,1,1", "00:07,1,1", "01:00,2,2"], "row 4: 2030-01-13 01:00 UTC comes 53 min"),
        (["00:00,1,1", "01:00,1", "02:00,2,2"], "row 3: fewer cells"),
        (["00:00,1,1", "25:00,1,1"], "row 3: 25:00 is not a time of day"),
        (["00:00,1,1", "01:00,1,1", "noon,1,1"], "row 4: '2030-01-13 noon' is not a date"),
        (["00:00+99:00,1,1"], "row 2: found no time"),
        (["00:00+01:00,1,1", "01:00,1,1"], "row 3: this time has no offset"),
        ([], "no rows below its header"),
    ],
)
def test_refusals_name_the_row(save, rows, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_series(save("time,A,B\n" + "".join(f"2030-01-13 {row}\n" for row in rows)))


def test_the_quick_and_the_general_reader_agree_to_the_last_digit(save):
    values = np.random.default_rng(1).normal(size=30) * 10.0 ** np.arange(-15, 15)
    content = text(hours().strftime("%Y-%m-%dT%H:%MZ"), values=values.tolist())
    quick, general = (read_series(save(title + content)).values for title in ("", "Title\n"))
    pd.testing.assert_frame_equal(quick, general, check_exact=True)
    assert quick["A"].tolist() == values.tolist()


@pytest.mark.parametrize(
    ("pattern", "column", "first", "count", "value"),
    [
        ("Total Load*", "Actual Total Load [MW] - BZN|FI", "2018-12-31 23:00", 8760, 10467),
        ("GUI_WIND*", "Actual", "2024-01-01", 8784, 1202.27),
        ("Prog*", "Gesamt (Netzlast) Berechnete Auflösungen", "2023-12-31 23:00", 4559, 39523.75),
        ("ninja*", "electricity", "2025-01-01", 8760, 435409.712),
        ("EMHIRES_wind*", "UK", "2015-01-01", 8760, 0.663081988),
        ("Imbalance*", "Difference", "2020-12-31 23:00", 8760, 1.5),
    ],
)
def test_real_exports(samples, pattern, column, first, count, value):
    values = read_series(next(samples.glob(pattern)), columns=[column]).values
    assert values.index.equals(hours(first, count))
    assert values.iloc[0, 0] == value


def test_real_swedish_load_is_in_local_time(mirror):
    path = next(mirror.glob("reventhtv/*/RawData/*2016_hourly.csv"))
    with pytest.raises(InputError, match="timezone"):
        read_series(path)
    series = read_series(path, options=with_file_settings(None, path, timezone="Europe/Stockholm"))
    assert series.values.index.equals(hours("2015-12-31 23:00", 8784))
    assert series.notes == ()

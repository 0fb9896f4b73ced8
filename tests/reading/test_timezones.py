import pandas as pd
import pytest

from reserveflow.errors import InputError
from reserveflow.reading import read_series
from tests.reading.forms import lines, power, span

NOON = ["2030-07-13 12:00", "2030-07-13 13:00"]


def periods(suffix):
    return [f"13.07.2030 {hour}:00 - 13.07.2030 {hour + 1}:00{suffix}" for hour in (12, 13)]


@pytest.mark.parametrize(
    ("content", "hour"),
    [
        (lines("time (US/Eastern),A", 1, times=NOON), 16),
        (lines("time [america/argentina/buenos_aires],A", 1, times=NOON), 15),
        (lines("HourDK,A", 1, times=NOON), 10),
        (lines("time (UTC+02:00),A", 1, times=NOON), 10),
        (lines("time,A\nCET/CEST,MW", 1, times=NOON), 10),
        (lines("time,A,Zeitzone", 1, "CEST", times=NOON), 10),
        (lines("time,A,Zone", 1, "UTC", times=NOON), 12),
        (lines("time,A,tz", 1, "Europe/London", times=NOON), 11),
        (lines("time,A,UTC offset", 1, "+03:00", times=NOON), 9),
        (lines("time,A,UTC offset", 1, 2, times=NOON), 10),
        (lines("MTU,A", 1, times=periods(" (CET/CEST)")), 10),
        (lines("MTU,A", 1, times=periods(" (UTC)")), 12),
        (lines("MTU,A", 1, times=periods(" EEST")), 9),
        (lines("MTU,A", 1, times=periods("+02:00")), 10),
        (lines("Time zone,Europe/Oslo\ntime,A", 1, times=NOON), 10),
        (lines("All hours are in CET/CEST\ntime,A", 1, times=NOON), 10),
        (lines("Made 2031-01-01 08:00 UTC; Norwegian time\ntime,A", 1, times=NOON), 10),
        (lines("time,A", 1, times=NOON) + "Times are GMT/BST\n", 11),
        (lines("# time in UTC, local_time in Etc/GMT-1\nlocal_time,A", 1, times=NOON), 11),
    ],
)
def test_a_stated_zone_beats_the_general_setting(save, options, content, hour):
    for settings in (None, options(timezone="Asia/Tokyo")):
        assert power(save(content), options=settings).index.hour.tolist() == [hour, hour + 1]


@pytest.mark.parametrize(
    "content",
    [
        lines("time (EST),A", 1, times=NOON),
        lines("time (Europe/Olso),A", 1, times=NOON),
        lines("time (Pacific Time),A", 1, times=NOON),
        lines("Svensk normaltid\ntime,A", 1, times=NOON),
        lines("Time zone: Mars\ntime,A", 1, times=NOON),
        lines("# Times are UTC, not CET\ntime,A", 1, times=NOON),
        lines("time,A,Time zone", 1, "Nordic", times=NOON),
        lines("time,A,Time zone", 1, "CET", times=NOON),
        lines("MTU,A", 1, times=periods(" (HKT)")),
    ],
)
def test_a_zone_that_is_not_understood_needs_the_files_own_setting(save, options, content):
    with pytest.raises(InputError, match="timezone"):
        power(save(content), options=options(timezone="UTC"))
    assert power(save(content), options=options({"timezone": "Etc/GMT-1"})).index[0].hour == 11


@pytest.mark.parametrize("title", ["Das ist die Last (AT)", "DUTCH LOAD (NET)", "est. time series"])
def test_a_title_that_only_resembles_a_zone(save, options, title):
    path = save(lines(f"{title}\ntime,A", 1, times=NOON))
    assert power(path, options=options(timezone="Europe/Oslo")).index[0].hour == 10


def test_hours_with_a_decimal_point(save):
    path = save(
        lines("Date,Hour,A", [f"{hour}.0" for hour in range(1, 25)], 1, times=["2030-01-13"] * 24)
    )
    assert power(path).index.equals(span("2030-01-13", 24))


@pytest.mark.parametrize(
    ("row", "message"),
    [("47910.875,1", "a spreadsheet's number"), ("2030-01-13,\uff13\uff15", "is not a number")],
)
def test_odd_cells_are_named(save, row, message):
    with pytest.raises(InputError, match=message):
        power(save(f"time,A\n{row}\n"))


def test_a_setting_that_overrules_the_file_leaves_a_note(save, options):
    path = save(lines("time (CET/CEST),A", 1, times=NOON))
    assert (
        "not in Europe/Berlin" in read_series(path, options=options({"timezone": "UTC"})).notes[0]
    )


@pytest.mark.parametrize("start", ["2030-03-30 22:00", "2030-10-26 22:00"])
def test_zones_of_rows_through_a_change_of_clocks(save, start):
    times = span(start, 20, "15min")
    local, ends = (t.tz_localize("UTC").tz_convert("Europe/Berlin") for t in (times, times.shift()))
    column = lines("Datum,von,Zeitzone,A", list(range(20)), times=local.strftime("%F,%H:%M,%Z"))
    marked = [
        f"{a:%F %H:%M (%Z)} - {b:%F %H:%M (%Z)}" if a.dst() != b.dst() else f"{a:%F %R} - {b:%F %R}"
        for a, b in zip(local, ends, strict=True)
    ]
    for content in (column, lines("MTU (CET/CEST),A", list(range(20)), times=marked)):
        assert power(save(content)).to_dict() == dict(zip(times, range(20), strict=True))


def test_the_time_of_publication_is_not_the_time(save):
    path = save("PublishTime,StartTime,A\n2030-01-14T00:00:00Z,2030-01-13T05:00:00Z,1\n")
    assert power(path).index.tolist() == [pd.Timestamp("2030-01-13 05:00")]


def numbered(header, zone, start, days, minutes):
    """Whole local days of numbered periods, and their starts in UTC."""
    first = pd.Timestamp(start, tz=zone)
    last = first + pd.DateOffset(days=days)
    local = pd.date_range(first, last, freq=f"{minutes}min", inclusive="left")
    numbers = (local - local.normalize()) // pd.Timedelta(minutes=minutes) + 1
    content = lines(header, list(numbers), list(range(len(local))), times=local.date)
    return content, dict(zip(local.tz_convert(None), range(len(local)), strict=True))


@pytest.mark.parametrize("start", ["2030-03-30", "2030-10-26"])
def test_british_periods_are_in_british_time(save, options, start):
    content, right = numbered("SETTLEMENT_DATE,SETTLEMENT_PERIOD,A", "Europe/London", start, 3, 30)
    assert power(save(content), options=options(timezone="Europe/Oslo")).to_dict() == right
    assert list(read_series(save(content)).values) == ["A"]


@pytest.mark.parametrize("start", ["2030-03-30", "2030-10-26"])
@pytest.mark.parametrize(("name", "minutes"), [("ISP", 15), ("Period", 30), ("Hour", 60)])
def test_other_numbered_periods_need_a_zone(save, options, start, name, minutes):
    content, right = numbered(f"Date,{name},A", "Europe/Amsterdam", start, 3, minutes)
    with pytest.raises(InputError, match="timezone"):
        power(save(content))
    assert power(save(content), options=options(timezone="Europe/Amsterdam")).to_dict() == right
    with pytest.raises(InputError, match="timezone"):
        power(save(content), options=options(timezone="UTC"))


def test_a_few_periods_do_not_tell_their_length(save, options):
    path = save("Date (UTC),Period,A\n2030-01-13,1,5\n2030-01-13,2,6\n")
    with pytest.raises(InputError, match="period_minutes"):
        power(path)
    assert power(path, options=options({"period_minutes": 15})).index.minute.tolist() == [0, 15]


def test_rows_out_of_order_are_sorted_with_a_note(save):
    series = read_series(save(lines("time,A", [0, 2, 1], times=span("2030-01-13", 3)[[0, 2, 1]])))
    assert series.values["A"].tolist() == [0, 1, 2]
    assert "out of order, first at row 4" in series.notes[-1]


def test_a_year_with_swapped_days_and_months_is_refused(save):
    days = [f"{d:%Y-%d-%m}" if d.day <= 12 else f"{d:%F}" for d in span("2030-01-01", 365, "D")]
    with pytest.raises(InputError, match="row 3: 1 February is out of order, but 2 January"):
        power(save(lines("time,A", 1, times=days)))


def test_averaging_leaves_a_note(save):
    assert read_series(save(lines("time,A", 1))).notes[:1] == (
        "data.csv: averaged steps of 15 min to 1 h",
    )


@pytest.mark.parametrize("label", ["Summa", "Total 2030", "Yhteensä", "Max"])
def test_any_last_row_without_a_time_is_left_out(save, label):
    assert power(save(lines("time,A", 1) + f"{label},4\n")).tolist() == [1] * 4

"""Layouts of single publishers. The files under misread/ are look-alikes with invented numbers."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from reserveflow.errors import InputError
from reserveflow.reading import read_series

CASES = sorted((Path(__file__).parent / "misread").iterdir())
ASKS = "stacked-years-blamed-on-clock"


@pytest.mark.parametrize(
    "folder", [case for case in CASES if case.name != ASKS], ids=lambda p: p.name
)
def test_a_look_alike_gives_its_right_values(folder, options):
    case = yaml.safe_load((folder / "case.yaml").read_bytes())
    right = pd.read_csv(folder / "expected.csv", index_col="time", parse_dates=True)["value"]
    right = right.tz_convert(None)
    read = read_series(
        folder / case["file"],
        columns=[case["column"]],
        step="15min",
        as_power=True,
        options=options(**case.get("reading", {})),
    )
    assert read.values.index[0] == right.index[0]
    assert read.values.iloc[:, 0][right.index].tolist() == pytest.approx(right.tolist())


def test_stacked_years_are_not_blamed_on_the_clock(options):
    file = CASES[0].with_name(ASKS) / "input.csv"
    with pytest.raises(InputError, match="differ in the column 'climatic_year'"):
        read_series(file, columns=["value"])
    one_year = options(files={"input.csv": {"rows": {"climatic_year": "1995"}}})
    assert read_series(file, columns=["value"], options=one_year).values.iloc[0, 0] == 29


def test_times_without_a_zone_always_leave_a_warning(save):
    series = read_series(save("Start,A\n2031-06-10 00:00,1\n2031-06-10 01:00,2\n"))
    assert "name no zone, and were read as UTC" in series.notes[0]


@pytest.mark.parametrize("zone", ["UTC+1", "GMT+01:00", "+01:00"])
def test_a_fixed_offset_is_a_time_zone(save, options, zone):
    path = save("time,A\n2031-06-10 01:00,1\n2031-06-10 02:00,2\n")
    times = read_series(path, options=options(timezone=zone)).values.index
    assert times[0] == pd.Timestamp("2031-06-10 00:00")


def test_both_directions_of_regelleistung_need_a_choice(save, options):
    rows = [
        f"2031-03-30;{way}_{h:02}_{h + 4:02};{sign * (h + 1)}"
        for way, sign in (("POS", 1), ("NEG", 10))
        for h in range(0, 24, 4)
    ]
    path = save("\n".join(["DATE_FROM;PRODUCT;DEMAND", *rows]))
    with pytest.raises(InputError, match="PRODUCT"):
        read_series(path)
    values = read_series(path, options=options({"rows": {"PRODUCT": "NEG"}})).values["DEMAND"]
    assert values.index[0] == pd.Timestamp("2031-03-29 23:00")
    assert values.tolist() == [10] * 3 + np.repeat([50, 90, 130, 170, 210], 4).tolist()


def test_a_header_may_be_written_as_a_comment(save):
    path = save("# made by hand\n# time,A\n2031-06-10T00:00Z,1\n2031-06-10T01:00Z,2\n")
    assert read_series(path, columns=["A"]).values["A"].tolist() == [1, 2]


def test_weeks_count_from_new_year_where_every_year_has_53(save):
    path = save("\n".join(["year,week,A", *(f"2018,{week},{week}" for week in range(1, 54))]))
    series = read_series(path)
    assert series.values["A"][["2018-01-07 23:00", "2018-12-31 00:00"]].tolist() == [1, 53]
    iso = read_series(save("year,week,A\n2021,1,5\n2021,2,6\n"))
    assert iso.values.index[0] == pd.Timestamp("2021-01-04")


def day_per_row(labels, days=("2031-01-13", "2031-01-14")):
    values = np.arange(len(days) * len(labels)).reshape(len(days), -1)
    rows = [",".join([day, *map(str, own)]) for day, own in zip(days, values, strict=True)]
    return "\n".join([",".join(["Date", *labels]), *rows])


@pytest.mark.parametrize(
    "labels",
    [
        [str(hour + 1) for hour in range(24)],
        [f"H{hour + 1:02}" for hour in range(24)],
        [f"Hour {hour}" for hour in range(24)],
        [f"{hour:02}:00" for hour in range(24)],
        [f"{hour:02} - {hour + 1:02}" for hour in range(24)],
        [str(period + 1) for period in range(48)],
        [f"{quarter // 4:02}:{quarter % 4 * 15:02}" for quarter in range(96)],
    ],
    ids=lambda labels: f"{labels[1]} of {len(labels)}",
)
def test_a_column_for_each_period_of_the_day_is_one_series(save, options, labels):
    read = read_series(save(day_per_row(labels)), step=None, options=options(timezone="UTC+1"))
    assert read.values.index[0] == pd.Timestamp("2031-01-12 23:00")
    assert read.values.to_dict("list") == {"value": list(range(2 * len(labels)))}


def test_one_such_hour_is_no_series_unless_zones_have_those_names(save):
    path = save(day_per_row(hours := [str(hour + 1) for hour in range(24)]))
    with pytest.raises(InputError, match=re.escape("Ask for the column `value`")):
        read_series(path, columns=["7"])
    assert list(read_series(path, names=hours).values) == hours

import pytest

from reserveflow.errors import InputError
from reserveflow.reading import read_regions, read_series
from tests.reading.forms import QUARTERS, lines, power

TWICE = [time for time in QUARTERS[:2] for _ in range(2)]
SITUATIONS = ["Deficit", "surplus", "Balanced", "Surplus"]


def long(header, labels):
    return lines(f"time,{header},A", labels * 2, [1, 2, 3, 4], times=TWICE)


@pytest.mark.parametrize(
    ("header", "labels", "area"),
    [
        ("PriceArea", ["DK1", "DK2"], "dk2"),
        ("Area", ["BZN|DK1", "BZN|DK2"], "DK2"),
        ("AreaCode,AreaName", ["10YDK-1,DK1 BZN", "10YDK-2,DK2 BZN"], "DK2"),
        ("Regelzone", ["Amprion", "50Hertz"], "50Hertz"),
        ("Zone", ["East", "West"], "West"),
        ("Zone", [1, 2], "2"),
    ],
)
def test_an_area_is_chosen_by_argument_or_setting(save, options, header, labels, area):
    path = save(long(header, labels))
    with pytest.raises(InputError, match=r"has rows for .*area: "):
        power(path)
    assert power(path, area=area).tolist() == [2, 4]
    assert power(path, options=options({"area": area})).tolist() == [2, 4]
    assert power(path, area=area, options=options({"area": "other"})).tolist() == [2, 4]
    with pytest.raises(InputError, match="no rows of the area 'NO1', only of"):
        power(path, area="NO1")


def test_areas_one_after_the_other_are_not_joined(save):
    with pytest.raises(InputError, match="has rows for 'DK1', 'DK2'"):
        power(save(lines("time,Area,A", ["DK1", "DK1", "DK2", "DK2"], 1)))


def test_each_region_gets_its_own_rows(save):
    path = save(long("where", ["DK1", "DK2"]))
    expected = {"DK1": [1, 3], "DK2": [2, 4]}
    for columns in (None, {"DK1": "A", "DK2": "A"}):
        series = read_regions(path, columns=columns, names=["DK1", "DK2"], step=None)
        assert series.values.to_dict("list") == expected
    only = read_series(path, names=["DK2"], step=None)
    assert (list(only.values), only.notes[-1]) == (["DK2"], "data.csv: left out the rows of 'DK1'")


def test_rows_that_stand_for_another_region_leave_a_note(save):
    series = read_regions(save(lines("time,Area,A", "BZN|DK2", 1)), columns={"DK1": "A"}, step=None)
    assert series.notes[-1] == "data.csv: the rows of 'DK2' stand for 'DK1'"


def test_flows_need_the_column_of_their_area(save, options):
    path = save(long("OutArea,InArea", ["DK1,DK2", "DK2,DK1"]))
    with pytest.raises(InputError, match="'DK1' is in the columns 'OutArea', 'InArea'"):
        power(path, area="DK1")
    assert power(path, options=options({"rows": {"InArea": "DK1"}})).tolist() == [2, 4]


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Type", ["Solar", "Wind"]),
        ("Direction", ["Up", "Down"]),
        ("Status", ["Provisional", "Final"]),
    ],
)
def test_other_rows_of_a_time_are_chosen_by_setting(save, options, header, labels):
    path = save(long(header, labels))
    with pytest.raises(InputError, match=f'rows: {{"{header}": "{labels[0]}"}}'):
        power(path)
    assert power(path, options=options({"rows": {header: labels[1]}})).tolist() == [2, 4]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Flag", ["", "X", "", ""]),
        ("Kind", ["Forecast", "Actual", "Actual", "Actual"]),
        ("Direction", "Export"),
        ("Direction", [1, 2, 2, 1]),
        ("Situation", ["Deficit", "Surplus", "Unknown", "Surplus"]),
        ("Status", ["Final", "Invalid", "Final", "Final"]),
        ("Multiplier", 1000),
    ],
)
def test_a_column_that_is_not_understood_stops_the_read(save, options, header, cells):
    path = save(lines(f"time,A,{header}", 5, cells))
    with pytest.raises(InputError, match=f"the column '{header}' holds .* not understood"):
        power(path)
    series = read_series(path, step=None, options=options({"ignore": [header]}))
    assert series.values.to_dict("list") == {"A": [5] * 4}


def test_columns_that_cannot_change_the_meaning(save):
    header = "time,A,Category,Status,Comment,Wind direction"
    columns = ("RZ-Saldo", ["Final"] * 3 + ["Early"], ["", "storm", "", ""], [10, 350, 20, 30])
    assert set(power(save(lines(header, 5, *columns)))) == {5}


@pytest.mark.parametrize("values", [[1, 2, 0, 4], [1, -2, 0, -4], [-1, 2, 0, 4]])
def test_a_shortage_is_positive_whatever_sign_is_written(save, values):
    series = read_series(save(lines("time,A,State", values, SITUATIONS)), step=None)
    assert series.values.to_dict("list") == {"A": [1, -2, 0, -4]}
    assert series.signed == {"A"}


def test_the_situation_signs_the_imbalance_alone(save):
    path = save(lines("time,Imbalance,Load,Price,Situation", [1, 2, 0, 4], 9, 7, SITUATIONS))
    values = read_series(path, step=None).values
    assert values.sum().to_dict() == {"Imbalance": -5, "Load": 36, "Price": 28}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lines("time,A,B,Situation", [1, 2, 0, 4], 9, SITUATIONS), "not clear whether"),
        (lines("time,A,Situation", [1, 2, 0, -4], SITUATIONS), "not clear whether"),
        (lines("time,A,Situation", 3, SITUATIONS), "row 4: 'A' is 3, but .* gives no sign"),
        (lines("time,A,Situation", 3, ["Long", "", "Long", "Short"]), "row 3: .* gives no sign"),
        (lines("# positive = surplus\n# negative = surplus\ntime,A", 3), "says both"),
    ],
)
def test_an_open_sign_is_refused(save, content, message):
    with pytest.raises(InputError, match=message):
        power(save(content))


def test_signs_by_setting_and_by_symbol(save, options):
    path = save(lines("time,A,Direction", 3, ["Up", "Down", "Down", "Up"]))
    own = options({"signs": {"up": 1, "down": -1}})
    assert power(path, options=own).tolist() == [3, -3, -3, 3]
    series = read_series(save(lines("time,A,Sign", 3, ["+", "-", "-", "+"])), step=None)
    assert (series.values["A"].tolist(), series.signed) == ([3, -3, -3, 3], set())


@pytest.mark.parametrize(
    ("remark", "value"),
    [
        ("Positive values indicate a surplus", -3),
        ("positive = surplus, negative = deficit", -3),
        ("(+ surplus / - deficit)", -3),
        ("surplus positive deficit negative", -3),
        ("Negative: system short", -3),
        ("A shortage is positive", 3),
        ("Positive long-term trend", 3),
    ],
)
def test_a_remark_on_the_sign(save, remark, value):
    assert set(power(save(lines(f"# {remark}\ntime,A", 3)))) == {value}
    name = f"A ({remark})"
    assert set(power(save(lines(f'time,"{name}"', 3)), name)) == {value}

import pytest

from reserveflow.errors import InputError
from reserveflow.reading import read_series
from tests.reading.forms import lines, power, span


def climate(header, first, days, form="%d.%m."):
    """Each column counts the days from 0."""
    hours = span(first, 24 * days)
    times = [f"{t:{form}},{t.hour + 1}" for t in hours]
    counts = [i // 24 for i in range(len(hours))]
    return lines(header, counts, counts, times=times)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Date,Hour,2008.0,2009.0", "%d.%m."),
        ("Date,Hour,CY2008,CY2009", "%d-%b"),
        ("Month,Day,Hour,2008,2009", "%m,%d"),
        ("Date,Month,Day,Hour,2008,2009", "%d.%m.,%m,%d"),
    ],
)
def test_the_column_gives_the_year_and_a_leap_day_is_repeated(save, header, form):
    path = save(climate("Target Year,2033\n" + header, "2030-02-27", 3, form))
    common, leap = power(path, "2009"), power(path, "2008")
    assert common.index.equals(span("2009-02-27", 72))
    assert leap.index.equals(span("2008-02-27", 96))
    assert leap.tolist() == [0] * 24 + [1] * 48 + [2] * 24
    with pytest.raises(InputError, match="a column for each climate year"):
        read_series(path)


def test_a_common_year_drops_the_leap_day(save):
    path = save(climate("Date,Hour,2008,2009", "2028-02-28", 3))
    assert power(path, "2009").tolist() == [0] * 24 + [2] * 24
    assert power(path, "2008").tolist() == [0] * 24 + [1] * 24 + [2] * 24


def test_weather_scenarios_take_the_year_from_elsewhere(save, options):
    content = climate("Date,Hour,WS01,WS02", "2030-01-01", 1)
    with pytest.raises(InputError, match="the dates have no year"):
        power(save(content), "WS02")
    path = save("Target Year,2033\n" + content)
    ways = ({}, {"year": 2015}, {"options": options({"year": 2001})})
    assert [power(path, "WS02", **how).index[0].year for how in ways] == [2033, 2015, 2001]

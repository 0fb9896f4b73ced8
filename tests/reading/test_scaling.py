import pytest

from reserveflow.errors import InputError
from reserveflow.reading import read_regions, read_series, read_table
from tests.reading.forms import lines, power, span


@pytest.mark.parametrize(
    ("name", "mw"),
    [
        ("A (kW)", 0.008),
        ("A [GWh]", 32_000),
        ("A in MWh", 32),
        ("a_kwh", 0.032),
        ("A (K Wh)", 0.032),
        ("a_Wh", 0.000032),
        ("price_mwh", 8),
        ("ConsumptionkWh", 0.032),
        ("GrossMWh", 32),
        ("SE3 2018 MWh", 32),
        ("A / MWh", 32),
        ("A (MWh/h)", 8),
        ("A (MWh/30 min)", 16),
        ("A (GWh/week)", 8000 / 168),
        ("A (megawatt hours)", 32),
        ("A (%)", 0.08),
        ("A (kW/kWp)", 8),
        ("Turbine 800 kW", 8),
        ("KW Nord", 8),
        ("Glasgw", 8),
        ("Price (EUR/MWh)", 8),
    ],
)
def test_a_unit_in_the_name(save, name, mw):
    assert power(save(lines(f"time,{name}", 8)), name).tolist() == pytest.approx([mw] * 4)


@pytest.mark.parametrize(
    ("content", "mw"),
    [
        (lines("Use in kWh\ntime,A", 8), 0.032),
        (lines("# Unit: GW\ntime,A", 8), 8000),
        (lines("Unit,MWh\ntime,A", 8), 32),
        (lines("time,A\n,kW", 8), 0.008),
        (lines("time,A\nUnit,[GW]", 8), 8000),
        (lines("time,A", 8) + "All values in GW\n", 8000),
        (lines("time,A,Einheit", 8, "kW"), 0.008),
        (lines("time,A,", 8, "MWh").replace("A,", "A,x"), 32),
        (lines("time,A,Unit", [8, 8000, 2, 0.008], ["MW", "kW", "MWh", "GW"]), 8),
        (lines("# B in GW, A in kW\ntime,A,B", 8, 1), 0.008),
        (lines('"Prices in EUR/MWh, volumes in MWh"\ntime,A,Price', 8, 1), 32),
        (lines("Use in GWh\ntime,A (MW)", 8), 8),
        (lines("A farm of 800 kW\nCapacity (kW),800\ntime,A", 8), 8),
        (lines("Costs per MWh\ntime,A", 8), 8),
        (lines("time,A\n,-", 8), 8),
        (lines(",GW,kW\ntime,B,A", 1, 8), 0.008),
        (lines("Converted from GWh\ntime,A", 8), 8),
    ],
)
def test_a_unit_anywhere_else(save, content, mw):
    assert power(save(content)).tolist() == pytest.approx([mw] * 4)


def test_a_title_does_not_scale_a_price(save):
    assert set(power(save(lines("Volumes in MWh\ntime,A,Price", 1, 8)), "Price")) == {8}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lines("Use in MWh and peak in MW\ntime,A", 8), "may be in 'MWh' or in 'MW'"),
        (lines("time,A (MW),Unit", 8, "kW"), "may be in 'kW' or in 'MW'"),
        (lines("Inflow in m3/s\ntime,A", 8), "'m3/s', which cannot be converted"),
        (lines("Use in 1000 MWh\ntime,A", 8), "multiples of MWh"),
        (lines("time,A,Unit", 8, "sacks"), "'sacks', which is not understood"),
        (lines("time,A,Unit", 8, ["MW", "", "kW", "MW"]), "row 3 has no unit"),
    ],
)
def test_a_doubtful_unit_needs_the_setting(save, options, content, message):
    with pytest.raises(InputError, match=message):
        power(save(content))
    assert set(power(save(content), options=options({"unit": "GW"}))) == {8000}


def test_the_form_that_we_write_has_units_too(save):
    times = span("2030-01-13", 2).strftime("%Y-%m-%dT%H:%MZ")
    path = save(lines("time,Hydro GW", 8, times=times))
    assert set(power(path, "Hydro GW")) == {8000}
    for step in ("1h", "30min"):
        named = read_series(path, names=["Hydro GW"], as_power=True, step=step)
        assert set(named.values["Hydro GW"]) == {8}


def test_a_local_day_has_its_own_hours(save):
    path = save(lines("day (CET/CEST),A (MWh)", 552, times=span("2030-03-30", 3, "D").date))
    assert power(path).tolist() == pytest.approx([23] * 24 + [24] * 23 + [23] * 24)


def test_a_price_is_no_load(save):
    with pytest.raises(InputError, match="'EUR/MWh', which is neither power nor a share"):
        read_regions(save(lines("time,A [EUR/MWh]", 8)), columns={"NO1": "A"}, as_power=True)


@pytest.mark.parametrize("content", ["Capacities in GW\nzone,mw\nA,2\n", "zone,mw,in\nA,2,GW\n"])
def test_a_table_in_another_unit_is_refused(save, options, content):
    with pytest.raises(InputError, match="speaks of 'GW'"):
        read_table(save(content), text=["zone"], numbers=["mw"])
    assert read_table(save(content), numbers=["mw"], options=options({"unit": "MW"}))["mw"][0] == 2


def test_other_columns_show_the_decimal_mark(save, options):
    def first(other, cell):
        path = save(f"time;A;{other}\n2030-01-13 00:00;1.234;{cell}\n")
        return power(path, options=options(decimal=",")).iloc[0]

    assert [first("Price", "€2.5"), first("Price", "2,5"), first("Version", "2.5")] == [
        1.234,
        1234,
        1234,
    ]

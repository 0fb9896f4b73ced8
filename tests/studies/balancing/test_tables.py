"""Every column of the cases' tables, worked by hand. The audit must accept each example."""

import logging
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.studies.balancing.imbalances import Imbalances, imbalance_table
from reserveflow.studies.balancing.tables import BALANCING_COLUMNS
from tests.studies.balancing.small import link, small_system, steady, table, tabulate, unit

GAS = {"p_min": 40, "fixed_cost": 500, "start_cost": 2000}
PER_MW = (40 * (80 * 1.05 - 40 / 1.05) + 500) / 100
"""The cost of freeing upward reserve by starting gas and lowering coal."""
HYDRO_DOWN, COAL_DOWN = 30 / 1.1, 40 / 1.5


def row_of(tables, name, **keys):
    """The figures in one row of a table."""
    rows = tables[name].set_index(["hydrology", *keys]).drop(columns=["hours", "sample"])
    return rows.loc[("base", *keys.values())].to_dict()


def assert_only(row, **figures):
    """`row` has these figures, and zero in all its other columns."""
    assert row == approx(dict.fromkeys(row, 0) | figures, abs=1e-5)


def twice(**figures):
    return {name: 2 * value for name, value in figures.items()}


@pytest.fixture(scope="module")
def north_south():
    """Two like hours with a gap between them, so two weeks. The cable has 50 MW left southward.

    S holds 80 MW upward: 32 on coal, which offers at 60, and 48 on gas at 120. The other 20 MW
    of gas cost 140. Hydro offers at 33.
    """
    units = {
        "coal": unit("S", "coal", 500, 40),
        "gas": unit("S", "gas", 100, 80, **GAS),
        "hydro": unit("N", "hydro", 1000, 30),
    }
    cable = {"S-N": link("S", "N", 150)}
    system = small_system(units, cable, zones="SN", needs={"S": (80, 0)}, hours=3, load=[600, 500])
    imbalance = steady(system, np.tile([[20, -22], [110, 0], [-60, 10], [0, -33]], (3, 1)))
    return tabulate(
        system,
        imbalance[imbalance.index.hour != 1],
        {"balancing": {"figures": {"case": "III"}}},
        output=[500, 0, 600],
        flow=-100,
        price=[40, 30],
    )


def test_a_case_with_closed_borders(north_south):
    south = 20 * 60 + (32 * 60 + 48 * 120 + 20 * 140 + 10 * 10_000) - 60 * COAL_DOWN
    north = 10 * 33 - (22 + 33) * HYDRO_DOWN
    hourly = twice(
        procurement_cost=80 * PER_MW,
        redispatch=32,
        balancing_cost=(south + north) / 4,
        up=(20 + 100 + 10) / 4,
        down=(60 + 22 + 33) / 4,
        non_spinning=20 / 4,
        balancing_rationing=10 / 4,
        balancing_penalty=10 * 10_000 / 4,
        imbalance=(190 + 65) / 4,
    )
    assert_only(row_of(north_south, "balancing", case="I"), **hourly)


@pytest.mark.parametrize(("case", "held", "coal"), [("III", 80, 32), ("V", 60, 24)])
def test_cases_with_open_borders(north_south, case, held, coal):
    up = 50 * 33 + coal * 60 + (60 - coal) * 120
    hourly = twice(
        procurement_cost=held * PER_MW,
        redispatch=coal,
        balancing_cost=(up - (2 + 50 + 33) * HYDRO_DOWN) / 4,
        up=110 / 4,
        down=(2 + 50 + 33) / 4,
        net_exchange=(20 + 50 - 60) / 4,
        gross_exchange=(20 + 50 + 60) / 4,
        imbalance=(190 + 65) / 4,
    )
    assert_only(row_of(north_south, "balancing", case=case), **hourly)


def test_volumes_by_area(north_south):
    south = twice(redispatch=32, up=120 / 4, down=60 / 4, non_spinning=20 / 4, imbalance=190 / 4)
    found = row_of(north_south, "balancing_areas", case="I", area="S")
    assert_only(found, **south, balancing_rationing=2 * 10 / 4)
    found = row_of(north_south, "balancing_areas", case="III", area="N")
    assert_only(found, **twice(up=50 / 4, down=85 / 4, imbalance=65 / 4))


def test_every_table_says_what_it_covers_and_new_columns_come_last(north_south):
    tables = {name: t for name, t in north_south.items() if name != "comparison" and len(t)}
    assert {(*t["hours"].unique(), *t["sample"].unique()) for t in tables.values()} == {(2, True)}
    last = ["hours", "sample", "procurement_fuel_saved", "balancing_fuel_saved"]
    assert list(tables["balancing"]) == [*BALANCING_COLUMNS[:-3], *last, "cost_without_imbalance"]
    assert list(tables["balancing_areas"])[-4:] == last


def test_the_series_of_the_hydro_area_and_the_thermal_area(north_south):
    series = north_south["balancing_series"]
    assert list(series["area"]) == ["N"] * 8 + ["S"] * 8
    assert set(series["case"]) == {"III"}
    assert list(series["time"].dt.strftime("%H:%M")[2:6]) == ["00:30", "00:45", "02:00", "02:15"]
    expected = {
        "day_ahead_price": (30, 40),
        "balancing_price": (
            [HYDRO_DOWN, 33, *[HYDRO_DOWN] * 2],
            [HYDRO_DOWN, 120, *[HYDRO_DOWN] * 2],
        ),
        "water_value": (np.nan, np.nan),
        "imbalance": ([-22, 0, 10, -33], [20, 110, -60, 0]),
        "up": ([0, 50, 0, 0], [0, 60, 0, 0]),
        "down": ([2, 0, 50, 33], 0),
        "spinning_up": (400, 80),
        "spinning_down": (600, 468),
        "non_spinning_up": (0, 20),
        "non_spinning_down": (0, 32),
    }
    for column, areas in expected.items():
        values = np.concatenate([np.resize(own, 8) for own in areas])
        assert series[column].to_numpy() == approx(values, abs=0.005, nan_ok=True), column


def test_the_exchange_of_the_hydro_region(north_south):
    exchange = north_south["balancing_exchange"]
    assert set(zip(exchange["case"], exchange["region"], strict=True)) == {("III", "N")}
    assert list(exchange["day_ahead"]) == [100] * 8
    assert list(exchange["real_time"]) == [120, 150, 40, 100] * 2
    assert list(exchange["change"]) == [20, 50, -60, 0] * 2


def test_duration_curves_fall_from_the_largest_export(north_south):
    curves = north_south["balancing_duration"].round(3).set_index(["case", "share"])
    shares = [0, 0.35, 0.65, 1]
    assert list(curves.loc["III", "change"][shares]) == [50, 20, 0, -60]
    assert list(curves.loc["III", "real_time"][shares]) == [150, 120, 100, 40]
    assert set(curves["day_ahead"]) == set(curves.loc["I", "real_time"]) == {100}


def test_shut_down_saves_the_dearest_fuel_of_its_own_zone_first():
    """Gas runs at 100 MW to hold 60 downward. Biofuel makes way, then nuclear, then wind."""
    fixed = {
        "wind": unit("A", "wind", 140, -5),
        "peat": unit("B", "peat", 500, 50),
        "biofuel": unit("A", "biofuel", 80, 30),
        "nuclear": unit("A", "nuclear", 300, 10),
    }
    units = {"gas": unit("A", "gas", 100, 80, **GAS)}
    units |= {name: row | {"reserve_share": 0} for name, row in fixed.items()}
    system = small_system(units, needs={"A": (0, 60)})
    imbalance = steady(system, [[-600, 0], [0, 0], [0, -8], [-160, 0]])
    tables = tabulate(system, imbalance, output=[0, 140, 500, 60, 300], price=10)
    in_a = {
        "redispatch": 100,
        "procurement_shut_down": 100,
        "procurement_fuel_saved": 60 * 30 + 40 * 10,
        "down": (100 + 60) / 4,
        "non_spinning": 40 / 4,
        "surplus": 100 / 4,
        "balancing_shut_down": (400 + 100) / 4,
        "balancing_fuel_saved": (260 + 100) * 10 / 4,
        "imbalance": 760 / 4,
    }
    in_b = {"balancing_shut_down": 2, "balancing_fuel_saved": 2 * 50, "imbalance": 2}
    assert_only(row_of(tables, "balancing_areas", case="I", area="A"), **in_a)
    assert_only(row_of(tables, "balancing_areas", case="I", area="B"), **in_b)
    assert_only(
        row_of(tables, "balancing", case="I"),
        **{name: value + in_b.get(name, 0) for name, value in in_a.items()},
        procurement_cost=100 * 84 + 500,
        balancing_cost=(-120 * 10 / 1.5 + 140 * (20 - 10 / 1.5)) / 4,
    )


def test_each_penalty_has_its_own_price(caplog):
    system = small_system(
        {zone: unit(zone, "hydro", 500, 30) for zone in "AB"}, needs={"A": (600, 0), "B": (0, 520)}
    )
    config = {"penalties": {"load_shedding": 3000, "unprovided_frr": 5000}}
    with caplog.at_level(logging.WARNING):
        tables = tabulate(system, steady(system, [0, 8]), config, output=500, price=50)
    penalty = 500 * 3000 + (100 + 20) * 5000
    assert_only(
        row_of(tables, "balancing", case="I"),
        procurement_rationing=500,
        shortfall=120,
        procurement_penalty=penalty,
        procurement_cost=penalty - 500 * 30,
        imbalance=8,
        balancing_rationing=8,
        balancing_penalty=8 * 3000,
        balancing_cost=8 * 3000,
    )
    found = row_of(tables, "balancing_areas", case="I", area="A")
    assert_only(found, procurement_rationing=500, shortfall=100)
    assert "up to 100 % of procurement_cost is the penalty" in caplog.text


def test_settling_counts_in_no_cost_and_its_shut_down_in_no_saving(caplog):
    """Gas stays on at 40 MW in the second hour to save a start, in place of the biofuel.

    Its 20 MW of downward reserve then take the place of nuclear.
    """
    units = {
        "biofuel": unit("A", "biofuel", 40, 30, reserve_share=0),
        "nuclear": unit("A", "nuclear", 460, 10, reserve_share=0),
        "gas": unit("A", "gas", 100, 80, **GAS | {"start_cost": 20_000}),
    }
    system = small_system(units, zones="A", needs={"A": (0, 20)}, hours=2, load=[[600], [500]])
    output, online = [[40, 460, 100], [40, 460, 0]], [[1, 1, 1], [1, 1, 0]]
    imbalance = steady(system, [[0]] * 7 + [[-40]])
    tables = tabulate(system, imbalance, output=output, online=online, price=[[80], [30]])
    assert_only(
        row_of(tables, "balancing", case="I"),
        settling=40,
        redispatch=20,
        procurement_cost=20 * 84,
        procurement_shut_down=20,
        procurement_fuel_saved=20 * 10,
        imbalance=10,
        down=5,
        balancing_cost=-5 * 30 / 1.5,
        balancing_shut_down=5,
        balancing_fuel_saved=5 * 10,
    )
    assert not tables["balancing"]["sample"].any()
    assert "penalty" not in caplog.text


def test_an_area_of_two_zones_with_reservoirs_and_storage():
    """The zones have a quarter and three quarters of the demand, and no corridor between them."""
    units = {"upper": unit("X", "hydro", 600, 0), "lower": unit("Y", "hydro", 400, 0)}
    store = {"zone": "X", "carrier": "battery", "p_max": 50, "capacity": 50, "efficiency": 1}
    same = dict.fromkeys(("area", "country", "region"), "A")
    system = small_system(
        units,
        zones={"X": same, "Y": same},
        load=[100, 300],
        storage=table({"battery": store}),
        reservoirs=table({name: {"capacity": 1e6} for name in units}),
        inflow=pd.DataFrame(0.0, pd.date_range("2030-01-07", periods=1, freq="h"), list(units)),
    )
    market = {"output": [100, 300], "price": [20, 44], "water_value": [30, 55], "stored": 20}
    tables = tabulate(system, steady(system, [50, -10]), **market)
    assert_only(
        row_of(tables, "balancing", case="I"),
        imbalance=40,
        up=50,
        down=10,
        balancing_cost=20 * 22 + 30 * 33 - 10 * 40,
    )
    expected = {
        "day_ahead_price": (20 + 3 * 44) / 4,
        "balancing_price": (33 + 3 * 40) / 4,
        "water_value": 0.6 * 30 + 0.4 * 55,
        "spinning_up": 500 + 100 + 20,
        "spinning_down": 400 + 30,
    }
    assert tables["balancing_series"].iloc[0][list(expected)].to_dict() == approx(
        expected, abs=0.01
    )


def test_activation_starts_from_the_flows_that_procurement_leaves():
    """B frees 80 MW by importing them, which leaves 20 MW of the corridor for its shortage."""
    units = {"A": unit("A", "hydro", 1000, 40), "B": unit("B", "gas", 500, 21)}
    system = small_system(
        units, {"AB": link("A", "B")}, zones={"A": {}, "B": {"region": "A"}}, needs={"B": (80, 0)}
    )
    tables = tabulate(system, steady(system, [0, 50]), output=500, price=40)
    for case, cost in (("I", 50 * 60), ("III", 20 * 44 + 30 * 60)):
        assert_only(
            row_of(tables, "balancing", case=case),
            procurement_cost=80 * (40 - 21 / 1.05),
            redispatch=80,
            imbalance=50,
            up=50,
            balancing_cost=cost,
        )


def test_what_activation_gains_by_undoing_procurement_shows_apart():
    """A exports 80 MW less to hold its reserve. Once the border is open, that is undone."""
    units = {"A": unit("A", "hydro", 600, 30), "B": unit("B", "hydro", 1000, 55)}
    zones = {"A": {}, "B": {"region": "A"}}
    system = small_system(units, {"AB": link("A", "B")}, zones=zones, needs={"A": (80, 0)}, hours=2)
    tables = tabulate(system, steady(system, [0, 10]), output=[600, 400], flow=100, price=[30, 55])
    both = twice(procurement_cost=80 * (55 - 30), redispatch=80, imbalance=10)
    closed = twice(up=10, balancing_cost=10 * 60.5)
    opened = twice(up=80, down=70, balancing_cost=80 * 33 - 70 * 50)
    assert_only(row_of(tables, "balancing", case="I"), **both, **closed)
    gain = 2 * 80 * (33 - 50)
    assert_only(
        row_of(tables, "balancing", case="III"), **both, **opened, cost_without_imbalance=gain
    )


def test_the_figures_of_an_imbalance_series():
    """The area's hours are 16, 12, 8 and 4 MW: deviations of 6, 2, -2 and -6 from the mean."""
    same = dict.fromkeys(("area", "country", "region"), "A")
    system = small_system({"gas": unit("X", "gas", 1, 1)}, zones={"X": same, "Y": same}, hours=4)
    by_zone = steady(system, np.outer(np.repeat([16, 12, 8, 4], 4), [0.25, 0.75]))
    imbalances = Imbalances(by_zone, pd.Series("ace.csv", system.areas))
    (row,) = imbalance_table(system, imbalances).to_dict("records")
    figures = {"mean": 10, "std": 20**0.5, "persistence": 20 / 3 / 20, "lowest": 4, "highest": 16}
    assert row == approx({"area": "A", "source": "ace.csv"} | figures)
    gap = replace(imbalances, by_zone=by_zone[by_zone.index.hour != 2])
    assert imbalance_table(system, gap)["persistence"][0] == approx((16 / 3 * 4 / 3) / (224 / 9))

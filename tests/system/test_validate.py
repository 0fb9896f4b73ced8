import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reserveflow.errors import InputError
from reserveflow.reading.problems import MAX_PROBLEMS
from reserveflow.system.io import read_system
from reserveflow.system.tables import complete
from reserveflow.system.validate import system_warnings, validate_system
from reserveflow.workflow.paths import WORKFLOW

HILLS = ["H1", "H2", "H3"]


@pytest.fixture(scope="module")
def system():
    meshed = read_system(WORKFLOW / "examples" / "meshed")
    battery = {"unit": "cell", "zone": "I1", "carrier": "battery", "p_max": 5, "capacity": 10}
    return replace(
        meshed,
        reservoirs=complete("reservoirs", pd.DataFrame([{"unit": "H1 hydro", "capacity": 100}])),
        storage=complete("storage", pd.DataFrame([battery])),
        inflow=pd.DataFrame({"H1 hydro": 1.0}, meshed.times),
    )


def changed(system, name, row, column, value):
    table = getattr(system, name).copy()
    table.loc[table.index[row] if isinstance(row, int) else row, column] = value
    return replace(system, **{name: table})


def assert_refused(system, message):
    with pytest.raises(InputError, match=re.escape(message)):
        validate_system(system)


@pytest.mark.parametrize(
    ("name", "row", "column", "value", "message"),
    [
        ("units", 0, "zone", "X", "units.csv: 'H1 wind': zone 'X' is not in zones.csv"),
        ("units", 0, "p_max", -1, "p_max is negative"),
        ("units", 0, "p_max", np.inf, "p_max must be finite"),
        ("units", 0, "marginal_cost", np.nan, "marginal_cost is empty"),
        ("units", 0, "count", 1.5, "count is not a whole number"),
        ("units", 0, "p_min", 800, "p_min is above p_max"),
        ("units", 0, "reserve_share", 20, "reserve_share must be a share"),
        ("units", 0, "reserve_direction", "in", "reserve_direction is 'in'"),
        ("units", 0, "carrier", "Wind", "carrier is spelt 'Wind', 'wind'"),
        ("units", 0, "carrier", "two\nlines", "remove line breaks"),
        ("zones", "H2", "region", "south", "'HA': this area spans regions"),
        ("zones", "H2", "lat", 6e6, "lon or lat is out of range"),
        ("corridors", "H1-P1", "type", "HVDC", "type is 'HVDC'. Use AC or DC"),
        ("corridors", "H1-P1", "type", "AC", "'H1-P1': an AC corridor joins different grids"),
        ("corridors", "H1-P1", "to_zone", "H1", "from_zone and to_zone are the same"),
        ("corridors", "H1-H2", "to_zone", "X", "to_zone 'X' is not in zones.csv"),
        ("corridors", "H1-H2", "type", "DC", "ptdf.csv: 'H1-H2': a DC corridor has no PTDF"),
        ("corridors", 0, "ntc_backward", -300, "ntc_backward is negative"),
        ("requirements", 0, "area", "X", "'X': no zone has this area"),
        ("requirements", 0, "area", "HB", "'HB': two rows for the same area and product"),
        ("requirements", 0, "down", -110, "'HA': down is negative"),
        ("reservoirs", 0, "initial_level", 101, "initial_level is above capacity"),
        ("reservoirs", "X", "capacity", 1, "'X': no such unit"),
        ("reservoirs", "H2 hydro", "capacity", 1, "inflow.csv: there is no column for 'H2 hydro'"),
        ("storage", 0, "efficiency", 0, "efficiency must be above 0"),
        ("load", 1, "H1", np.nan, "'H1' (nan at 2030-01-07 01:00): values must be finite"),
        ("availability", 0, "H1 wind", 59.8, "They look like percent"),
        ("availability", 0, "H1 wind", 433, "Divide MW by"),
        ("inflow", 0, "H1 hydro", -1, "values must be 0 or more"),
        ("ptdf", "H1-H2", "H2", -0.4, "power is not conserved: of 1 MW fed in at 'H2'"),
        ("ptdf", "H1-H2", "P2", 0.4, "power is not conserved"),
        ("ptdf", "H1-H2", "H2", -43.9, "not percent"),
        ("ptdf", "H1-H2", "H2", np.nan, "a value is empty"),
        ("ptdf", "X", "H2", 0, "'X': not in corridors.csv"),
    ],
)
def test_a_wrong_cell(system, name, row, column, value, message):
    assert_refused(changed(system, name, row, column, value), message)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("units", lambda t: t.rename({"H2 wind": "H1 wind"}), "'H1 wind': the name is used twice"),
        ("zones", lambda t: t.rename({"H2": "H1"}), "'H1': the name is used twice"),
        ("corridors", lambda t: t.rename({"H2-H3": "H1-H2"}), "the name is used twice"),
        ("storage", lambda t: t.rename({"cell": "H1 wind"}), "the name is also in units.csv"),
        ("units", lambda t: t[:0], "units.csv: there are no rows"),
        ("load", lambda t: t.drop(columns="I1"), "load.csv: there is no column for 'I1'"),
        ("load", lambda t: t.assign(X=1.0), "the column 'X' is not a zone"),
        ("load", lambda t: t.drop(t.index[5]), "consecutive whole hours"),
        ("availability", lambda t: t[1:], "it covers 2030-01-07 01:00 to"),
        ("availability", lambda t: t.assign(X=1.0), "the column 'X' is not a unit"),
        ("hourly_requirements", lambda t: t.assign(**{"HA upward": 1.0}), "'HA upward' is not"),
        ("hourly_requirements", lambda t: t.assign(**{"HA fcr up": 1.0}), "'HA fcr up' is not"),
        ("ptdf", lambda t: t.drop(columns="I1"), "ptdf.csv: there is no column for 'I1'"),
        ("ptdf", lambda t: -t, "power is not conserved"),
        ("ptdf", lambda t: -t.drop("H1-H2"), "power is not conserved"),
        ("ptdf", lambda t: t * 0, "power is not conserved"),
    ],
)
def test_a_wrong_table(system, name, change, message):
    assert_refused(replace(system, **{name: change(getattr(system, name))}), message)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("load", lambda t: -t),
        ("units", lambda t: t.assign(marginal_cost=-5.0)),
        ("requirements", lambda t: t[1:]),
        ("hourly_requirements", lambda t: t.assign(**{"HA up": 1.0})),
        ("ptdf", lambda t: t.sub(t["H3"], axis="index")),
        ("ptdf", lambda t: t.sub(t[HILLS] @ np.array([0.2, 0.3, 0.5]), axis="index")),
        ("ptdf", lambda t: t.round(3)),
        ("ptdf", lambda t: t[:3]),
        ("ptdf", lambda t: t.drop("H1-H2")),
        ("ptdf", lambda t: t[:0]),
    ],
)
def test_what_is_allowed(system, name, change):
    allowed = replace(system, **{name: change(getattr(system, name))})
    validate_system(allowed)
    assert system_warnings(allowed, local_share=0) == []


def test_the_message_is_capped(system):
    wrong = {f"year{i}": -system.inflow for i in range(MAX_PROBLEMS + 7)}
    with pytest.raises(InputError, match="and 7 more") as caught:
        validate_system(replace(system, hydrologies=wrong))
    assert len(str(caught.value).splitlines()) == MAX_PROBLEMS + 2


def test_an_area_that_cannot_cover_its_local_minimum(system):
    most = (system.capacity * system.units["reserve_share"])[system.units["zone"] == "H3"].sum()
    needs = pd.DataFrame({"HB up": [2 * most + 2] * 3 + [2 * most] * 21}, system.times)
    (warning,) = system_warnings(replace(system, hourly_requirements=needs), local_share=0.5)
    assert "'HB' cannot cover its local minimum of upward reserve in 3 of 24 hours" in warning


def test_a_small_ntc_that_throttles_the_grid(system):
    (warning,) = system_warnings(changed(system, "corridors", "H1-H2", "ntc_forward", 10), 0)
    assert "'H1-H2' has a PTDF row and an NTC of 10 MW" in warning
    assert f"from 'H1' to 'H3' to {10 / 0.262366:.0f} MW" in warning


def test_a_corridor_that_the_rows_of_the_others_block(system):
    second = system.corridors.loc[["H1-H2"]].rename({"H1-H2": "new"})
    wider = replace(system, corridors=pd.concat([system.corridors, second]))
    validate_system(wider)
    (warning,) = system_warnings(wider, local_share=0)
    assert "'new' has no PTDF row, and the other rows force its flow to zero" in warning

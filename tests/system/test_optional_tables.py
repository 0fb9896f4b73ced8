"""The optional tables: written and read back, validated, and refused by other studies."""

from dataclasses import fields, replace

import pandas as pd
import pytest

from reserveflow.errors import InputError
from reserveflow.system.io import read_system, write_system
from reserveflow.system.validate import validate_system
from tests.small import real_system, rich_system

YEARS = pd.MultiIndex.from_product([[1990.0, 1991.0], range(1, 53)], names=["year", "week"])
GRID = replace(real_system(1), past_inflow=pd.DataFrame({"H2 hydro": 600.0}, YEARS))


def test_they_read_back_as_written(tmp_path):
    write_system(GRID, tmp_path / "system")
    back = read_system(tmp_path / "system")
    for name in (field.name for field in fields(GRID) if field.name != "hydrologies"):
        own, read = getattr(GRID, name), getattr(back, name)
        assert own.columns.equals(read.columns) and len(own) == len(read), name
        numbers = own.select_dtypes("number").columns
        assert read[numbers].to_numpy() == pytest.approx(own[numbers].to_numpy(), nan_ok=True), name


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("ntc", lambda t: t.add_suffix("s"), "not `<corridor> forward`"),
        ("ntc", lambda t: -t, "0 or more"),
        ("marginal_cost", lambda t: t.rename(columns={"east": "north"}), "north.* is not a unit"),
        ("trade", lambda t: t.rename(columns={"east": "P1"}), "not a neighbour"),
        ("must_run", lambda t: t + 0.5, "above its availability"),
        ("must_run", lambda t: t.set_axis(["H2 hydro"], axis=1), "Use min_flow"),
        ("neighbours", lambda t: t.assign(zone="X"), "not in zones.csv"),
        ("neighbours", lambda t: t.rename({"west": "P1 gas"}), "has that name"),
        ("hydro_steps", lambda t: t.assign(share=0.5), "add up to 1"),
        ("hydro_steps", lambda t: t[::-1], "in order of rising cost"),
        ("hydro_steps", lambda t: t.assign(unit="P1 gas"), "no such unit in reservoirs"),
        ("past_inflow", lambda t: t[1:], "1990.*weeks 1 to 52"),
        ("past_inflow", lambda t: -t, "0 or more"),
        ("units", lambda t: t.assign(co2=400.0), "t/MWh"),
    ],
)
def test_a_mistake_is_named(table, change, message):
    with pytest.raises(InputError, match=f"{table}.csv: .*{message}"):
        validate_system(replace(GRID, **{table: change(getattr(GRID, table))}))


def test_a_look_alike_of_a_later_column_still_opens_with_a_note(tmp_path):
    write_system(rich_system(1), tmp_path / "system")
    file = tmp_path / "system/units.csv"
    pd.read_csv(file).drop(columns="co2").assign(co2e=400).to_csv(file, index=False)
    assert read_system(file.parent).provenance["note"].str.contains("co2e").any()

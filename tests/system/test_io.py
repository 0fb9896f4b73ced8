import shutil
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reserveflow.errors import InputError
from reserveflow.reading import limits
from reserveflow.system.io import read_system, write_system
from reserveflow.system.tables import System, make_system
from reserveflow.workflow.paths import WORKFLOW

MESHED = WORKFLOW / "examples" / "meshed"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(MESHED, tmp_path / "system")


@pytest.fixture(scope="module")
def meshed():
    return read_system(MESHED)


def edit(path, old, new):
    content = path.read_text()
    assert old in content
    path.write_text(content.replace(old, new))


def refusal(folder):
    with pytest.raises(InputError) as caught:
        read_system(folder)
    return str(caught.value)


def assert_same(one, other):
    assert one.hydrologies.keys() == other.hydrologies.keys()
    for name in one.hydrologies:
        pd.testing.assert_frame_equal(one.hydrologies[name], other.hydrologies[name])
    for name in {field.name for field in fields(System)} - {"hydrologies"}:
        left, right = getattr(one, name), getattr(other, name)
        pd.testing.assert_frame_equal(left, right, check_exact=True, obj=name)


def system_named(zones):
    """A system with every table, in which each zone gives its name to all that it has."""
    times = pd.date_range("2030-01-01", periods=3, freq="h")
    noise = pd.DataFrame(np.random.default_rng(0).random((3, len(zones))), times, zones)
    costs = dict.fromkeys(["p_min", "fixed_cost", "start_cost", "reserve_share"], 0)
    return make_system(
        zones=pd.DataFrame(dict.fromkeys(["zone", "country", "area", "region", "grid"], zones)),
        units=pd.DataFrame(
            {"unit": zones, "zone": zones, "carrier": "OCGT", "count": 1, "p_max": 1.234}
        ).assign(marginal_cost=-1 / 3, **costs),
        requirements=pd.DataFrame({"area": zones, "up": 1e-7, "down": 1e22}),
        reservoirs=pd.DataFrame({"unit": zones, "capacity": 0.1 + 0.2}),
        provenance=pd.DataFrame([{"input": "load", "status": "synthetic", "note": '=a,\n#"b"'}]),
        load=noise - 0.5,
        availability=noise,
        inflow=noise * 1e-9,
        hydrologies={"Wet": noise * 3},
        hourly_requirements=noise.add_suffix(" up"),
    )


@pytest.mark.parametrize(
    "zones",
    [
        ["NA", "01", "Sør", "1", "nan"],
        ["=1+1", "'=x", "-", "@a", "'b"],
        ["#a", 'x,"y";z', "MW", "Total"],
        ["Year", "Month", "Day", "Hour"],
        ["H"],
    ],
)
def test_round_trip_is_exact(tmp_path, zones):
    system = system_named(zones)
    write_system(system, tmp_path / "out")
    assert_same(read_system(tmp_path / "out"), system)


@settings(max_examples=8)
@given(st.text("aø01 ,;\"'=#-.|", min_size=1, max_size=6).filter(lambda t: t == t.strip()))
def test_any_name_survives(tmp_path_factory, name):
    system = system_named([name, "other"])
    write_system(system, out := tmp_path_factory.mktemp("names") / "out")
    assert_same(read_system(out), system)


def test_written_names_are_not_formulas(tmp_path):
    write_system(system_named(["=cmd"]), tmp_path / "out")
    for file in (tmp_path / "out").iterdir():
        assert file.read_text().count("=cmd") == file.read_text().count("'=cmd")
    assert "'=cmd" in (tmp_path / "out" / "load.csv").read_text()


def test_a_hydrology_cannot_write_elsewhere(tmp_path):
    system = system_named(["A"])
    with pytest.raises(InputError, match="Rename the hydrology"):
        write_system(replace(system, hydrologies={"a/../../b": system.inflow}), tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_example_round_trip(tmp_path, meshed):
    write_system(meshed, tmp_path / "out")
    assert_same(read_system(tmp_path / "out"), meshed)
    assert meshed.ptdf.loc["H1-H2", "H2"] == -0.439141137652


@pytest.mark.parametrize("form", ["xlsx", "nordic"])
def test_a_folder_as_people_save_it(folder, meshed, form):
    edit(folder / "corridors.csv", ",AC,", ",ac,")
    for file in list(folder.iterdir()):
        table = pd.read_csv(file).rename(columns=str.lower)
        table = table[table.columns[::-1]] if file.stem != "availability" else table
        file.unlink()
        if form == "xlsx":
            table.to_excel(file.with_suffix(".xlsx"), index=False, startrow=2)
        else:
            saved = file.with_name(file.name.upper())
            table.to_csv(saved, index=False, sep=";", decimal=",", encoding="utf-16")
    (folder / "load_old.csv").write_text("junk")
    assert_same(read_system(folder), meshed)


def test_filled_gaps_join_the_provenance(folder):
    edit(folder / "load.csv", "T01:00Z,729.9", "T01:00Z,n/e")
    system = read_system(folder)
    assert system.load["H1"].iloc[1] == pytest.approx((748.0 + 723.8) / 2)
    assert system.provenance["note"].str.startswith("load.csv: filled 1 gap").tolist() == [True]


def test_series_must_cover_the_load(folder):
    lines = (MESHED / "load.csv").read_text().splitlines()
    (folder / "load.csv").write_text("\n".join(lines[:13]))
    assert len(read_system(folder).availability) == 12
    edit(folder / "load.csv", "2030-01-07", "2030-01-08")
    assert "availability.csv: it covers 2030-01-07 00:00 to" in refusal(folder)


def test_all_problems_come_at_once_and_once_each(folder):
    edit(folder / "units.csv", "H1 wind,H1,wind,1,724", "H1 wind,H9,wind,1,many")
    edit(folder / "units.csv", "H1,hydro,1,1990", "H1,hydro,1,-5")
    edit(folder / "corridors.csv", "ntc_backward", "back")
    edit(folder / "availability.csv", "0.598", "59.8")
    (folder / "requirements.csv").unlink()
    message = refusal(folder)
    assert "has 6 problems" in message
    for part in (
        "has no requirements.csv",
        "units.csv, row 2: 'many' in column 'p_max'",
        "units.csv: 'H1 wind': zone 'H9' is not in zones.csv",
        "units.csv: 'H1 hydro': p_max is negative",
        "corridors.csv has no column 'ntc_backward'",
        "divide by 100",
    ):
        assert part in message


@pytest.mark.parametrize("name", ["zones", "units", "corridors", "requirements", "load", "ptdf"])
def test_an_unreadable_file_is_one_problem(folder, name):
    (folder / f"{name}.csv").write_text("")
    assert refusal(folder) == f"{folder / name}.csv is empty, or holds no table. Export it again."


def test_what_would_be_ignored_by_mistake_is_refused(folder):
    edit(folder / "corridors.csv", "ntc_backward", "ntc_backward,losses")
    (folder / "availability.csv").rename(folder / "availability.xlsm")
    (folder / "load.xlsx").write_text("")
    message = refusal(folder)
    assert "'losses' is not read. Name it loss" in message
    assert "availability.xlsm cannot be used" in message
    assert "'load.csv', 'load.xlsx'. Keep one" in message


def test_an_empty_availability_column_is_not_taken_as_full_availability(folder):
    table = pd.read_csv(folder / "availability.csv").assign(**{"H1 wind": "n/e"})
    table.to_csv(folder / "availability.csv", index=False)
    assert "no value in 'H1 wind'" in refusal(folder)


def test_too_many_zones_are_refused_before_anything_else(folder):
    rows = "".join(f"Z{i},a,b,c,d\n" for i in range(limits.MAX_ZONES + 1))
    (folder / "zones.csv").write_text("zone,country,area,region,grid\n" + rows)
    assert refusal(folder) == "zones.csv has 501 zones, and the limit is 500. Merge zones."


def test_a_missing_folder(tmp_path):
    assert "Set `system` to a folder" in refusal(tmp_path / "nowhere")


def test_prices_are_refused_as_load(folder):
    edit(folder / "load.csv", "P1", "P1 (EUR/MWh)")
    assert "'P1' is in 'EUR/MWh', which is neither power nor a share" in refusal(folder)

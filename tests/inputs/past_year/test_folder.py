"""A user's folder of observed tables."""

import shutil
from dataclasses import replace

import pandas as pd
import pytest

from reserveflow.errors import InputError
from reserveflow.inputs.past_year.folder import Folders
from reserveflow.inputs.past_year.record import write_record
from reserveflow.system.validate import validate_system
from tests.inputs.past_year.invented import HOURS, PRICES, YEAR, built, invented

RECORD = invented()
TABLES = ("load", "generation", "flows", "ntc", "fuels", "levels")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("observed") / "year"
    write_record(RECORD, PRICES, folder)
    return folder


@pytest.fixture
def folder(clean, tmp_path):
    return shutil.copytree(clean, tmp_path / "year")


def edit(file, change):
    change(pd.read_csv(file)).to_csv(file, index=False)


def assert_whole(record):
    loosely = {"check_freq": False, "check_names": False, "check_index_type": False}
    for name in TABLES:
        pd.testing.assert_frame_equal(
            getattr(record, name), getattr(RECORD, name), check_column_type=False, **loosely
        )
    assert record.installed.to_dict() == RECORD.installed.to_dict()


def test_the_tables_are_read_as_written_and_the_year_is_that_of_the_load(clean):
    assert_whole(Folders([clean]).record())
    assert Folders([clean]).prices(HOURS).to_dict("list") == PRICES.to_dict("list")


def test_tables_saved_by_a_german_spreadsheet_give_the_same_year(folder):
    for name in ("fuels", "installed"):
        file = folder / f"{name}.csv"
        table = pd.read_csv(file)
        table.to_csv(file, index=False, sep=";", decimal=",", encoding="utf-8-sig")
    pd.read_csv(folder / "levels.csv").to_excel(folder / "Levels.xlsx", index=False)
    (folder / "levels.csv").unlink()
    assert_whole(Folders([folder]).record(YEAR))


def test_the_system_is_built_without_opening_the_prices(folder):
    (folder / "prices.csv").write_bytes(b"\0not a table")
    assert_whole(Folders([folder]).record(YEAR))
    with pytest.raises(InputError, match=r"prices\.csv"):
        Folders([folder]).prices(HOURS)


def test_a_later_folder_replaces_single_columns(clean, tmp_path):
    pd.DataFrame({"gas": 35.0}, HOURS[::24]).to_csv(tmp_path / "fuels.csv")
    record = Folders([clean, tmp_path]).record(YEAR)
    assert record.fuels.mean().to_dict() == pytest.approx(dict(RECORD.fuels.mean()) | {"gas": 35})
    assert str(tmp_path) in set(record.provenance["source"])


def test_a_year_on_a_local_clock_is_completed_with_a_note(folder):
    RECORD.load.set_axis(HOURS.tz_localize("+01:00")).to_csv(folder / "load.csv")
    record = Folders([folder]).record(YEAR)
    assert_whole(record)
    assert record.provenance["note"].str.contains("repeated the nearest hour for 1").any()


def test_without_its_load_britain_is_a_neighbour(folder):
    edit(folder / "load.csv", lambda table: table.drop(columns="GB"))
    edit(folder / "fuels.csv", lambda table: table.drop(columns="british_co2"))
    system = built(Folders([folder]).record(YEAR))
    validate_system(system)
    assert "GB" not in system.zones.index
    assert system.trade["NO2-GB"].tolist() == (-RECORD.flows["NO2-GB"]).tolist()


def renamed(old, new):
    return lambda table: table.rename(columns={old: new})


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("load", lambda t: t.drop(columns="NO3"), "load: add a column for .?NO3"),
        ("load", lambda t: t[:5000], "needs all of 2022"),
        ("generation", renamed("DE wind", "DE offshore"), "DE offshore.? is not a column"),
        ("generation", lambda t: t.drop(columns="FI hydro"), "add a column for .?FI hydro"),
        ("flows", renamed("SE2-SE3", "SE3-SE2"), "SE2-SE3, and change its sign"),
        ("flows", renamed("DE-FR", "FR-DE"), "one of our zones first"),
        ("flows", renamed("DE-FR", "DE-GB"), "DE-GB is no corridor"),
        ("ntc", lambda t: t.assign(**{"SE1-SE2 backward": -3000}), "a limit is negative"),
        ("fuels", lambda t: t.drop(columns="co2"), "fuels: add a column for .?co2"),
        ("levels", lambda t: t.assign(NO2=t["NO2"] / 1e3), "NO2 does not fit.*in MWh"),
        ("levels", lambda t: t.drop(index=range(10, 20)), "lacks over four weeks"),
        ("levels", lambda t: t.assign(week=t["week"] + 1), "Use ISO years and weeks"),
        ("levels", lambda t: pd.concat([t, t[:1].assign(NO1=1e6)]), "a week twice"),
        ("installed", lambda t: t.replace("battery", "wind"), "DE wind is unknown"),
        ("installed", lambda t: t[t["zone"] != "NL"], "add a row for NL gas"),
    ],
)
def test_a_faulty_table_is_named_with_its_remedy(folder, name, change, message):
    edit(folder / f"{name}.csv", change)
    with pytest.raises(InputError, match=message):
        Folders([folder]).record(YEAR)


def test_a_table_that_is_missing_or_there_twice_is_named(folder):
    shutil.copy(folder / "load.csv", folder / "load.xlsx")
    with pytest.raises(InputError, match="Keep one of them"):
        Folders([folder]).record(YEAR)
    (folder / "load.xlsx").unlink()
    (folder / "flows.csv").unlink()
    with pytest.raises(InputError, match=r"has no flows\.csv or flows\.xlsx"):
        Folders([folder]).record(YEAR)


def test_installed_plant_that_the_system_has_no_row_for_gives_a_warning(caplog):
    built(RECORD)
    assert "builds no plant" not in caplog.text
    more = pd.concat([RECORD.installed, pd.Series({("SE3", "gas"): 1000.0})])
    built(replace(RECORD, installed=more))
    assert "builds no plant for 'SE3 gas', which" in caplog.text

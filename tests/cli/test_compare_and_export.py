import os
import re
import subprocess

import openpyxl
import pandas as pd
import pytest

import reserveflow
from reserveflow.cli import export, main
from tests.calls import COMMAND
from tests.released.test_released import RELEASES
from tests.small import system, unit

ZONE = "=1+1 [a/b]"
CASES = {"cases": {"no_frr": None, "regional": None}, "reference_case": None}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """100 MW come over the link at 10 EUR/MWh, and gas makes 50 and 100 MW."""
    folder = tmp_path_factory.mktemp("runs")
    units = {
        "water": unit("A", 500, 10, carrier="@hydro"),
        "gas": unit(ZONE, 200, 50, 0.5, co2=0.5),
    }
    grid = system(units, {"A": [0, 0], ZONE: [150, 200]}, [(ZONE, 30, 0)], ntc=100)
    reserveflow.solve(grid, CASES, folder=folder / "a")
    reserveflow.solve(grid, CASES | {"overrides": {"co2_price": 100}}, folder=folder / "b")
    return folder


def said(capsys, *arguments, code=0):
    assert main(list(map(str, arguments))) == code
    return re.sub(" +", " ", "".join(capsys.readouterr()))


def test_compare_shows_the_setting_and_what_it_changed(runs, capsys):
    output = said(capsys, "compare", runs / "a", runs / "b")
    assert "overrides.co2_price 0.0 100.0" in output
    assert "Total cost (thousand EUR)\n A B B - A\nintegrated 9.500 17.000 7.500" in output
    assert f"{ZONE} 50.000 100.000 50.000" in output
    assert "Generation" not in output
    assert re.search("Tables that differ: .*costs", output)


def test_compare_ends_quietly_when_its_reader_has_left(runs, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "compare", runs / "a", runs / "b"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, "")


def test_compare_knows_equal_runs_and_unequal_periods(runs, capsys):
    output = said(capsys, "compare", runs / "a", runs / "a")
    assert output.endswith("No setting differs.\n\nAll result tables agree.\n")
    output = said(capsys, "compare", RELEASES[0] / "results", runs / "a")
    assert "A covers 48 hours and B 2" in output
    assert "operation.ramps True False" in output
    assert "period.minutes" not in output, "a key that the release lacked has its default"
    assert "no result tables" in said(capsys, "compare", runs, runs / "a", code=1)


def test_export_has_the_hourly_values_and_keeps_names_as_text(runs, tmp_path, capsys):
    said(capsys, "export", runs / "a", file := tmp_path / "a.xlsx", "--zones", ZONE)
    sheets = pd.read_excel(file, sheet_name=None, engine="calamine")
    assert "A" not in sheets
    assert sheets["costs"]["total"].item() == pytest.approx(9500)
    hourly = sheets["=1+1 _a_b_"]
    assert hourly["time"].tolist() == list(pd.date_range("2030-01-07", periods=2, freq="h"))
    columns = ["load", "generation gas", "import link", "reserve up", "price"]
    assert hourly[columns].to_numpy().tolist() == [[150, 50, 100, 30, 50], [200, 100, 100, 30, 50]]
    cells = [c for sheet in openpyxl.load_workbook(file) for row in sheet for c in row]
    assert {c.data_type for c in cells if c.value in (ZONE, "@hydro")} == {"s"}


def test_export_overwrites_nothing_and_says_what_it_left_out(runs, tmp_path, capsys, monkeypatch):
    command = "export", runs / "a", tmp_path / "a.xlsx"
    assert "no zone 'B'" in said(capsys, *command, "--zones", "B", code=1)
    assert not list(tmp_path.iterdir())
    assert f"hourly values for A, {ZONE}" in said(capsys, *command)
    assert "--force" in said(capsys, *command, code=1)
    monkeypatch.setattr(export, "MOST_UNASKED", 1)
    assert "add --zones" in said(capsys, *command, "--force")

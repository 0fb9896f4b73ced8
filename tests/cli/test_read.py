import io
import re
from pathlib import Path

import pandas as pd
import pytest
import yaml

from reserveflow.cli import main

CASES = sorted((Path(__file__).parents[1] / "reading/lookalikes").glob("*/case.yaml"))


def series(source):
    return pd.read_csv(source, index_col="time", parse_dates=True)["value"]


@pytest.fixture
def read(capsys):
    def call(*arguments):
        return main(["read", *map(str, arguments)]), *capsys.readouterr()

    return call


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.parent.name)
def test_lookalikes_of_real_downloads(read, tmp_path, path):
    case, config = yaml.safe_load(path.read_text()), tmp_path / "config.yaml"
    config.write_text(yaml.safe_dump({"reading": case.get("reading", {})}))
    area = ["--area", case["area"]] if "area" in case else []
    file = path.with_name(case["file"])
    code, out, err = read(file, "--column", case["column"], *area, "--configfile", config)
    if "or_says" in case:
        assert (code, out) == (1, "")
        assert re.search(case["or_says"], err)
        return
    got, want = series(io.StringIO(out)), series(path.with_name("expected.csv"))
    if len(got) > len(want):
        got = got.resample(want.index[1] - want.index[0]).mean()
    assert got.reindex(want.index, method="ffill").tolist() == pytest.approx(want.tolist())


def test_the_values_and_the_account_go_to_separate_streams(read, tmp_path):
    path = tmp_path / "net.csv"
    path.write_text(
        "Time (CET/CEST);Area;Net (kWh);Situation\n"
        "01.07.2030 02:00;NO1;500,5;Surplus\n01.07.2030 02:30;NO1;1500;Deficit\n"
    )
    code, out, err = read(path)
    assert (code, out) == (0, "time,value\n2030-07-01T00:00Z,-1.001\n2030-07-01T00:30Z,3\n")
    assert set(err.splitlines()) >= {
        "Area: 'NO1'.",
        "Decimal mark: comma.",
        "Time zone: Europe/Berlin, from the header.",
        "Sign: a shortage is positive.",
        "Unit: kWh, from the header.",
        "Steps: 2 of 30 min, from 2030-07-01 00:00 to 2030-07-01 00:30 UTC.",
        "Values: from -1.001 to 3, with a mean of 0.9995.",
        "Warning: net.csv: converted 'Net (kWh)' from kWh per step to MW.",
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "has 'A', 'B'. Choose one with `--column`"),
        (["--column", "C"], "has no column 'C'. Its header has 'time', 'A', 'B'"),
        (["--column", "A", "--area", "NO1"], "has no column of areas"),
    ],
)
def test_refusals_print_no_values(read, tmp_path, arguments, message):
    path = tmp_path / "two.csv"
    path.write_text("time,A,B\n2030-01-07T00:00Z,1,2\n")
    code, out, err = read(path, *arguments)
    assert (code, out) == (1, "")
    assert message in err


def test_real_imbalances_take_their_sign_from_the_situation(read, samples):
    path = next(samples.glob("Imbalance*"))
    table = pd.read_csv(path).dropna(subset="Situation")
    name = next(name for name in table if name.startswith("Total"))
    sign = table["Situation"].map({"Deficit": 1, "Balanced": 0, "Surplus": -1})
    got = series(io.StringIO(read(path, "--column", name)[1]))
    assert got.index[0] == pd.Timestamp("2020-12-31T23:00Z")
    assert got.tolist() == (4 * sign * table[name]).tolist()

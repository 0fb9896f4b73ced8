import re
import zipfile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from reserveflow.errors import InputError
from reserveflow.reading import limits, read_table, with_file_settings
from reserveflow.reading.settings import file_settings

CLEAN = "zone,p_max,share\nSør,1234.5,0.598\nNA,-20,1.234\n01,1000000,0\n"
EXPECTED = pd.DataFrame(
    {"zone": ["Sør", "NA", "01"], "p_max": [1234.5, -20, 1e6], "share": [0.598, 1.234, 0]}
)
GERMAN = "zone;p_max;share\nSør;1.234,5;0,598\nNA;-20;1,234\n01;1.000.000;0\n"


def read(path, options=None):
    return read_table(path, text=["zone"], numbers=["p_max", "share"], options=options)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_encodings(save, encoding):
    pd.testing.assert_frame_equal(read(save(CLEAN, encoding=encoding)), EXPECTED)


FORMS = {
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": CLEAN.replace(",", "   "),
    "spaces after commas": CLEAN.replace(",", ", "),
    "decimal commas": GERMAN,
    "thousands spaces": GERMAN.replace(".", "\u202f"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("1000000", '"1,000,000"'),
    "exponents": CLEAN.replace("1234.5", "1.2345E+03").replace("0.598", "5.980E-01"),
    "true minus": CLEAN.replace("-", "\u2212"),
    "header in words": CLEAN.replace("zone,p_max,share", " Zone ,P max (MW),SHARE"),
    "title": "Units of zone A, 2030\nSource,us\n\n" + CLEAN,
    "comments": '# says "one, and never closes\n' + CLEAN.replace("NA", "#X,1,1\n\n,,\nNA"),
    "units row": CLEAN.replace("share\n", "share\n,MW,p.u.\n"),
    "separator line": "sep=;\n" + GERMAN,
    "trailing separators": CLEAN.replace("\n", ",\r\n"),
    "old line ends": CLEAN.replace("\n", "\r"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_table(save, form):
    pd.testing.assert_frame_equal(read(save(FORMS[form])), EXPECTED)


def test_optional_and_other_columns(save):
    path = save("zone,Loss,code\n#1,,007\nB,0.1,\n")
    table = read_table(path, text=["zone"], optional={"loss": 0.5, "kind": "AC"})
    assert table.fillna("?").to_dict("list") == {
        "zone": ["#1", "B"],
        "loss": [0.5, 0.1],
        "code": ["007", "?"],
        "kind": ["AC", "AC"],
    }


def test_totals_and_commented_rows_are_left_out_with_a_warning(save, caplog):
    path = save("zone,kind,mw\nA,gas,1\n#B,gas,2\nTotal,,3\n")
    assert read_table(path, text=["zone", "kind"], numbers=["mw"])["mw"].tolist() == [1]
    assert "row 3: left out as a comment" in caplog.text
    assert "row 4: left out a row of totals" in caplog.text


@pytest.mark.parametrize(
    ("content", "point", "comma"),
    [("zone;mw\nA;7\nB;1.234\n", 1.234, 1234), ('zone,mw\nA,7\nB,"1,234"\n', 1234, 1.234)],
)
def test_an_open_decimal_mark_needs_the_setting(save, options, content, point, comma):
    path = save(content)
    with pytest.raises(InputError, match=r"data.csv, row 3: '1.234' can mean .*decimal"):
        read_table(path, numbers=["mw"])
    for mark, value in ((".", point), (",", comma)):
        for settings in (options(decimal=mark), options({"decimal": mark})):
            assert read_table(path, numbers=["mw"], options=settings)["mw"][1] == value


def test_a_general_setting_yields_to_the_file_and_its_own_setting_binds(save, options):
    path = save("zone,mw\nA,1.234\n")
    assert read_table(path, numbers=["mw"], options=options(decimal=","))["mw"][0] == 1.234
    assert read_table(path, numbers=["mw"], options=options({"decimal": ","}))["mw"][0] == 1234
    with pytest.raises(InputError, match=r"row 2: '1234.5' .* not a number.*decimal"):
        read(save(CLEAN), options({"decimal": ","}))


def test_settings_by_pattern(options):
    files = {"*.CSV": {"decimal": ",", "sheet": "a"}, "de/load [1].csv": {"decimal": "."}}
    settings = with_file_settings(
        options(files=files), "x/de/load [1].csv", sheet="b", day_first=True
    )
    own = file_settings("x/de/load [1].csv", settings).own
    assert (own.decimal, own.sheet, own.day_first) == (".", "a", True)
    assert file_settings("side/load [1].csv", settings).own.decimal == ","
    assert file_settings("load.xlsx", settings).own.decimal is None


@pytest.mark.parametrize("setting", [{"timezone": "Oslo"}, {"encoding": "hex"}, {"decimal": ";"}])
def test_bad_settings_are_refused(options, setting):
    with pytest.raises(ValidationError):
        options(**setting)


def test_another_code_page_needs_the_setting(save, options):
    path = save(CLEAN.replace("Sør", "Север"), encoding="cp1251")
    assert read(path)["zone"][0] != "Север"
    assert read(path, options(encoding="cp1251"))["zone"][0] == "Север"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("zone,p_max\nA,1\n", "has no column 'share'"),
        ("zone,p_max (GW),share\nA,1,1\n", "has no column 'p_max'"),
        ("zone,p_max,share,share\nA,1,1,1\n", "'share' occurs 2 times"),
        ("zone,p_max,share\nA,1,5,0,2\n", "row 2: 5 cells"),
        ("zone,p_max,share\n,GW,-\nA,1,1\n", "row 2: 'GW' in column 'p_max'"),
        ("zone,p_max,share\nA,1,20%\n", "not a percentage"),
        ("zone,p_max,share\nA,1e999,1\n", "'1e999' in column 'p_max' is not a number"),
        ("zone,p_max,share\n\nA,n/a,1\n", "row 3: no value in column 'p_max'"),
        ("zone;p_max;share\nA;1.5;1\nB;1,5;1\n", "row 3: '1,5' has a decimal comma"),
        ('zone,p_max,share,note\nA,1,1,"open\nB,2,1,x\n', "row 2: a cell does not end"),
        (CLEAN.encode() + b"\x81,1,1,\n", "neither Unicode nor cp1252"),
        ("<!DOCTYPE html><html>", "is a web page"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
    ],
)
def test_refusals_name_the_cause(save, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(save(content))


def test_workbook_numbers_are_never_ambiguous(tmp_path):
    rows = [["Units"], [], ["Zone", "P max", "share"], ["Sør", "1.234,5", 0.598]]
    rows += [["NA", -20, 1.234], ["# a remark"], ["01", 1000000, 0]]
    pd.testing.assert_frame_equal(read(workbook(tmp_path / "data.xlsx", any=rows)), EXPECTED)


def test_choice_of_sheet(tmp_path, options):
    sheets = {"low": [["mw"], [1]], "high": [["mw"], [2]]}
    path = workbook(tmp_path / "data.xlsx", **sheets)
    with pytest.raises(InputError, match=r"has the sheets 'low', 'high'.*sheet:"):
        read_table(path)
    assert read_table(path, numbers=["mw"], options=options(sheet="High"))["mw"][0] == 2
    assert read_table(workbook(tmp_path / "high.xlsx", **sheets), numbers=["mw"])["mw"][0] == 2


def test_formulas_need_a_stored_result(tmp_path):
    path = workbook(tmp_path / "data.xlsx", any=[["zone", "loss"], ["A", "=1/4"]])
    with pytest.raises(InputError, match="B2 has no stored result"):
        read_table(path, optional={"loss": 0.0})
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0.25</v>", old.read(name)))
    assert read_table(tmp_path / "saved.xlsx", optional={"loss": 0.0})["loss"][0] == 0.25


def test_limits(tmp_path, save, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="the limit is 500 MB"):
        read(tmp_path / "big.csv")
    (tmp_path / "big.csv").unlink()
    path = workbook(tmp_path / "data.xlsx", any=[["zone"], ["A" * 30_000]])
    monkeypatch.setattr(limits, "MAX_BYTES", 20_000)
    with pytest.raises(InputError, match="unpacks to"):
        read(path)
    monkeypatch.setattr(limits, "MAX_CELLS", 8)
    with pytest.raises(InputError, match="over 8 cells"):
        read(save(CLEAN))


@given(st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=5), st.sampled_from(". '"))
def test_grouped_numbers_keep_their_value(tmp_path_factory, cents, group):
    cells = [f"{c / 100:,.2f}".translate({ord(","): group, ord("."): ","}) for c in cents]
    path = tmp_path_factory.mktemp("grouped") / "data.csv"
    path.write_text("mw\n" + "\n".join(cells))
    assert read_table(path, numbers=["mw"])["mw"].tolist() == [c / 100 for c in cents]

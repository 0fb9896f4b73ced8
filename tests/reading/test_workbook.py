import zipfile
from pathlib import Path

import pytest

from reserveflow.errors import InputError
from reserveflow.reading import read_table
from tests.reading.forms import power, span

XLS = Path(__file__).with_name("load.xls")
"""The title `Consumption in GWh`, three hours from row 4 with one #DIV/0!, and a hidden sheet."""
KIND = "application/vnd.oasis.opendocument.spreadsheet"


def cell(value):
    if isinstance(value, float):
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
    if value.startswith("20"):
        return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
    text = f"<text:p>{value}</text:p>"
    return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'


def ods(path, **sheets):
    tables = "".join(
        f'<table:table table:name="{title}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for title, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", KIND)
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def test_xls():
    assert power(XLS, "Sør").to_dict() == dict(
        zip(span("2030-01-13", 3), [1234, 2000, 500], strict=True)
    )


def test_an_error_cell_does_not_take_a_default_silently(options, caplog):
    table = read_table(XLS, optional={"Broken": 0.0}, options=options(files={"*": {"unit": "MW"}}))
    assert table["Broken"].tolist() == [1, 0, 1]
    assert "row 5: 'Broken' is empty or an error" in caplog.text


def test_ods(tmp_path, options):
    load = [["time", "A"], ["2030-01-13", 1.234], ["2030-01-13T01:00:00", "2,5"]]
    path = ods(tmp_path / "data.ods", load=load, zones=[["zone", "mw"], [1.0, 1.234]])
    with pytest.raises(InputError, match="has the sheets 'load', 'zones'"):
        power(path)
    assert power(path, options=options(sheet="load")).tolist() == [1.234, 2.5]
    table = read_table(path, text=["zone"], numbers=["mw"], options=options(sheet="zones"))
    assert table.to_dict("list") == {"zone": ["1"], "mw": [1.234]}


def test_a_damaged_xls_is_refused(save):
    with pytest.raises(InputError, match="not a readable xlsx, xls or ods workbook"):
        read_table(save(XLS.read_bytes()[:700], "cut.xls"))


def test_a_real_xls_of_nord_pool(mirror, options):
    path = next(mirror.glob("mijautanj/*/data/*/consumption-per-country_2018_hourly.xls"))
    csv = next(mirror.glob("reventhtv/*/RawData/*2018_hourly.csv"))
    book, text = (power(p, "SE", options=options(timezone="Europe/Oslo")) for p in (path, csv))
    assert book.index.equals(span("2017-12-31 23:00", 8760))
    assert book.mean() == pytest.approx(text.mean(), rel=1e-3)

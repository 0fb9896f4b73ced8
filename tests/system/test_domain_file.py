"""Reading and checking domain.csv."""

import shutil

import numpy as np
import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.system.domain import Domain, by_flow
from reserveflow.system.io import read_system, write_system
from tests.core_domain import HUBS, core_system, published
from tests.small import EXAMPLES, hours, unit

HEADER = "element,ram,A,B,C,A_cable,B_cable"


def with_file(tmp_path, text, **reading):
    shutil.copytree(EXAMPLES / "flow-based", tmp_path / "system")
    (tmp_path / "system/domain.csv").write_text(text)
    return read_system(tmp_path / "system", load_config({"reading": reading}).reading)


def test_a_real_hour_of_the_core_domain_gives_its_flows(samples, tmp_path):
    file, positions = published(samples)
    zones = positions.drop(HUBS)
    core = core_system(tmp_path, file, {"u": unit("DE", 1, 1)}, abs(zones))
    flows = pd.concat([zones.drop("DE"), pd.Series({"ALEGrO": positions["ALBE"]})])
    flows["BE"] += positions["ALBE"]  # its net position counts what the cable brings
    ptdf, ram = Domain(core).at(slice(0, 1))
    elements = pd.read_csv(file)
    assert len(elements) == 113
    assert ram[0].tolist() == elements["ram"].tolist()
    assert ptdf[0] @ by_flow(core) @ flows.to_numpy() == pytest.approx(elements["f@mcp"], abs=1e-6)


def test_jaos_names_are_understood_and_written_back_in_ours(tmp_path):
    head = (
        "dateTimeUtc;cnecName;direction;ram;fmax;ptdf_A;ptdf_B;ptdf_C;ptdf_A_cable;ptdf_B_cable\n"
    )
    rows = [f"{t:%Y-%m-%dT%H:%M:%S};L1;DIRECT;{t.hour};900;0,5;-0,25;0;0,1;0\n" for t in hours(24)]
    grid = with_file(tmp_path, head + "".join(rows + rows[-1:]), timezone="Europe/Oslo")
    assert grid.domain.index[-2:].tolist() == [
        (hours(24)[-1], f"L1 | DIRECT{n}") for n in ("", " (2)")
    ]
    assert grid.domain.iloc[3].to_dict() == {
        "ram": 3,
        "A": 0.5,
        "B": -0.25,
        "C": 0,
        "A_cable": 0.1,
        "B_cable": 0,
    }
    write_system(grid, tmp_path / "ours")
    pd.testing.assert_frame_equal(read_system(tmp_path / "ours").domain, grid.domain)


def test_jao_pys_column_of_times_holds_each_row_to_its_hour(tmp_path):
    rows = [f"{t}+00:00,Line,DIRECT,{100 + t.hour},0.5,-0.5,0,0,0\n" for t in hours(24)]
    head = "mtu,cne_name,direction,ram,ptdf_A,ptdf_B,ptdf_C,ptdf_A_cable,ptdf_B_cable\n"
    margins = Domain(with_file(tmp_path, head + "".join(rows))).at(slice(None)).ram
    assert margins.tolist() == [[100 + hour] for hour in range(24)]


def test_only_presolved_rows_bind_and_switzerland_is_already_in_the_margin(tmp_path):
    head = "CneName;Presolved;Cnec;Ram;Ptdf_A;Ptdf_B;Ptdf_C;Ptdf_A_cable;Ptdf_B_cable;Ptdf_CH\n"
    flags = {"binds": "True;True", "implied": "False;True", "monitored": "True;False"}
    rows = [f"{name};{both};900;0.1;-0.2;0;0;0;0.03\n" for name, both in flags.items()]
    domain = with_file(tmp_path, head + "".join(rows)).domain
    assert domain["ram"].droplevel("time").to_dict() == {"binds": 900}
    assert "CH" not in domain


def test_times_follow_their_offset_or_the_configured_zone(tmp_path):
    local = hours(24) + pd.Timedelta(hours=1)
    stamps = [f"{t:%Y-%m-%d %H:%M}" for t in local[:-1]] + ["2030-01-08T01:00+02:00"]
    text = f"time,{HEADER}\n" + "".join(f"{t},L,{n},1,0,0,0,0\n" for n, t in enumerate(stamps))
    grid = with_file(tmp_path, text, timezone="Europe/Oslo")
    assert Domain(grid).at(slice(None)).ram[:, 0].tolist() == list(np.arange(24))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER},FR\nL,5,1,0,0,0,0,0.3", "'FR' is not a zone of zones.csv or a hub"),
        ("element,ram,A,B,A_cable,B_cable\nL,5,1,0,0,0", "'C': this zone has no column"),
        ("element,ram,A,B,C,A_cable\nL,5,1,0,0,0", "'B_cable': this hub of corridors.csv has no"),
        ("dateTimeUtc,cnecName,ram,ptdf_A,ptdf_B,ptdf_C", "JAO's header but no element"),
        (f"{HEADER}\nL,5,33,0,0,0,0", "not percent"),
        (f"{HEADER}\nL,5,1,0,0,0,0\nL,6,1,0,0,0,0", "two rows for one time"),
        (f"{HEADER}\nL,,1,0,0,0,0", "no value in column 'ram'"),
        (f"time,{HEADER}\n2030-01-07T00:00Z,L,5,1,0,0,0,0", "no row for 2030-01-07 01:00 UTC"),
        (f"time,{HEADER}\n2030-01-07T00:15Z,L,5,1,0,0,0,0", "Set `period.minutes`"),
        (f"time,{HEADER}\n01/07/2030 00:00,L,5,1,0,0,0,0", "can mean 1 July or 7 January"),
        (
            f"when,{HEADER}\n2030-01-07 00:00,L,5,1,0,0,0,0\n2030-01-07 01:00,M,5,1,0,0,0,0",
            "'when'",
        ),
        (f"presolved,{HEADER}\nperhaps,L,5,1,0,0,0,0", "true or false in the column presolved"),
    ],
)
def test_a_domain_that_could_mislead_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        with_file(tmp_path, text + "\n")

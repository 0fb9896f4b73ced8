import argparse
import re
import warnings

import numpy as np
import pandas as pd
import pypsa
import pytest
from scipy.io import savemat

from reserveflow.cli import ptdf as command
from reserveflow.errors import InputError
from reserveflow.system.io import read_system
from reserveflow.system.validate import validate_system

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    from pandapower.pypower.makePTDF import makePTDF

SHIFT_KEYS = ["flat", "generation", "load"]
CASE = """function mpc = six
% Six buses in three areas, with a transformer and a line out of service. mpc.bus = [0];
mpc.baseMVA = 100;
mpc.bus = [
  10 3  50 0 0 0 1 1 0 380 1 1.1 0.9;
  20 1  20 0 0 0 1 1 0 380 1 1.1 0.9;
  30 1  80 0 0 0 2 1 0 380 1 1.1 0.9;
  40 2  10 0 0 0 2 1 0 380 2 1.1 0.9;
  50 1   0 0 0 0 3 1 0 380 2 1.1 0.9;
  60 2  40 0 0 0 3 1 0 380 2 1.1 0.9;
];
mpc.gen = [
  10 0 0 0 0 1 100 1 300 0;
  20 0 0 0 0 1 100 0 900 0;
  30 0 0 0 0 1 100 1  50 0;
  40 0 0 0 0 1 100 1 150 0;
  50 0 0 0 0 1 100 1 100 0;
];
mpc.branch = [
  10 20 0 0.10 0 100 0 0 0    0 1 -360 360;
  20 30 0 0.20 0 110 0 0 0    0 1 -360 360;
  40 10 0 0.30 0 120 0 0 0    0 1 -360 360;
  30 40 0 0.15 0 130 0 0 0    0 1 -360 360;
  40 50 0 0.25 0 140 0 0 1.05 0 1 -360 360;
  50 60 0 0.10 0 150 0 0 0    0 1 -360 360;
  60 10 0 0.40 0 160 0 0 0    0 1 -360 360;
  20 60 0 0.05 0 170 0 0 0    0 0 -360 360;
];
"""


def ptdf_command(case, output, *flags):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    command.run(parser.parse_args(map(str, [case, "--output", output, *flags])))
    names = {"from_zone": str, "to_zone": str}
    return (
        pd.read_csv(output / "corridors.csv", index_col=0, dtype=names, keep_default_na=False),
        pd.read_csv(output / "ptdf.csv", index_col=0),
    )


def matrices(text):
    return {
        name: np.loadtxt(body.replace(";", "").splitlines(), comments="%")
        for name, body in re.findall(r"^mpc\.(bus|gen|branch) = \[(.*?)\]", text, re.S | re.M)
    }


def assert_agrees_with_pandapower(corridors, ptdf, *, text, shift_key):
    case = matrices(text)
    bus, gen, branch = case["bus"], case["gen"], case["branch"]
    position = pd.Index(bus[:, 0]).get_indexer
    start, end, at = position(branch[:, 0]), position(branch[:, 1]), position(gen[:, 0])
    branch = np.pad(branch, [(0, 0), (0, 20)])
    branch[:, 0], branch[:, 1], bus[:, 0] = start, end, range(len(bus))
    nodal = makePTDF(100, bus, branch, slack=0)
    weight = {
        "flat": np.ones(len(bus)),
        "generation": np.bincount(at, gen[:, 7] * gen[:, 8], len(bus)),
        "load": bus[:, 2],
    }[shift_key]
    area = bus[:, 6].astype(int).astype(str)
    assert set(ptdf.columns) == set(area)
    keys = np.array([weight * (area == z) / weight[area == z].sum() for z in ptdf.columns]).T
    for name, (a, b) in corridors[["from_zone", "to_zone"]].iterrows():
        sign = 1 * ((area[start] == a) & (area[end] == b)) - ((area[start] == b) & (area[end] == a))
        expected = sign @ nodal @ keys
        np.testing.assert_allclose(ptdf.loc[name], expected - expected[0], atol=5e-6)
    ties = (area[start] != area[end]) & (branch[:, 10] == 1)
    assert corridors["ntc_forward"].sum() == pytest.approx(branch[ties, 5].sum())


@pytest.fixture
def case(tmp_path):
    path = tmp_path / "six.m"
    path.write_text(CASE)
    return path


@pytest.mark.parametrize("shift_key", SHIFT_KEYS)
def test_matpower_agrees_with_pandapower(case, tmp_path, shift_key):
    tables = ptdf_command(case, tmp_path, "--shift-key", shift_key)
    assert_agrees_with_pandapower(*tables, text=CASE, shift_key=shift_key)


@pytest.mark.parametrize("shift_key", SHIFT_KEYS)
@pytest.mark.parametrize("name", ["pglib_opf_case24_ieee_rts.m", "pglib_opf_case39_epri.m"])
def test_published_cases_agree_with_pandapower(samples, tmp_path, name, shift_key):
    tables = ptdf_command(samples / name, tmp_path, "--shift-key", shift_key)
    assert_agrees_with_pandapower(*tables, text=(samples / name).read_text(), shift_key=shift_key)


def test_a_saved_case_agrees_with_pandapower(tmp_path):
    savemat(tmp_path / "six.mat", {"mpc": matrices(CASE) | {"version": "2"}})
    tables = ptdf_command(tmp_path / "six.mat", tmp_path)
    assert_agrees_with_pandapower(*tables, text=CASE, shift_key="flat")


def pypsa_network():
    """The same case in PyPSA's units, with a hydrogen bus."""
    case, network = matrices(CASE), pypsa.Network()
    network.set_snapshots(range(2))
    for row in case["bus"]:
        network.add("Bus", f"b{row[0]}", v_nom=380, country=f"{row[6]:.0f}")
        network.add("Load", f"b{row[0]}", bus=f"b{row[0]}", p_set=[row[2] / 2, 1.5 * row[2]])
    network.add("Bus", "store", carrier="H2", country="1")
    for n, row in enumerate(case["gen"]):
        network.add("Generator", f"g{n}", bus=f"b{row[0]}", p_nom=row[8], active=bool(row[7]))
    for n, row in enumerate(case["branch"]):
        ends = {"bus0": f"b{row[0]}", "bus1": f"b{row[1]}", "s_nom": row[5]}
        if row[8]:
            network.add("Transformer", f"t{n}", x=row[3] * row[5] / 100, tap_ratio=row[8], **ends)
        else:
            network.add("Line", f"l{n}", x=row[3] * 380**2 / 100, active=bool(row[10]), **ends)
    return network


@pytest.fixture(scope="module")
def networks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("networks")
    with pypsa.option_context("api.legacy_string_dtype", False):
        network = pypsa_network()
        network.export_to_netcdf(folder / "six.nc")
        network.export_to_csv_folder(folder / "six")
    return folder


# PyPSA's file code uses deprecated pandas calls and leaves its JSON files open.
@pytest.mark.filterwarnings("ignore::pandas.errors.Pandas4Warning", "ignore::ResourceWarning")
@pytest.mark.parametrize(
    ("name", "shift_key"), [("six.nc", "generation"), ("six.nc", "load"), ("six", "flat")]
)
def test_pypsa_agrees_with_pandapower(networks, tmp_path, name, shift_key):
    tables = ptdf_command(networks / name, tmp_path, "--shift-key", shift_key)
    assert_agrees_with_pandapower(*tables, text=CASE, shift_key=shift_key)


@pytest.mark.filterwarnings("ignore::pandas.errors.Pandas4Warning")
def test_the_year_chooses_among_a_pypsa_network_s_lines(case, tmp_path):
    with pypsa.option_context("api.legacy_string_dtype", False):
        network = pypsa_network()
        network.lines.loc["l1", ["build_year", "lifetime"]] = 1990, 40
        network.export_to_netcdf(tmp_path / "six.nc")
    for year, ntc in ((2029, 110 + 120), (2030, 120)):
        corridors, _ = ptdf_command(tmp_path / "six.nc", tmp_path / str(year), "--year", year)
        assert corridors.loc["1 to 2", "ntc_forward"] == ntc
    with pytest.raises(InputError, match="Leave out --year"):
        ptdf_command(case, tmp_path, "--year", 2030)


def test_zones_come_from_a_file_or_a_column(case, tmp_path):
    zones = tmp_path / "zones.txt"
    zones.write_bytes("Bus;Zone\n10;Sør\n20;Sør\n30;Sør\n40;NA\n50;NA\n60;NA\n".encode("cp1252"))
    named, _ = ptdf_command(case, tmp_path / "a", "--zones", zones, "--rating-share", 0.5)
    numbered, _ = ptdf_command(case, tmp_path / "b", "--zone-column", "zone")
    assert named["ntc_backward"].to_dict() == {"Sør to NA": 205}
    assert numbered["ntc_backward"].to_dict() == {"1 to 2": 410}


def test_the_output_is_part_of_a_valid_system(case, tmp_path):
    folder = tmp_path / "system"
    _, ptdf = ptdf_command(case, folder)
    hours = "".join(f"2030-01-01T{hour:02}:00Z,1,1,1\n" for hour in range(24))
    for name, text in {
        "zones": "zone,country,area,region,grid\n" + "".join(f"{z},X,X,X,X\n" for z in "123"),
        "units": "unit,zone,carrier,count,p_max,p_min,marginal_cost,fixed_cost,start_cost,"
        "reserve_share\ngas,1,gas,1,10,0,50,0,0,0.2\n",
        "requirements": "area,up,down\nX,1,1\n",
        "load": "time,1,2,3\n" + hours,
    }.items():
        (folder / f"{name}.csv").write_text(text)
    system = read_system(folder)
    validate_system(system)
    np.testing.assert_array_equal(system.ptdf, ptdf)


def test_unrated_branches_and_lone_buses_are_reported(case, tmp_path, caplog):
    lone_bus = "  70 1 0 0 0 0 3 1 0 380 2 1.1 0.9;\n];\nmpc.gen"
    case.write_text(CASE.replace(" 160 ", " 0 ").replace("];\nmpc.gen", lone_bus))
    corridors, _ = ptdf_command(case, tmp_path)
    assert corridors.loc["1 to 3", "ntc_forward"] == 1e6
    assert "1 to 3 has a branch without a rating" in caplog.text
    assert "Left out bus 70" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mpc.branch", "mpc.lines", "no `mpc.branch`"),
        ("0.15", "3/20", "plain numbers"),
        ("0.15", "NaN", "holds NaN"),
        ("60 10 0", "61 10 0", "bus 61"),
        ("20 1  20", "10 1  20", "bus 10 twice"),
        ("mpc.baseMVA = 100;", "mpc.branch(:, 4) = 1;", "MATLAB code"),
    ],
)
def test_broken_cases_are_refused(case, tmp_path, old, new, message):
    case.write_text(CASE.replace(old, new))
    with pytest.raises(InputError, match=message):
        ptdf_command(case, tmp_path)


@pytest.mark.parametrize("name", ["page.mat", "page.nc", "page.raw"])
def test_other_files_are_refused(tmp_path, name):
    (tmp_path / name).write_text("<html>Not found</html>")
    with pytest.raises(InputError, match=name):
        ptdf_command(tmp_path / name, tmp_path)


@pytest.mark.parametrize(
    ("rows", "message"), [("10,A\n20,B", "Bus 30, 40, 50, 60 has no"), ("10,A\n10,B", "two zones")]
)
def test_bad_zone_files_are_refused(case, tmp_path, rows, message):
    (tmp_path / "map.csv").write_text(f"bus,zone\n{rows}\n")
    with pytest.raises(InputError, match=message):
        ptdf_command(case, tmp_path, "--zones", tmp_path / "map.csv")


def test_existing_tables_are_kept_unless_forced(case, tmp_path):
    (tmp_path / "corridors.csv").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        ptdf_command(case, tmp_path)
    assert (tmp_path / "corridors.csv").read_text() == "mine"
    assert len(ptdf_command(case, tmp_path, "--force")[0]) == 3

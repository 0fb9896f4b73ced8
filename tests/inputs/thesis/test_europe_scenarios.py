import numpy as np
import pandas as pd
import pytest

from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.thesis import source_ids, tyndp
from reserveflow.system.validate import validate_system

ZONES = read_data("zones", index="zone")
NTC = ["ntc_forward", "ntc_backward"]


def by_node(system):
    node = system.units["zone"].map(ZONES["node"])
    carrier = system.units["carrier"].replace("ror", "hydro")
    return system.capacity.groupby([node, carrier]).sum().unstack(fill_value=0)


@pytest.mark.parametrize("name", ["euco", "st", "dg"])
def test_zones_sum_to_each_tyndp_2018_scenario(build, name):
    system, table = build(capacities=f"tyndp2018-{name}"), tyndp.capacities_2018(name)
    validate_system(system)
    np.testing.assert_allclose(by_node(system).reindex_like(table), table, atol=0.01)


def test_tyndp_2018_categories():
    germany = tyndp.capacities_2018("st").loc["DE00"]
    assert germany["gas"] == 31_013 + 10_321
    assert germany["biofuel"] == 6631
    assert germany["hydro"] == 4329 + 10_788 - 9792
    assert germany["offwind"] == 14_664 + 336
    assert tyndp.capacities_2018("dg").loc["DKE1", "offwind"] == 429 + 600
    assert tyndp.capacities_2018("st").loc["NOS0", "hydro"] == 24_535


def capacity_rows(*rows):
    return pd.DataFrame(rows, columns=["Node/Line", "Generator_ID", "Value"])


def test_tyndp_2020_categories():
    capacity = tyndp.capacities_2020(
        capacity_rows(
            ("DE00", "Gas CCGT new", 1),
            ("DE00", "Other non-RES DE00 P", 2),
            ("DE00", "Gas CCGT old 2 Bio", 4),
            ("DE00", "PS Open", 8),
            ("DE00", "Battery", 16),
            ("DEKF", "Offshore Wind", 32),
            ("NOS0", "PS Open", 64),
            ("UKNI", "Gas CCGT new", 128),
        )
    ).stack()
    assert capacity[capacity > 0].to_dict() == {
        ("DE00", "gas"): 3,
        ("DE00", "biofuel"): 4,
        ("DE00", "offwind"): 32,
        ("NOS0", "hydro"): 64,
    }
    with pytest.raises(InputError, match="Fusion"):
        tyndp.capacities_2020(capacity_rows(("DE00", "Fusion", 1)))


def test_only_a_choice_needs_a_download(europe_config):
    default = europe_config()
    assert source_ids.needed_by(capacities=default.capacities, ntc=default.ntc) == []
    assert source_ids.needed_by(capacities="tyndp2020-ga", ntc="tyndp2018") == [
        source_ids.TYNDP_2020,
        source_ids.TYNDP_2018_NTC,
    ]


def test_ntcs_from_the_tyndp_2018_file(build, europe, mirror):
    corridors = build(mirror, ntc="tyndp2018").corridors
    ac = europe.ptdf.index
    pd.testing.assert_frame_equal(corridors.loc[ac], europe.corridors.loc[ac])
    assert corridors.loc["Skagerrak", NTC].tolist() == [1640 - 100, 1700 - 100]
    assert corridors.loc[["Baltic", "Hansa Powerbridge"], NTC].sum().tolist() == [1315, 1300]
    assert corridors.loc["NeuConnect", NTC].tolist() == [1400, 1400]
    assert corridors.loc["SuedLink", NTC].tolist() == [2000, 2000]


def write_workbook(path):
    """A small look-alike of the TYNDP 2020 workbook, with rows of other scenarios and years."""
    nodes = ZONES["node"].unique()
    sheets = {
        "Capacity": [(node, "Gas CCGT new", "Capacity", 1000) for node in nodes]
        + [("FI00", "Reservoir", "Capacity", 500)],
        "MarketRun": [(n, None, p, 10_000) for n in nodes for p in ("Demand", "Generation")],
        "Line": [
            ("FI00-SE01", None, "Export Capacity", 2000),
            ("FI00-SE01", None, "Export Capacity", 500),
            ("FI00-SE01", None, "Import Capacity", -1800),
        ],
    }
    wanted = {"Scenario": "Global Ambition", "Year": 2030, "Climate Year": 2007}
    others = [{"Scenario": "National Trends"}, {"Year": 2040}, {"Climate Year": 1984}]
    path.parent.mkdir(parents=True)
    with pd.ExcelWriter(path) as book:
        for name, rows in sheets.items():
            table = pd.DataFrame(rows, columns=["Node/Line", "Generator_ID", "Parameter", "Value"])
            copies = pd.concat(table.assign(**wanted | other) for other in [{}, *others])
            copies.to_excel(book, sheet_name=name, index=False)


def test_a_tyndp_2020_scenario_brings_its_capacities_demand_and_grid(build, tmp_path):
    write_workbook(tmp_path / source_ids.TYNDP_2020)
    system = build(tmp_path, capacities="tyndp2020-ga", ntc="tyndp2020")
    np.testing.assert_allclose(by_node(system)["gas"], np.full(13, 1000), atol=0.01)
    assert system.load.sum().groupby(ZONES["country"]).sum()["SE"] == pytest.approx(4 * 10e6)
    assert system.corridors.loc["SE1 to FI", NTC].tolist() == [1800, 2500]


def test_every_category_of_the_real_2020_workbook_is_known(mirror):
    capacity = tyndp.capacities_2020(tyndp.read_2020(mirror, "Capacity", scenario="nt"))
    assert set(capacity.index) == set(ZONES["node"])
    assert capacity.loc["NOS0", "hydro"] == pytest.approx(24_780, abs=1)

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.thesis import source_ids
from reserveflow.inputs.thesis.siting import merge_slivers
from reserveflow.system.validate import validate_system

ZONES = read_data("zones", index="zone")


def by_country(values, zone):
    return values.groupby(zone.map(ZONES["country"])).sum()


def test_the_system_is_valid_and_has_the_shape_of_the_study(europe):
    validate_system(europe)
    assert len(europe.zones) == 29
    assert europe.zones[["area", "region", "grid"]].nunique().tolist() == [18, 4, 3]
    assert (europe.corridors["type"] == "DC").sum() == 18
    assert europe.committed.sum() <= 120
    assert (europe.capacity > 0).all()


def test_zones_sum_to_the_thesis_table(europe):
    column = europe.units["carrier"].replace({"onwind": "wind", "offwind": "wind", "ror": "hydro"})
    country = europe.units["zone"].map(ZONES["country"])
    ours = europe.capacity.groupby([country, column]).sum().unstack(fill_value=0)
    table = read_data("europe/capacities_thesis", index="country").drop(columns="source")
    np.testing.assert_allclose(ours.loc[table.index, table.columns], table, atol=0.01)
    assert ours[["hard coal", "hydro", "wind"]].sum().tolist() == pytest.approx(
        [30_254, 51_453, 148_446]
    )


def test_siting_follows_nodes_and_german_solar_shares(europe):
    capacity, units = europe.capacity, europe.units
    assert capacity["DK1 offwind"] == pytest.approx(1818, abs=0.5)
    solar = capacity[units["carrier"] == "solar"].groupby(units["zone"].map(ZONES["area"])).sum()
    assert solar["TenneT"] == pytest.approx(0.38 * 81_501)


def test_costs_of_a_new_gas_unit(europe):
    unit = europe.units.loc["NL gas new"]
    heat = 7.23 + 76 * 0.057
    running = 3.6 * heat / 0.565 + 1.6
    assert unit["marginal_cost"] == pytest.approx(0.9 * running, abs=1e-3)
    assert unit["fixed_cost"] == pytest.approx(0.1 * running * unit["p_max"])
    assert unit["start_cost"] == pytest.approx((7.6 * heat + 25) * unit["p_max"])
    assert unit["p_min"] == pytest.approx(0.35 * unit["p_max"])


def test_only_regulating_units_give_reserve(europe):
    regulating = europe.units[europe.units["reserve_share"] > 0]
    assert set(regulating["carrier"]) == {"gas", "hard coal", "oil", "hydro"}
    assert set(regulating["reserve_share"]) == {0.2}
    assert not europe.reservoirs.index.str.startswith("GB").any()
    assert europe.availability["GB-Scotland ror"].between(0, 1).all()


def test_load_and_requirements(europe):
    assert europe.load.sum().sum() == pytest.approx(1367.1e6)
    required = europe.requirement("up")
    national = required.groupby(ZONES.groupby("area")["country"].first()).sum()
    expected = {"NO": 1300, "SE": 1220, "DK": 424, "FI": 865, "DE": 2662, "NL": 300, "GB": 1260}
    assert national.to_dict() == pytest.approx(expected, abs=0.01)
    assert required["Amprion"] == pytest.approx(2662 * 1000 / 3010, abs=0.01)
    assert required["DK1"] == pytest.approx(0.6 * 524 - 100, abs=0.01)
    assert europe.corridors.loc["Skagerrak", "ntc_backward"] == 1600


def test_overrides_reach_the_tables(build, europe):
    other = build(
        co2_price=0,
        fuel_prices={"gas": 10},
        availability={"shift": -0.05},
        net_export={"DE": 8.76},
        demand=1367.1 / 2,
        shift_key="generation",
    )
    assert other.units.loc["NL gas new", "marginal_cost"] == pytest.approx(
        0.9 * (36 / 0.565 + 1.6), abs=1e-3
    )
    monthly = other.availability["NL gas new"].groupby(other.times.month).first()
    assert monthly.tolist() == [0.87] * 3 + [0.81] + [0.75] * 5 + [0.81] + [0.87] * 2
    added = by_country((other.load - europe.load / 2).T, ZONES.index.to_series())
    np.testing.assert_allclose(added.loc["DE"], 1000, atol=0.02)
    np.testing.assert_allclose(added.drop("DE"), 0, atol=0.02)
    assert (other.ptdf - europe.ptdf).abs().max().max() > 0.01


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"net_export": {"FR": 1}}, "unknown country FR"),
        ({"net_export": {"DK": -45}}, "import of DK exceeds"),
        ({"availability": {"shift": 5}}, "five points are 0.05"),
        ({"skagerrak_reservation": 400}, "DK1's requirement"),
        ({"skagerrak_reservation": 2000}, "cable's capacity"),
    ],
)
def test_impossible_settings_are_refused(build, keys, message):
    with pytest.raises((InputError, ValidationError), match=message):
        build(**keys)


def test_reservoirs_keep_national_totals_and_pass_their_inflow(europe, europe_year):
    zone = europe.units.loc[europe.reservoirs.index, "zone"]
    twh = by_country(europe.reservoirs["capacity"], zone) / 1e6
    assert twh[["NO", "SE", "FI"]].tolist() == pytest.approx([87.0, 33.2, 5.53], abs=0.05)
    nordic = zone.index[zone.map(ZONES["country"]) != "DE"]
    for inflow, by_node in [
        (europe.inflow, europe_year.inflow),
        (europe.hydrologies["wet"], europe_year.hydrologies["wet"]),
    ]:
        np.testing.assert_allclose(inflow[nordic].sum(axis=1), by_node.sum(axis=1), atol=0.02)
        assert (inflow.mean() < 0.8 * europe.capacity[zone.index]).all()
    unstorable = europe.inflow.max() * (1 - europe.reservoirs["storable_share"])
    assert (unstorable < europe.capacity[zone.index]).all()


def test_every_file_behind_the_tables_is_in_the_provenance(europe):
    with_checksum = europe.provenance[europe.provenance["sha256"].str.len() == 64]
    assert set(source_ids.BEHIND_DATA) <= set(with_checksum["source"])
    assert europe.synthetic


@given(
    st.dictionaries(
        st.tuples(
            st.sampled_from(["DE-TenneT-north", "DE-TenneT-south", "DK1"]),
            st.sampled_from(["gas old", "gas mid", "gas new"]),
        ),
        st.floats(1, 400),
        min_size=1,
    )
)
def test_merging_keeps_each_area_whole_and_leaves_no_needless_sliver(rows):
    fleet = pd.Series(rows).rename_axis(["zone", "technology"]).reset_index(name="capacity")
    merged = merge_slivers(fleet.assign(carrier="gas"), zones=ZONES, below=150)
    before, after = (t.groupby(t["zone"].map(ZONES["area"]))["capacity"] for t in (fleet, merged))
    pd.testing.assert_series_equal(before.sum(), after.sum())
    assert ((after.min() >= 150) | (after.size() == 1)).all()


def test_a_sliver_joins_the_nearest_class_of_its_own_zone():
    fleet = pd.DataFrame(
        [
            ("DE-TenneT-north", "gas old", 50.0),
            ("DE-TenneT-north", "gas mid", 200.0),
            ("DE-TenneT-north", "gas new", 900.0),
            ("DE-TenneT-south", "gas old", 900.0),
        ],
        columns=["zone", "technology", "capacity"],
    )
    merged = merge_slivers(fleet.assign(carrier="gas"), zones=ZONES, below=150)
    assert merged["capacity"].tolist() == [250, 900, 900]

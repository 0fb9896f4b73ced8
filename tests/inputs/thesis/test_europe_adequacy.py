"""The grid and the fleet must not force a penalty: that would swamp every other cost."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.thesis.corridors import border_direction, zones_of

ZONES = read_data("zones", index="zone")
GRIDS = pd.get_dummies(ZONES["grid"]).T.to_numpy(float)


def incidence(corridors):
    """Zones by corridors: 1 where a corridor starts, -1 where it ends."""
    start, end = (ZONES.index.get_indexer(corridors[side]) for side in ("from_zone", "to_zone"))
    return (np.eye(len(ZONES))[start] - np.eye(len(ZONES))[end]).T


def largest_transfer(system, *, sending, receiving):
    """The most AC power that some zones can send to others while all the rest stay at zero."""
    ac, ptdf = system.corridors.loc[system.ptdf.index], system.ptdf.to_numpy()
    result = linprog(
        -1.0 * ZONES.index.isin(sending),
        A_ub=np.r_[ptdf, -ptdf],
        b_ub=np.r_[ac["ntc_forward"], ac["ntc_backward"]],
        A_eq=GRIDS,
        b_eq=np.zeros(len(GRIDS)),
        bounds=[(-1e6 * (z in receiving), 1e6 * (z in sending)) for z in ZONES.index],
    )
    return -result.fun


def unserved(system, *, load, supply):
    """The least load shedding in one hour, under PTDFs and NTCs."""
    corridors, ptdf = system.corridors, system.ptdf
    exports, identity = incidence(corridors), np.eye(len(ZONES))
    own_flow = np.eye(len(corridors))[corridors.index.get_indexer(ptdf.index)]
    physics = own_flow - ptdf.to_numpy() @ (exports * (corridors["type"] == "AC").to_numpy())
    result = linprog(
        np.r_[np.zeros(len(ZONES)), np.ones(len(ZONES)), np.zeros(len(corridors))],
        A_eq=np.block(
            [[identity, identity, -exports], [np.zeros((len(ptdf), 2 * len(ZONES))), physics]]
        ),
        b_eq=np.r_[load, np.zeros(len(ptdf))],
        bounds=[
            *((0, mw) for mw in (*supply, *load)),
            *zip(-corridors["ntc_backward"], corridors["ntc_forward"], strict=True),
        ],
    )
    return result.fun


def firm_supply(system, time):
    """MW by zone without wind and sun."""
    mw = system.capacity * system.available(pd.DatetimeIndex([time])).iloc[0]
    mw = mw.mask(system.units["carrier"].isin(["onwind", "offwind", "solar"]), 0)
    return mw.groupby(system.units["zone"]).sum().reindex(ZONES.index, fill_value=0)


@pytest.fixture(scope="module", params=["flat", "generation"])
def keyed(request, build):
    return build(shift_key=request.param)


def test_every_ac_corridor_has_a_ptdf_row_and_the_rows_conserve_power(keyed):
    ac = keyed.corridors[keyed.corridors["type"] == "AC"]
    assert list(ac.index) == list(keyed.ptdf.index)
    slack = ZONES.index.get_indexer(ZONES.reset_index().groupby("grid")["zone"].transform("first"))
    expected = np.eye(len(ZONES)) - np.eye(len(ZONES))[:, slack]
    np.testing.assert_allclose(incidence(ac) @ keyed.ptdf.to_numpy(), expected, atol=1e-12)


def test_each_border_keeps_its_ntc_and_can_use_it(keyed):
    ac = keyed.corridors.loc[keyed.ptdf.index]
    for _, border in read_data("europe/borders").iterrows():
        direction = border_direction(border, ac, ZONES)
        first, second = zones_of(border["from"], ZONES), zones_of(border["to"], ZONES)
        for sign, a, b, ntc in [
            (1, first, second, border["ntc_forward"]),
            (-1, second, first, border["ntc_backward"]),
        ]:
            split = ac["ntc_forward"] @ (direction == sign) + ac["ntc_backward"] @ (
                direction == -sign
            )
            assert split == pytest.approx(ntc, abs=0.2)
            assert largest_transfer(keyed, sending=a, receiving=b) >= 0.99 * ntc, (a, b)


def test_no_pair_of_neighbouring_zones_is_throttled(keyed):
    for name, corridor in keyed.corridors.loc[keyed.ptdf.index].iterrows():
        a, b = [corridor["from_zone"]], [corridor["to_zone"]]
        forward = largest_transfer(keyed, sending=a, receiving=b) / corridor["ntc_forward"]
        backward = largest_transfer(keyed, sending=b, receiving=a) / corridor["ntc_backward"]
        # Inside an area or country, a limit from line ratings may exceed what parallel paths allow.
        ends = ZONES.loc[a + b]
        inner = ends["area"].nunique() == 1 or set(ends["country"]) == {"DE"}
        assert min(forward, backward) >= (0.35 if inner else 0.95), name


def test_every_zone_can_be_served_at_its_own_peak(europe):
    for zone, time in europe.load.idxmax().items():
        alone = europe.load.loc[time] * (ZONES.index == zone)
        assert unserved(europe, load=alone, supply=firm_supply(europe, time)) < 1e-6, zone


def test_the_nordic_and_british_grids_can_serve_their_peak_without_wind(europe):
    for grid in ("Nordic", "GB"):
        load = europe.load * (ZONES["grid"] == grid)
        time = load.sum(axis="columns").idxmax()
        assert unserved(europe, load=load.loc[time], supply=firm_supply(europe, time)) < 1e-6


def areas_below_their_local_minimum(system):
    july = system.available(system.times[system.times.month == 7]).min()
    offered = system.capacity * july * system.units["reserve_share"]
    by_area = offered.groupby(system.units["zone"].map(ZONES["area"])).sum()
    margin = by_area.reindex(system.areas, fill_value=0) - 2 / 3 * system.requirement("up")
    return set(margin.index[margin < 0])


def test_every_area_covers_its_local_minimum_in_summer(europe):
    assert areas_below_their_local_minimum(europe) == set()


def test_a_scenario_with_few_fossil_units_needs_reserve_from_biofuel(build):
    assert areas_below_their_local_minimum(build(capacities="tyndp2018-st")) == {"SE4", "DK2"}
    carriers = ["gas", "hard coal", "oil", "hydro", "biofuel"]
    with_biofuel = build(capacities="tyndp2018-st", reserve_carriers=carriers)
    assert areas_below_their_local_minimum(with_biofuel) == set()

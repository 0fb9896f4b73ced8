import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reserveflow.errors import InputError
from reserveflow.inputs.grid.ptdf import Grid, reduce_grid, round_ptdf


def grid(zones, branches, **weights):
    buses = pd.DataFrame({"zone": list(zones), "generation": 1.0, "load": 1.0} | weights)
    table = pd.DataFrame(branches, columns=["bus0", "bus1", "reactance"])
    return Grid(buses, table.assign(rating=100.0))


def exports(corridors, ptdf):
    out, into = (ptdf.groupby(corridors[side]).sum() for side in ("from_zone", "to_zone"))
    return out.sub(into, fill_value=0).loc[ptdf.columns].to_numpy()


def test_a_triangle_splits_two_to_one():
    _, ptdf = reduce_grid(grid("ABC", [(0, 1, 1), (1, 2, 1), (2, 0, 1)]), shift_key="flat")
    assert (ptdf["A"] - ptdf["B"]).to_dict() == pytest.approx(
        {"A to B": 2 / 3, "A to C": 1 / 3, "B to C": -1 / 3}
    )


def test_opposite_branches_form_one_corridor():
    corridors, ptdf = reduce_grid(grid("AB", [(0, 1, 1), (1, 0, 3)]), shift_key="flat")
    assert corridors["rating"].to_dict() == {"A to B": 200}
    assert ptdf.loc["A to B", "B"] == pytest.approx(-1)


def test_the_shift_key_decides_where_a_zone_injects():
    ring = grid(
        "ABBC",
        [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 0, 1)],
        generation=[1, 5, 0, 1],
        load=[1, 0, 5, 1],
    )
    direct = {
        key: reduce_grid(ring, shift_key=key)[1].loc["A to B", "B"]
        for key in ("generation", "load", "flat")
    }
    assert direct == pytest.approx({"generation": -0.75, "load": -0.5, "flat": -0.625})


def test_islands_do_not_affect_each_other():
    _, ptdf = reduce_grid(grid("ABCDE", [(0, 1, 1), (2, 3, 1)]), shift_key="flat")
    assert ptdf.to_numpy().tolist() == [[0, -1, 0, 0, 0], [0, 0, 0, -1, 0]]


@given(seed=st.integers(0, 10_000), zone_count=st.integers(2, 9))
def test_rounded_rows_conserve_power_exactly(seed, zone_count):
    random = np.random.default_rng(seed)
    ends = [(n, random.integers(n)) for n in range(1, 20)] + list(random.integers(20, size=(15, 2)))
    meshed = grid(
        [str(n % zone_count) for n in range(20)], [(a, b, random.uniform(0.1, 2)) for a, b in ends]
    )
    corridors, exact = reduce_grid(meshed, shift_key="flat")
    rounded = round_ptdf(exact, corridors)
    to_slack = np.eye(zone_count) - np.eye(zone_count)[:, [0]]
    np.testing.assert_allclose(exports(corridors, rounded), to_slack, atol=1e-12)
    np.testing.assert_allclose(rounded, exact, atol=2e-5)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (grid("AB", [(0, 1, 0)]), "no reactance"),
        (grid("AB", [(0, 1, 1), (0, 1, -1)]), "cancel out"),
        (grid("AA", [(0, 1, 1)]), "at least two zones"),
        (grid("ABBB", [(0, 1, 1), (1, 2, 1)]), "joins bus 3 to the rest of zone B"),
        (grid("AB", [(0, 1, 1)], load=[1, 0]), "No bus has load in zone B"),
    ],
)
def test_unusable_grids_are_refused(bad, message):
    with pytest.raises(InputError, match=message):
        reduce_grid(bad, shift_key="load")

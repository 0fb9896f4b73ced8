"""The function and the workflow's market model are written apart, and must agree."""

import pandas as pd
import pypsa
import pytest

from tests import small
from tests.api.networks import solve

LOAD = {"A": [60, 150, 260, 90], "B": [210, 120, 330, 40]}
REQUIREMENTS = {"A": (20, 30), "B": (70, 45)}
UNITS = {
    "hydro": small.unit("A", 400, 10, 0.2),
    "coal": small.unit("B", 200, 30, 0.15, p_min=80, fixed_cost=300),
    "gas": small.unit("B", 150, 70, 0.3, p_min=30, fixed_cost=100),
}
BATTERY = {"zone": "B", "carrier": "battery", "p_max": 40, "capacity": 30, "efficiency": 0.81}
NTC, BATTERY_SHARE = 120, 0.5


def in_the_workflow(local_share, cap):
    storage = pd.DataFrame([BATTERY | {"reserve_share": BATTERY_SHARE}], ["battery"])
    rows = [(area, *mw) for area, mw in REQUIREMENTS.items()]
    system = small.system(UNITS, LOAD, rows, ntc=NTC, storage=storage)
    market = {"local_share": local_share, "cap_between_regions": cap}
    operation = {"storage_level": 0}
    return small.solve(
        system, market, commitment="integer", operation=operation, penalties={"unprovided_frr": 90}
    )


def in_pypsa(local_share, cap):
    n = pypsa.Network(snapshots=range(4))
    for zone, mw in LOAD.items():
        n.add("Bus", zone)
        n.add("Load", zone, bus=zone, p_set=mw)
    for name, unit in UNITS.items():
        n.add(
            "Generator",
            name,
            bus=unit["zone"],
            p_nom=unit["p_max"],
            p_min_pu=unit["p_min"] / unit["p_max"],
            marginal_cost=unit["marginal_cost"],
            stand_by_cost=unit["fixed_cost"],
            committable=unit["p_min"] > 0,
        )
    one_way = dict.fromkeys(["efficiency_store", "efficiency_dispatch"], 0.9)
    n.add("StorageUnit", "battery", bus="B", p_nom=40, max_hours=30 / 40, **one_way)
    n.add("Link", "link", bus0="A", bus1="B", p_nom=NTC, p_min_pu=-1)
    shares = {name: unit["reserve_share"] for name, unit in UNITS.items()}
    return solve(
        n,
        options={"solver_options": {"mip_rel_gap": 0}},
        requirements=REQUIREMENTS,
        reserve_share=shares | {"battery": BATTERY_SHARE},
        local_share=local_share,
        corridor_cap=cap,
        penalty=90,
    )


@pytest.mark.parametrize(("local_share", "cap"), [(0, 0.1), (0.8, 0.6)])
def test_both_reach_the_same_optimum(local_share, cap):
    """They may differ by the tie-break, which the workflow's cost leaves out."""
    expected = small.total(in_the_workflow(local_share, cap))
    assert in_pypsa(local_share, cap).objective == pytest.approx(expected, abs=0.5)

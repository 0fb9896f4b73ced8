from math import inf, nan

import pandas as pd
import pytest

from reserveflow import InputError, add_reserve_constraints
from reserveflow.api.pypsa_reserves.arguments import required
from tests.api.networks import network, series, solve


@pytest.mark.parametrize(
    "requirements",
    [
        pd.Series({"south": (30, 5)}),
        pd.DataFrame({"down": [5], "up": [30]}, ["south"]),
        {"south": {"down": 5, "up": series(30, 99)}},
    ],
    ids=["series", "table", "labels"],
)
def test_the_forms_of_a_requirement(requirements):
    tables = required(requirements, pd.Index(["north", "south"]), pd.Index([0]))
    assert {key: mw.loc[0].tolist() for key, mw in tables.items()} == {
        "up": [0, 30],
        "down": [0, 5],
    }


def test_series_are_taken_and_a_unit_s_own_share_beats_its_carrier_s(caplog):
    n = network({"carrier": "water"})
    n.add("Generator", "river", bus="a", carrier="water", p_nom=100)
    n.add("Store", "lake", bus="a", carrier="water", e_nom=100)
    solve(
        n,
        areas=pd.Series({"a": "", "b": 7}),
        requirements=pd.Series({7: (30, 0)}),
        reserve_share=pd.Series({"water": 0.2, "hydro": 0.05, "gas": nan}),
        corridor_cap=pd.Series({"link": 0.5}),
    )
    assert n.generators_t["reserve_up"].iloc[0].to_dict() == {"gas": 0, "hydro": 5, "river": 20}
    assert "covers Store 'lake'" in caplog.text


@pytest.fixture(scope="module")
def modelled():
    n = network(snapshots=2)
    n.add("Bus", "tank", carrier="H2")
    n.add("Store", "cavern", bus="tank", e_nom=10)
    n.add("Generator", "import", bus="tank", p_nom=10)
    n.optimize.create_model(include_objective_constant=False)
    return n


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"requirements": {"b": (nan, 0)}}, "upward requirement of 'b' .* not nan"),
        ({"requirements": {"b": (0, -5)}}, "downward requirement of 'b' .* not -5"),
        ({"requirements": {"b": (inf, 0)}}, "finite"),
        ({"requirements": {"b": ("much", 0)}}, "not much"),
        ({"requirements": {"b": (series(1, nan), 0)}}, "not nan at 1"),
        ({"requirements": {"b": (series(1), 0)}}, "no value for the snapshot 1"),
        ({"requirements": {"b": ([1, 2], 0)}}, "or a Series"),
        ({"requirements": {"b": 30}}, "pair"),
        ({"requirements": {"b": series(30, 20)}}, "pair"),
        ({"requirements": [30, 0]}, "dict or a Series"),
        ({"requirements": {"c": (1, 1)}}, "no area named 'c'"),
        ({"requirements": {"tank": (1, 1)}}, "no electricity bus"),
        ({"reserve_share": {"hydor": 1}}, "such as 'hydro'"),
        ({"reserve_share": {"hydor": 0}}, "such as 'hydro'"),
        ({"reserve_share": {"hydro": 20}}, "from 0 to 1"),
        ({"reserve_share": {"hydro": (1, 1)}}, "several values"),
        ({"reserve_share": pd.Series([1, 0], ["hydro", "hydro"])}, "twice"),
        ({"reserve_share": {"cavern": 1}}, "Store 'cavern'"),
        ({"reserve_share": {"link": 1}}, "Link 'link'"),
        ({"reserve_share": {"import": 1}}, "Generator 'import'.* electricity bus"),
        ({"areas": {"c": "b"}}, "no bus named 'c'"),
        ({"local_share": nan}, "`local_share`"),
        ({"corridor_cap": 30}, "`corridor_cap`"),
        ({"corridor_cap": {"cable": 0}}, "named 'cable'"),
        ({"penalty": 0}, "`penalty`"),
        ({"storage_backing": -1}, "`storage_backing`"),
        ({"bus_carriers": ["power"]}, "no bus carrier named 'power'"),
        ({"snapshots": [0]}, "those of the model"),
    ],
)
def test_bad_arguments_are_refused_and_leave_the_model_alone(modelled, rules, message):
    usual = {"snapshots": [0, 1], "requirements": {"b": (30, 0)}, "reserve_share": {"hydro": 1}}
    before = list(modelled.model.variables)
    with pytest.raises(InputError, match=message):
        add_reserve_constraints(modelled, **usual | rules)
    assert list(modelled.model.variables) == before

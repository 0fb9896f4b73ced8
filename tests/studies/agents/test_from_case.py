import pandas as pd
import pytest
from pydantic import ValidationError
from pytest import approx

from reserveflow.errors import InputError
from reserveflow.market.results.schedule import Schedule
from reserveflow.studies.agents.from_case import assign_zones, market_of_case
from reserveflow.studies.agents.inputs import load_areas, load_market
from reserveflow.studies.agents.study import run_study
from reserveflow.system.tables import make_system

TIMES = pd.date_range("2030-01-01", periods=2, freq="h")
ZONES = pd.DataFrame(
    {"zone": ["n1", "n2", "s", "x"], "country": ["N", "N", "S", "X"], "region": "S", "grid": "g"}
).assign(area=lambda zones: zones["zone"])


def hourly(**columns):
    return pd.DataFrame(columns, index=TIMES, dtype=float)


@pytest.fixture
def solved(configure, request):
    efficiency, charge, discharge, stored = getattr(request, "param", (1.0, 0, 0, 4))
    units = pd.DataFrame(
        [
            ("lake", "n1", "hydro", 1, 500, 0, 0, 0, 0, 0.5),
            ("gas", "s", "gas", 4, 100, 40, 60, 0, 0, 0.3),
            ("wind", "s", "wind", 1, 90, 0, 0, 0, 0, 0),
        ],
        columns=[
            *("unit", "zone", "carrier", "count", "p_max", "p_min"),
            *("marginal_cost", "fixed_cost", "start_cost", "reserve_share"),
        ],
    )
    corridors = pd.DataFrame(
        [
            ("a", "n1", "s", "DC", 100, 50),
            ("b", "s", "n2", "DC", 30, 20),
            ("c", "s", "x", "DC", 9, 9),
        ],
        columns=["corridor", "from_zone", "to_zone", "type", "ntc_forward", "ntc_backward"],
    )
    storage = pd.DataFrame(
        {"unit": ["cell"], "zone": "n2", "carrier": "battery", "p_max": 10, "capacity": 20}
    ).assign(efficiency=efficiency)
    load = hourly(n1=300, n2=100, s=[200, 400], x=5)
    system = make_system(
        load=load,
        zones=ZONES,
        units=units,
        corridors=corridors,
        storage=storage,
        reservoirs=pd.DataFrame({"unit": ["lake"], "capacity": 1e6}),
        inflow=hourly(lake=0),
    )
    series = {
        "load": load,
        "price": hourly(n1=20, n2=40, s=[50, 70], x=0),
        "output": hourly(lake=400, gas=[80, 190], wind=50),
        "online": hourly(lake=1, gas=2, wind=1),
        "flow": hourly(a=[100, 60], b=[-20, 5], c=0),
        "water_value": hourly(lake=20),
        "level": hourly(lake=1e5),
        "release": hourly(lake=200),
        "discharge": hourly(cell=discharge),
        "charge": hourly(cell=charge),
        "stored": hourly(cell=stored),
    }
    areas = load_areas(configure()).iloc[:2].set_axis(["North", "South"])
    schedule = Schedule(series, pd.DataFrame(), {}, {"market": {"flow_based": True}})
    return market_of_case(
        areas.assign(covers=["N", "country:S"]), system, schedule, markup=0.1, round_minutes=30
    )


def test_portfolios_prices_borders_and_flows(solved):
    assert solved.areas[["portfolio", "day_ahead_price"]].to_numpy().tolist() == [
        [800, 25],
        [600, 60],
    ]
    assert solved.borders.to_numpy().tolist() == [["North", "South", 120, 80]]
    assert list(solved.flows["North-South"]) == [120, 120, 55, 55]


def test_ladders_are_the_mean_offer_around_the_day_ahead_price(solved):
    bids = solved.ladders.set_index(["area", "direction", "price"])["volume"].to_dict()
    assert bids == approx(
        {
            ("North", "up", 25 + 2): 100,
            ("North", "up", 25 + 4): 4,
            ("North", "down", 25 - 2): 200,
            ("North", "down", 25 - 4): 10,
            ("South", "up", 60 + 66 - 50): 60 / 2,
            ("South", "up", 60 + 77 - 70): 10 / 2,
            ("South", "down", 60 + 54 - 70): 60 / 2,
        }
    )


@pytest.mark.parametrize(
    ("solved", "up", "down"),
    [((0.64, 2.5, 0, 4), 2 * 0.8, 10 - 2.5), ((0.64, 0, 0.8, 18), 10 - 0.8, (20 - 19) / 0.8)],
    ids=["charges from 2 to 4 MWh", "discharges from 19 to 18 MWh"],
    indirect=["solved"],
)
def test_storage_offers_what_it_can_keep_up_all_hour_after_losses(solved, up, down):
    bids = solved.ladders.set_index(["area", "direction", "price"])["volume"]
    assert bids["North", "up", 25 + 4] == approx(up)
    assert bids["North", "down", 25 - 4] == approx(down)


def test_the_study_runs_on_a_case(solved, configure):
    settings = configure(case="integrated")
    results = run_study(load_market(settings, solved=solved), settings)
    assert len(results["agents"]) == 12 and results["audit"]["passed"].all()


@pytest.mark.parametrize(
    ("covers", "message"),
    [(["N", "S"], "several meanings"), (["N", "n2|s"], "both cover zone n2"), (["N", ""], "'B'")],
)
def test_bad_covers(covers, message):
    with pytest.raises(InputError, match=message):
        assign_zones(pd.DataFrame({"covers": covers}, index=["A", "B"]), ZONES.set_index("zone"))


def test_a_case_and_a_borders_file_exclude_each_other(configure):
    with pytest.raises(ValidationError, match="its own borders"):
        configure(case="integrated", borders_file="borders.csv")

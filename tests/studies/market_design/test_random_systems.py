"""Properties of the designs on random meshed systems of four buses in three areas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog

from reserveflow.studies.market_design.designs import co_optimised_by_area, sequential, stochastic
from reserveflow.studies.market_design.outcome import clear_designs, outcome
from reserveflow.studies.market_design.wind import Forecast, make_outlook

BUSES = ["A1", "A2", "B1", "C1"]
LINES = [(0, 1), (1, 2), (2, 0), (2, 3), (0, 3)]
AC = 3
SEEDS = st.integers(0, 2**32 - 1)


@pytest.fixture(scope="module")
def rules(configure):
    return configure()


def random_system(small_system, rng, *, largest_load, smallest_unit=0):
    susceptance = rng.uniform(1, 5, AC)
    incidence = np.array([np.eye(4)[a] - np.eye(4)[b] for a, b in LINES[:AC]])
    weighted = susceptance[:, None] * incidence
    ptdf = weighted @ np.linalg.pinv(incidence.T @ weighted)
    units = [
        {
            "zone": bus,
            "p_max": rng.uniform(smallest_unit, 100),
            "marginal_cost": rng.uniform(-5, 90),
        }
        | {f"offer_{d}": rng.choice([0, 15, 100]) for d in ("up", "down")}
        | {f"offer_{d}_price": rng.choice([0, 2, 9]) for d in ("up", "down")}
        for bus in BUSES * 2
    ]
    units += [{"zone": bus, "p_max": rng.uniform(1, 150), "carrier": "wind"} for bus in BUSES]
    system = small_system(
        dict(zip(BUSES, rng.uniform(0, largest_load, 4), strict=True)),
        units,
        [
            (BUSES[a], BUSES[b], "AC" if i < AC else "DC", *rng.uniform(0, 60, 2))
            for i, (a, b) in enumerate(LINES)
        ],
        ptdf=pd.DataFrame(ptdf, index=["c0", "c1", "c2"], columns=BUSES),
    )
    return system, susceptance


@settings(max_examples=60)
@given(SEEDS, st.sampled_from([30, 120, 300]), st.sampled_from([0, 0.15, 0.6, 1]))
def test_in_sample_the_stochastic_design_is_never_dearer(
    small_system, market_of, rules, engine, seed, largest_load, share
):
    rng = np.random.default_rng(seed)
    market = market_of(random_system(small_system, rng, largest_load=largest_load)[0])
    forecast = Forecast(rng.uniform(size=4), np.full(4, 4.0), market.grid.area, np.eye(3))
    wind = forecast.sample(6, rng) * market.wind.capacity
    outlook = make_outlook(forecast, market.wind.capacity, rng.uniform(0.3, 0.999))
    chosen = rules.model_copy(update={"reserved_share": share})
    plans = clear_designs(market, outlook, wind, rules=chosen, engine=engine)
    cost = {n: outcome(market, plan, wind, engine)["expected_cost"] for n, plan in plans.items()}
    assert cost["stochastic"] <= min(cost.values()) + 0.01


@settings(max_examples=15)
@given(SEEDS, st.sampled_from([0, 0.15, 0.6, 1]))
def test_day_ahead_no_fixed_share_beats_the_room_that_the_market_chooses(
    small_system, market_of, engine, seed, share
):
    rng = np.random.default_rng(seed)
    market = market_of(random_system(small_system, rng, largest_load=120)[0])
    forecast = Forecast(rng.uniform(size=4), np.full(4, 40.0), market.grid.area, np.eye(3))
    outlook = make_outlook(forecast, market.wind.capacity, 0.9)

    def bill(plan):
        offers = market.units.cost @ plan.output + (market.offer_price * plan.reserve).sum()
        return offers + 1000 * plan.gap + 500 * plan.shortfall

    fixed = sequential(market, outlook, share * market.grid.crosses, engine)
    tokens = 5
    assert bill(co_optimised_by_area(market, outlook, engine)) <= bill(fixed) + tokens


def model_8(system, susceptance, wind):
    """The paper's stochastic model as printed, row by row and with voltage angles."""
    columns, equal, at_most = [], [], []

    def variable(low=0, high=None, cost=0):
        columns.append((low, high, cost))
        return len(columns) - 1

    def network():
        angle = [variable(0, 0)] + [variable(None) for _ in BUSES[1:]]
        imports = [{} for _ in BUSES]
        for i, ((a, b), line) in enumerate(zip(LINES, system.corridors.itertuples(), strict=True)):
            flow = variable(-line.ntc_backward, line.ntc_forward)
            imports[a][flow], imports[b][flow] = -1, 1
            if i < AC:
                equal.append(({flow: 1, angle[a]: -susceptance[i], angle[b]: susceptance[i]}, 0))
        return imports

    load, farms = system.load.iloc[0].tolist(), system.units["p_max"].iloc[8:].tolist()
    ahead, held = network(), []
    for u in system.units.iloc[:8].itertuples():
        p = variable(cost=u.marginal_cost)
        up = variable(0, u.offer_up, u.offer_up_price)
        down = variable(0, u.offer_down, u.offer_down_price)
        at_most += [({p: 1, up: 1}, u.p_max), ({p: -1, down: 1}, 0)]
        ahead[BUSES.index(u.zone)][p] = 1
        held.append((BUSES.index(u.zone), u.marginal_cost / len(wind), p, up, down))
    equal += [(ahead[n] | {variable(0, farms[n]): 1}, load[n]) for n in range(4)]
    for blown in wind:
        now = network()
        for n, cost, p, up, down in held:
            more, less = variable(cost=cost), variable(cost=-cost)
            at_most += [({more: 1, up: -1}, 0), ({less: 1, down: -1}, 0)]
            now[n] |= {p: 1, more: 1, less: -1}
        for n in range(4):
            shed, spill = variable(0, load[n], 1000 / len(wind)), variable(0, blown[n])
            equal.append((now[n] | {shed: 1, spill: -1}, load[n] - blown[n]))

    def dense(rows):
        matrix = [[row.get(j, 0) for j in range(len(columns))] for row, _ in rows]
        return matrix, [bound for _, bound in rows]

    bounds = [column[:2] for column in columns]
    return linprog([c[2] for c in columns], *dense(at_most), *dense(equal), bounds=bounds).fun


@given(SEEDS)
def test_the_stochastic_design_is_the_papers_model_with_angles(
    small_system, market_of, engine, seed
):
    rng = np.random.default_rng(seed)
    system, susceptance = random_system(small_system, rng, largest_load=120, smallest_unit=60)
    market = market_of(system)
    wind = rng.uniform(size=(4, 4)) * market.wind.capacity
    ours = outcome(market, stochastic(market, wind, engine), wind, engine)["expected_cost"]
    assert ours == approx(model_8(system, susceptance, wind), abs=0.01)

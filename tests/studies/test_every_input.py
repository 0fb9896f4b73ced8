"""The studies after procurement start from the market's own description of the system."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

from reserveflow.config.load import load_config
from reserveflow.market.model.capability import Capability
from reserveflow.market.model.restoration import as_one_reserve
from reserveflow.solver.engine import Engine
from reserveflow.studies.agents.batch import Batch
from reserveflow.studies.agents.from_case import market_of_case
from reserveflow.studies.agents.variants import Variant
from reserveflow.studies.market_design.audit import hourly_inputs
from reserveflow.studies.market_design.designs import co_optimised
from reserveflow.studies.market_design.hours import make_hours, ranges
from reserveflow.studies.market_design.outcome import outcome
from reserveflow.system.io import write_system
from reserveflow.system.tables import complete
from reserveflow.workflow.output import read_result
from reserveflow.workflow.paths import DATA
from tests.calls import run
from tests.small import hours, real_system, solve, system, triangle, unit, water_for
from tests.studies.balancing import small

STEPS = {"unit": "lake", "share": [0.5, 0.5], "efficiency": [1, 0.8], "cost": [0, 3]}


def lake(**tables):
    """200 MW of turbines, of which the river takes 20. Water is worth 40."""
    reservoir = {"capacity": 1e5, "storable_share": 0.8, "water_value": 40, "min_flow": 0.15}
    return system(
        {"lake": unit("A", 200, 1, 0.2, carrier="hydro"), "gas": unit("A", 100, 45, markup=2)},
        {"A": [15 + 150] * 3},
        reservoirs=pd.DataFrame(reservoir | {"initial_level": 5e4}, ["lake"]),
        hydro_steps=pd.DataFrame(STEPS | {"premium": [0, 0.1]}),
        inflow=pd.DataFrame({"lake": 100.0}, hours(3)),
        **tables,
    )


def domain(rows):
    return pd.DataFrame(rows).assign(time=pd.NaT).set_index(["time", "element"])


def test_a_unit_bids_the_step_that_it_is_on_and_keeps_its_minimum():
    grid = lake(
        marginal_cost=pd.DataFrame({"gas": [45.0, 60, 70]}, hours(3)),
        must_run=pd.DataFrame({"gas": [0, 0.1, 0]}, hours(3)),
    )
    able, value = Capability(grid, grid.times), np.full((3, 1), 40.0)
    bids = able.bids(np.array([[10, 0], [110, 0], [111, 0]]), value, value / 2)
    assert bids.tolist() == [[41, 47], [41, 62], [1 + 50 + 3 + 2, 72]]
    assert able.least.tolist() == [[30, 0], [30, 10], [30, 0]]


def test_an_elements_margin_is_shared_among_the_corridors_that_load_it():
    """Of 100 MW, the flows take 0.5 x 60 + 0.25 x 40. Each of the two corridors gets 30."""
    grid = triangle({"a": unit("A", 1, 1)}, dict.fromkeys("ABC", 0), ntc=(1000, 1000, 150))
    grid = replace(grid, domain=domain([{"element": "e", "ram": 100, "A": 0.5, "B": 0, "C": 0}]))
    able, flow = Capability(grid, grid.times), np.array([[60.0, 0, 20]])
    assert able.limits(flow, flow_based=True)[0].tolist() == [[120, 1000, 80], [1000, 1000, 150]]
    assert able.limits(flow, flow_based=False)[0, 0].tolist() == [1000, 1000, 150]


def test_products_fold_into_one_reserve_without_fcr():
    units = {"gas": unit("A", 100, 50, 0.25), "oil": unit("A", 50, 90, carrier="oil")}
    units["coal"] = unit("A", 80, 30, 0.5, carrier="coal")
    steps = {
        "unit": "oil",
        "product": "mfrr",
        "direction": "up",
        "volume": [5, 15],
        "price": [2, 6],
    }
    grid = system(
        units,
        {"A": 9},
        [("A", 7, 7, "fcr"), ("A", 20, 5, "mfrr")],
        reserve_offers=pd.DataFrame(steps),
    )
    products = {"frr": None, "fcr": {"providers": {"coal": {"up": {"share": 1}}}}}
    products["afrr"] = {"providers": {"gas": {"up": {"share": 0.1, "price": 12}}}}
    ladder = {"share": 0.2, "price": 2, "last_price": 10}
    products["mfrr"] = {"providers": {"gas": {"up": ladder, "down": {"share": 0.1}}}}
    products["mfrr"]["providers"]["oil"] = {"up": {"share": 1}}
    one = as_one_reserve(grid, load_config({"products": products}).products)
    assert one.units["reserve_share"].tolist() == approx([0.25, 0.4, 0])
    assert one.units["reserve_direction"].tolist()[:2] == ["both", "up"]
    assert one.units[["offer_up", "offer_down"]].to_numpy().tolist() == [[25, 10], [20, 0], [0, 0]]
    assert one.units["offer_up_price"].tolist()[:2] == approx([8, 5])
    assert one.required("up").to_numpy().item() == 20
    plain = system(units, {"A": 9})
    assert as_one_reserve(plain, load_config().products).units.equals(plain.units)


def cleared_hours(grid, solved=None):
    config = load_config()
    return make_hours(
        grid, grid.times[:3], config.market_design, wind=[], water=water_for(grid), solved=solved
    )


def energy_cost(hour):
    engine = Engine(load_config().solver)
    plan = co_optimised(hour.market, hour.outlook, engine)
    return outcome(hour.market, plan, np.zeros((1, 0)), engine)["energy_cost"]


def test_market_design_clears_an_hour_as_the_market_does():
    """The river gives 20 at 1 and the first step 90 at 41. Then come 20 of imports at 44.

    Of the 165 and 10 of flexible load, 5 are fixed trade and 10 must run. Gas at 47 makes 30 more.
    """
    abroad = pd.DataFrame({"zone": "A", "import_max": 20, "export_max": 30, "price": 44}, ["east"])
    grid = lake(
        neighbours=abroad,
        trade=pd.DataFrame({"east": 5.0}, hours(3)),
        must_run=pd.DataFrame({"gas": 0.1}, hours(3)),
    )
    flexible = pd.DataFrame([unit("A", 10, 80, role="load")], ["load"])
    grid = replace(grid, units=pd.concat([grid.units, complete("units", flexible)]))
    found = cleared_hours(grid)
    assert energy_cost(found[0]) == approx(20 + 90 * 41 + 25 * 44 + 40 * 47)
    assert solve(grid, {"reserves": False}).windows["cost"].sum() == approx(
        3 * (energy_cost(found[0]) - 40 * 2)
    )
    saved = ranges(found)
    assert hourly_inputs(grid, saved, wind=[], with_storage=False)["passed"].all()
    saved["lowest"] -= 10
    assert not hourly_inputs(grid, saved, wind=[], with_storage=False)["passed"].any()


def outage():
    """A sends to C over two routes. In the second hour the direct line is out."""
    units = {"cheap": unit("A", 900, 10, 0.2, carrier="hydro"), "dear": unit("C", 900, 50, 0.2)}
    ntc = pd.DataFrame({f"A-C {way}": [100.0, 0, 40] for way in ("forward", "backward")}, hours(3))
    return triangle(
        units, {"A": [0] * 3, "B": [0] * 3, "C": [400] * 3}, ntc=(250, 250, 100), ntc_table=ntc
    )


def test_market_design_obeys_hourly_ntcs_outages_and_the_domain():
    assert list(map(energy_cost, cleared_hours(outage()))) == approx(
        [20_000 - 40 * mw for mw in (150, 250, 60)]
    )
    rows = [{"element": "e", "ram": 50, "A": 0.5, "B": 0, "C": 0}]
    assert energy_cost(cleared_hours(replace(outage(), domain=domain(rows)))[1]) == approx(16_000)


def test_storage_bids_in_market_design_from_a_solved_case():
    battery = {"zone": "A", "carrier": "battery", "p_max": 30, "capacity": 40, "reserve_cost": 3}
    grid = system(
        {"gas": unit("A", 100, 45)}, {"A": [50] * 3}, storage=pd.DataFrame([battery], ["b"])
    )
    schedule = solve(grid, {"reserves": False})
    for name, value in {"stored": 15.0, "charge": 0.0, "discharge": 0.0, "price": 44.0}.items():
        schedule[name].iloc[:] = value
    market = cleared_hours(grid, schedule)[0].market
    assert (market.units.cost.tolist(), market.units.capacity.tolist()) == ([44, 45], [40, 100])
    assert (market.load.item(), market.offer[:, 0].tolist()) == (75, [30, 30])
    assert market.offer_price[:, 0].tolist() == [3, 3]


def test_balancing_reroutes_round_an_outage_and_keeps_to_the_hours_ntc():
    grid = outage()
    imbalances = small.steady(grid, [0, 0, 300])
    tables = small.tabulate(grid, imbalances, output=[0, 400], online=1, price=[10, 10, 50])
    used = tables["balancing_areas"].query("case == 'III'").set_index("area")["up"]
    assert used["A"] == approx(150 + 250 + 60)


def test_must_run_is_no_downward_reserve_in_balancing():
    """Gas runs 500 and must run 450, so 50 of the 80 are there. Less wind frees the rest."""
    units = {"gas": small.unit("A", "gas", 1000, 50, p_min=100)}
    units["wind"] = small.unit("A", "wind", 100, 0, reserve_share=0)
    grid = small.small_system(units, zones="A", needs={"A": (0, 80)}, load=600)
    grid = replace(grid, must_run=pd.DataFrame({"gas": 0.45}, grid.times))
    tables = small.tabulate(grid, small.steady(grid, -200), output=[500, 100], online=1, price=50)
    row = tables["balancing"].iloc[0]
    assert row[["redispatch", "down", "balancing_shut_down", "surplus"]].tolist() == approx(
        [30, 80, 70, 50]
    )


def test_balancing_frees_reserve_by_importing_from_a_neighbour():
    """Gas is full. 80 MW come from abroad at 70 x 1.05, and gas refunds 50 / 1.05."""
    abroad = pd.DataFrame({"zone": "A", "import_max": 90, "price": 70}, ["east"])
    units = {"gas": small.unit("A", "gas", 500, 50)}
    grid = small.small_system(units, zones="A", needs={"A": (80, 0)}, neighbours=abroad)
    row = small.tabulate(grid, small.steady(grid, 0), output=500, price=60)["balancing"].iloc[0]
    assert row[["procurement_cost", "shortfall"]].tolist() == approx([80 * (73.5 - 50 / 1.05), 0])


def test_agents_have_the_hours_costs_minimum_and_room():
    grid = replace(outage(), must_run=pd.DataFrame({"dear": 140 / 900}, hours(3)))
    grid = replace(grid, marginal_cost=pd.DataFrame({"dear": [50.0, 50, 80]}, hours(3)))
    grid.load["A"] = 1.0
    areas = pd.DataFrame({"covers": ["A|B", "C"]}, ["west", "east"])
    schedule = solve(grid, {"reserves": False})
    market = market_of_case(areas, grid, schedule, markup=0.1, round_minutes=60)
    down = market.ladders.query("area == 'east' and direction == 'down'")
    assert down[["volume", "price"]].to_numpy() == approx(np.array([[180 / 3, 42], [120 / 3, 45]]))
    assert market.limits[:, 0, 0].tolist() == [350, 250, 290]
    batch = Batch(market, load_config({"agents": {"runs": 1, "rounds": 3}}).agents, [Variant()])
    assert [batch.room(step)[0, 1, 0] for step in range(3)] == approx([500, 500, 350])
    one = market_of_case(areas, grid, schedule, markup=0.1, round_minutes=60, one_price=True)
    assert one.areas["day_ahead_price"].tolist() == approx([(400 * 50 + 10) / 401] * 2)


@pytest.mark.slow
def test_all_studies_run_and_pass_their_audits_with_every_input(tmp_path):
    grid = real_system(1)
    zones = grid.zones.index
    ptdf = dict.fromkeys(zones, 0.0) | {"H2": 0.4, "P1": -0.2}
    bids = pd.DataFrame({"zone": "P1", "direction": ["up", "down"], "volume": 40, "price": 0.0})
    line = grid.ptdf.index[0]
    ntc = {
        f"{line} {way}": grid.corridors.at[line, f"ntc_{way}"] for way in ("forward", "backward")
    }
    grid = replace(
        grid,
        domain=domain([{"element": "e", "ram": 120} | ptdf]),
        reserve_offers=complete("reserve_offers", bids),
        ntc=grid.ntc.join(pd.DataFrame(ntc, grid.times).mul(grid.times.hour > 5, axis="index")),
    )
    write_system(grid, tmp_path / "system")
    areas = read_result(DATA / "agents/areas.csv")[:2].assign(
        covers=[f"region:{name}" for name in grid.zones["region"].unique()[:2]]
    )
    areas.to_csv(tmp_path / "areas.csv", index=False)
    config = yaml.safe_load(
        """
        system: system
        market_design:
          sweep: {penetrations: [0.1], scenarios: 4, fresh_scenarios: 4,
                  surface: {capacities: [100], shares: [0.1]}}
          hours: {count: 3, scenarios: 4, fresh_scenarios: 4, link_shares: [], case: no_frr}
        agents: {case: integrated, areas_file: areas.csv, runs: 2, rounds: 20, sensitivities: null}
        """
    )
    run(tmp_path, config)
    tables = tmp_path / "results/default/tables"
    audit = read_result(tables / "audit.csv")
    assert audit["passed"].all()
    assert {"hourly_inputs", "no_counter_activation", "delivery_test"} <= set(audit["check"])
    assert set(read_result(tables / "benefits.csv")["stage"]) == {
        "capacity",
        "netting",
        "activation",
    }
    assert "In all, integration gains" in (tables.parent / "report.html").read_text("utf-8")

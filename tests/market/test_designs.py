"""Products, sharing, new providers and the order of clearing, each on one hour worked by hand."""

import pandas as pd
import pytest

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.market.model.case_data import make_case_data
from reserveflow.system.changes import add_providers
from reserveflow.system.sizing import size_requirements
from tests.small import audited, hours, settings, solve, system, total, unit


def island(zone="A"):
    """A load of 100 costs 1,000. Each MW of upward reserve moves a MW to `dear`, for 40 more."""
    return {
        f"{zone} cheap": unit(zone, 100, 10, 0.5, carrier="coal"),
        f"{zone} dear": unit(zone, 100, 50),
    }


def with_providers(grid, **providers):
    return add_providers(grid, load_config({"providers": providers}).providers, ["wind"])


def test_products_compete_for_headroom_and_pay_their_own_price(tmp_path):
    grid = system(island(), {"A": 100}, [("A", 10, 0, "afrr"), ("A", 20, 0, "mfrr")])
    schedule = audited(tmp_path, grid, products={"frr": None, "afrr": {"price": 3}, "mfrr": {}})
    assert total(schedule) == pytest.approx(1000 + 30 * 40 + 10 * 3)
    prices = [schedule[f"price_{product}_up"].iloc[0, 0] for product in ("afrr", "mfrr")]
    assert prices == pytest.approx([43, 40])


def test_a_product_has_its_own_units_share_and_penalty(tmp_path):
    grid = system(island(), {"A": 100}, [("A", 40, 0)])
    products = {
        "frr": None,
        "afrr": {"requirement_share": 0.25, "unit_share": 0.04, "penalty": 500},
        "mfrr": {"requirement_share": 0.75, "carriers": ["gas"], "unit_share": 1},
    }
    schedule = audited(tmp_path, grid, products=products)
    assert total(schedule) == pytest.approx(1000 + 4 * 40 + 6 * 500)


def test_splitting_a_product_does_not_double_a_units_share(tmp_path):
    grid = system(island(), {"A": 100}, [("A", 60, 0)])
    half = {"requirement_share": 0.5}
    schedule = audited(tmp_path, grid, products={"frr": None, "a": half, "b": half})
    assert total(schedule) == pytest.approx(1000 + 50 * 40 + 10 * 10_000)


def test_products_compete_for_the_corridor_under_caps_and_local_shares_of_their_own(tmp_path):
    units = {"hydro": unit("A", 1000, 10, 0.5)} | island("B")
    grid = system(
        units, {"A": 0, "B": 0}, [("B", 0, 0), ("B", 20, 0, "afrr"), ("B", 40, 0, "mfrr")], ntc=100
    )
    products = {
        "afrr": {"corridor_cap": 0.05, "local_share": 0, "penalty": 900},
        "mfrr": {"local_share": 0.1, "penalty": 100},
    }
    grid.units.loc["B cheap", "reserve_share"] = 0.0
    schedule = audited(tmp_path, grid, products=products)
    assert schedule["export_afrr_up_forward"].iloc[0, 0] == pytest.approx(5)
    assert schedule["export_mfrr_up_forward"].iloc[0, 0] == pytest.approx(25)  # 30 in all
    assert total(schedule) == pytest.approx(15 * 900 + 15 * 100)


@pytest.mark.parametrize(("limit", "ntc", "shared"), [(4, 100, 4), (50, 100, 10), (50, 20, 6)])
def test_sharing_lowers_what_both_hold_within_limit_local_share_and_corridor(
    tmp_path, limit, ntc, shared
):
    grid = system(
        island() | island("B"), {"A": 100, "B": 100}, [("A", 30, 0), ("B", 30, 0)], ntc=ntc
    )
    schedule = audited(tmp_path, grid, {"sharing": [{"areas": ["A", "B"], "limit": limit}]})
    assert total(schedule) == pytest.approx(2 * (1000 + (30 - shared) * 40))
    assert schedule["held_forward"].iloc[0, 0] == pytest.approx(shared)


@pytest.mark.parametrize(("backing", "reserve"), [(1, 9), (0.5, 18)])
def test_a_battery_holds_only_what_its_energy_backs(tmp_path, backing, reserve):
    battery = {"zone": "A", "carrier": "battery", "p_max": 50, "hours": 0.4, "efficiency": 0.81}
    grid = with_providers(system(island(), {"A": 100}, [("A", 20, 0)]), storage={"cell": battery})
    schedule = audited(tmp_path, grid, operation={"storage_backing": backing})
    assert schedule["storage_reserve_up"].iloc[0, 0] == pytest.approx(reserve)  # 10 MWh x 0.9
    assert total(schedule) == pytest.approx(1000 + (20 - reserve) * 40)


def test_pumped_hydro_shifts_energy_and_refills(tmp_path):
    pumps = {"zone": "A", "carrier": "pumped hydro", "p_max": 20, "hours": 8, "efficiency": 0.81}
    grid = with_providers(system(island(), {"A": [50, 150]}), storage={"pumps": pumps})
    assert total(audited(tmp_path, grid)) == pytest.approx(170 * 10 + (50 - 16.2) * 50)


def test_demand_response_gives_upward_reserve_alone(tmp_path):
    flexible = {"smelter": {"zone": "A", "p_max": 15, "price": 300}}
    grid = with_providers(system(island(), {"A": 100}, [("A", 20, 60)]), demand_response=flexible)
    assert total(audited(tmp_path, grid)) == pytest.approx(1000 + 5 * 40 + 10 * 10_000)


def test_wind_gives_downward_reserve_alone(tmp_path):
    units = {"wind": unit("A", 200, 0, carrier="wind"), "gas": unit("A", 100, 50, 0.5)}
    half = pd.DataFrame({"wind": 0.5}, hours(1))
    grid = system(units, {"A": 80}, [("A", 60, 30)], availability=half)
    schedule = audited(tmp_path, with_providers(grid, wind_down_share=0.2))
    assert total(schedule) == pytest.approx(10 * 50 + 10 * 10_000)


def sized(grid, **sizing):
    config = load_config({"sizing": sizing})
    return size_requirements(grid, config.sizing, config.carriers, config.reading)


def test_dynamic_sizing_follows_the_errors_and_stops_at_the_reference_incident(tmp_path):
    units = {"wind": unit("A", 100, 0, carrier="wind"), "gas": unit("A", 900, 50, 0.5)}
    wind = pd.DataFrame({"wind": [0.0, 1.0]}, hours(2))
    grid = system(units, {"A": [100, 300]}, [("A", 4, 0)], availability=wind)
    grid = sized(grid, method="dynamic", quantile=0.97725)  # two standard deviations
    schedule = audited(tmp_path, grid)
    assert schedule["reserve_up"]["gas"].tolist() == pytest.approx([4, 2 * 5], abs=1e-3)
    assert schedule["reserve_down"]["gas"].tolist() == pytest.approx([2, 2 * 5], abs=1e-3)


def test_an_hourly_table_sets_requirements_and_must_cover_the_hours(tmp_path):
    file = tmp_path / "needs.csv"
    file.write_text("time,A up\n2030-01-07T00:00Z,5\n2030-01-07T01:00Z,25\n")
    grid = sized(system(island(), {"A": [100, 100]}, [("A", 50, 0)]), file=str(file))
    assert total(solve(grid)) == pytest.approx(2000 + 30 * 40)
    with pytest.raises(InputError, match=r"needs\.csv.*no value for 2030-01-07 02:00"):
        sized(system(island(), {"A": [100] * 3}), file=str(file))


def importer(local_cost):
    """B imports at a spread of 40, and needs 20 MW, which cost 50 - local_cost at home."""
    units = {
        "hydro": unit("A", 500, 10, 0.5),
        "mid": unit("B", 50, local_cost, 1),
        "dear": unit("B", 200, 50),
    }
    return system(units, {"A": 0, "B": 200}, [("B", 20, 0)], ntc=100)


@pytest.mark.parametrize(
    ("local_cost", "market", "extra"),
    [
        (30, {}, 20 * 20),
        (30, {"clearing": "sequential"}, 20 * 40),  # blind to what the corridor is worth
        (30, {"clearing": "market_based"}, 20 * 20),
        (5, {"clearing": "market_based"}, 20 * 40),
        (5, {"clearing": "market_based", "mark_up": 10}, 20 * 45),
        (5, {"clearing": "market_based", "cap_between_regions": 0.05}, 5 * 40 + 15 * 45),
        (30, {"fixed_reservation": {"link": 0.3}}, 30 * 40),  # 10 MW of it go unused
    ],
)
def test_what_each_order_of_clearing_costs(tmp_path, local_cost, market, extra):
    schedule = audited(tmp_path, importer(local_cost), {"local_share": 0} | market)
    assert total(schedule) == pytest.approx(100 * 10 + 50 * local_cost + 50 * 50 + extra)


def test_yesterdays_spread_misprices_todays_corridor():
    grid = importer(30)
    grid = system(
        grid.units.to_dict("index"),
        {"A": [0] * 48, "B": [40] * 24 + [200] * 24},
        [("B", 20, 0)],
        ntc=100,
    )
    grid.units.loc["mid", "fixed_cost"] = 100  # so that idle reserve at home is not free
    schedule = solve(
        grid, {"local_share": 0, "clearing": "market_based", "forecast": "previous_day"}
    )
    assert schedule["held_forward"].iloc[-1, 0] == pytest.approx(20)
    assert schedule["flow"].iloc[-1, 0] == pytest.approx(80)


@pytest.mark.parametrize(
    ("market", "overrides", "message"),
    [
        (
            {"corridor_caps": {"lnik": 0.1}},
            {},
            "no corridor between two areas named 'lnik'.*'link'",
        ),
        ({"sharing": [{"areas": ["A", "C"], "limit": 1}]}, {}, "no area named 'C'"),
        (
            {"sharing": [{"areas": ["A", "B"], "limit": 1}], "cap_between_regions": 0},
            {},
            "Raise the cap",
        ),
        ({}, {"products": {"afrr": {}}}, "afrr has no requirement"),
        ({}, {"products": {"frr": None}}, "rows for frr, which no product buys"),
        ({}, {"products": {"frr": {"carriers": ["cole"]}}}, "no carrier named 'cole'"),
    ],
)
def test_names_that_the_system_lacks_are_refused(market, overrides, message):
    with pytest.raises(InputError, match=message):
        make_case_data(importer(30), settings(market, **overrides))

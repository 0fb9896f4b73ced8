"""Small systems and settings drawn from a seed, with the oddities that real tables have."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reserveflow.system.steps import interpolated, with_series
from reserveflow.system.tables import complete, make_system
from reserveflow.system.validate import validate_system
from tests.small import hours, in_steps

HOURS = 8
WITH_RULES = 100_000
"""The first seed whose draws have the further rules of the reserve market."""
_LINES = {"A-B": ("A", "B"), "B-C": ("B", "C"), "A-C": ("A", "C")}


def _units(random):
    pick, units = random.choice, {}
    for number in range(9):
        size, committed = pick([0, 60, 100, 100, 250]), random.random() < 0.6
        units[f"unit {number}"] = {
            "zone": pick(list("ABCD")),
            "carrier": pick(["gas", "coal"]),
            "count": pick([0, 1, 1, 2, 3]),
            "p_max": size,
            "p_min": committed * size * pick([0, 0.3, 0.7, 1]),
            "marginal_cost": random.uniform(-5, 120),
            "fixed_cost": committed * random.uniform(0, 900),
            "start_cost": committed * pick([0, 500, 3000]),
            "reserve_share": pick([0, 0.1, 0.4, 1]),
            "reserve_direction": pick(["both", "both", "up", "down"]),
            "reserve_cost": pick([0, 0, 0, 3]),
            "min_up_time": pick([0, 3]),
            "min_down_time": pick([0, 2]),
            "ramp_limit": pick([np.nan, 0.3]),
        }
    for name in ("lake", "river"):
        units[name] = units["unit 0"] | dict.fromkeys(("p_min", "fixed_cost", "start_cost"), 0)
        units[name] |= {"carrier": "hydro", "zone": pick(list("ABCD")), "marginal_cost": 0}
        units[name] |= {"count": pick([0, 1, 1, 2]), "p_max": pick([0, 150, 300, 300])}
        units[name] |= {"reserve_share": pick([0, 0.2, 1]), "ramp_limit": pick([np.nan, 0.2])}
    return pd.DataFrame.from_dict(units, orient="index")


def drawn_system(seed):
    """A triangle of AC lines, and a fourth zone on a cable. A dump takes what has nowhere to go."""
    random, times = np.random.default_rng(seed), hours(HOURS)
    pick, units, zones = random.choice, _units(random), list("ABCD")

    def series(low, high, columns):
        return pd.DataFrame(random.uniform(low, high, (HOURS, len(columns))), times, columns)

    ends = pd.DataFrame(_LINES | {"cable": ("C", "D")}, ["from_zone", "to_zone"]).T
    ntc = pick([0, 40, 150, 150, 400], (2, 4))
    capacity = pick([0, 300, 1e5, 1e5], 2)
    lakes = {"capacity": capacity, "initial_level": capacity * random.random(2)}
    lakes |= {"water_value": random.uniform(5, 90, 2), "storable_share": pick([0, 0.6, 1], 2)}
    stores = {"zone": pick(zones, 2), "carrier": "battery", "p_max": pick([0, 40, 40], 2)}
    stores |= {"capacity": pick([0, 80, 2000], 2), "efficiency": pick([0.81, 1], 2)}
    steps = {"unit": "river", "share": [0.6, 0.4], "efficiency": [1, 0.8], "cost": [-2, 5]}
    ptdf = pd.DataFrame([[1, -1, 0, 0], [1, 2, 0, 0], [2, 1, 0, 0]], list(_LINES), zones) / 3
    available = series(-0.2, 2, list(units.index[::2])).clip(0, 1)
    area = ["A", pick(["A", "B"]), "C", "D"]
    needs = pd.DataFrame(pick([0, 20, 60], (4, 2)), columns=["up", "down"]).assign(area=area)
    extra = np.random.default_rng([seed, 2])
    units["markup"] = extra.choice([0, 0, 0, -8, 15], len(units))
    steps["premium"] = extra.choice([0, 0.3]) * np.array([-1, 1])
    return make_system(
        zones=pd.DataFrame(
            {"country": area, "area": area, "region": list("NNNS"), "grid": list("gggh")},
            zones,
        ),
        units=units,
        corridors=ends.assign(
            type=["AC"] * 3 + ["DC"], ntc_forward=ntc[0], ntc_backward=ntc[1], loss=0.03
        ),
        ptdf=ptdf[: pick([0, 3, 3])],
        requirements=needs.drop_duplicates("area"),
        reservoirs=pd.DataFrame(lakes | {"min_flow": pick([0, 0, 0.1], 2)}, ["lake", "river"]),
        hydro_steps=pd.DataFrame(steps)[: pick([0, 0, 2])],
        storage=pd.DataFrame(stores, ["battery", "pump"])[: pick([0, 2])],
        neighbours=pd.DataFrame(
            {"zone": zones, "export_max": 2000, "price": -50}, [f"dump {z}" for z in zones]
        ),
        load=series(0, 250, zones),
        availability=available,
        inflow=series(0, 120, ["lake", "river"]),
        ntc=series(-50, 200, ["cable forward", "cable backward"][: pick([0, 2])]).clip(lower=0),
        marginal_cost=series(-20, 90, ["unit 1"]),
    )


def drawn_settings(seed):
    """The arguments of `tests.small.settings`. Each option is on in a fair share of the draws."""
    random = np.random.default_rng([seed, 1])

    def sometimes(share=0.25):
        return bool(random.random() < share)

    market = {"reserves": not sometimes(0.1), "local_share": random.choice([0, 0.5, 1])}
    market |= {"cap_within_region": random.choice([0.1, 1]), "flow_based": not sometimes()}
    market["clearing"] = str(random.choice(["co_optimised"] * 6 + ["sequential", "market_based"]))
    market["delivery"] = "grid" if market["flow_based"] and sometimes() else "corridor"
    market["sharing"] = [{"areas": ["A", "C"], "limit": 15}] * sometimes(0.15)
    market["control_blocks"] = {"north": {"areas": ["A", "C"]}} if sometimes(0.15) else {}
    market["fixed_reservation"] = {"cable": 0.2} if sometimes(0.15) else {}
    products = {"frr": {"block_hours": 2 if sometimes(0.2) else None}}
    if sometimes(0.2):
        products["fast"] = {"requirement_share": 0.3, "unit_share": 0.1, "corridor_cap": 0.05}
    operation = {key: sometimes() for key in ("min_times", "ramps", "losses", "carry_storage")}
    return {
        "market": market,
        "products": products,
        "operation": operation | {"look_ahead": 2 * sometimes()},
        "commitment": "integer" if sometimes() else "linear",
        "period": {"minutes": 30 if sometimes(0.3) else 60},
    }


def with_reserve_rules(seed, grid, changes):
    """Offers, prequalification, turbines that must spin, and rules by product and place."""
    random = np.random.default_rng([seed, 3])
    pick, market, units = random.choice, changes["market"], grid.units.copy()

    def sometimes(share=0.4):
        return bool(random.random() < share)

    def offer(**more):
        price = int(pick([0, 4]))
        last = price + 9 if sometimes() else None
        return {"share": float(pick([0.1, 0.3])), "price": price, "last_price": last, **more}

    lakes = grid.reservoirs.index
    units.loc[lakes, "p_min"] = pick([0, 0.3]) * units["p_max"]
    units.loc[lakes, "reserve_share"] = units["reserve_share"].clip(upper=0.3)
    owners = [{"unit": name} for name in pick([*units.index, *grid.storage.index], 3)]
    rows = [
        owner
        | {"direction": way, "volume": pick([0, 10, 40]), "price": pick([0, 2, 30])}
        | {"time": pick(hours(HOURS)[::2]) if sometimes() else None}
        for owner in [*owners, {"zone": "A"}, {"zone": "D"}] * 2
        for way in ("up", "down")
    ]
    offers = complete("reserve_offers", pd.DataFrame(rows).sample(frac=0.6, random_state=seed))
    kinds = {
        carrier: {"up": offer(standstill=sometimes(0.6)), "down": offer() if sometimes() else None}
        for carrier in units["carrier"].unique()
    }
    slow = {"requirement_share": 0.5, "providers": kinds}
    slow |= {"block_hours_in": {"A": 3}, "timezone": "Europe/Oslo"} if sometimes() else {}
    between = {"areas": ["A", "C", "D"], "cap": 0.05, "start": "2030-01-07T05:00"}
    market |= {"exchange": {"slow": [between] * sometimes(0.8)}, "national": sometimes(0.1)}
    market |= {"scarcity_cap": 0.5 if sometimes() else None}
    market |= {"cap_basis": "rating" if sometimes() else "ntc"}
    market |= {"clearing_in": {"S": "market_based"} if sometimes(0.2) else {}}
    changes["products"]["slow"] = slow
    changes["operation"] |= {"reserve_along_curves": sometimes(0.7)}
    changes["operation"] |= {"look_ahead": 2} if "timezone" in slow else {}
    return replace(grid, units=units, reserve_offers=offers), changes


def drawn(seed):
    """A valid system in the settings' steps, shaped within the hour for half of the seeds."""
    changes = drawn_settings(seed)
    grid = in_steps(drawn_system(seed), changes["period"]["minutes"])
    if seed >= WITH_RULES:
        grid, changes = with_reserve_rules(seed, grid, changes)
    validate_system(grid)
    return (interpolated(grid, []) if seed % 2 else grid), changes


def shuffled(grid, seed):
    """The same system with its rows, and the columns of its series, in another order."""
    names = ("zones", "units", "corridors", "requirements", "reservoirs", "storage", "neighbours")
    tables = {
        name: getattr(grid, name).sample(frac=1, random_state=seed) for name in (*names, "ptdf")
    }
    return replace(with_series(grid, lambda table: table.iloc[:, ::-1]), **tables)


def scaled(grid, factor):
    """The same system with `factor` times the MW, and so `factor` times the cost."""
    columns = {
        "units": ["p_max", "p_min", "fixed_cost", "start_cost"],
        "corridors": ["ntc_forward", "ntc_backward"],
        "requirements": ["up", "down"],
        "reservoirs": ["capacity", "initial_level"],
        "storage": ["p_max", "capacity"],
        "neighbours": ["export_max"],
        "reserve_offers": ["volume"],
    }
    tables = {
        name: complete(name, table.assign(**factor * table[sizes]))
        for name, sizes in columns.items()
        for table in [getattr(grid, name)]
    }
    series = {name: factor * getattr(grid, name) for name in ("load", "inflow", "ntc")}
    return replace(grid, **tables, **series)

"""Systems small enough to work by hand, and the steps from one to an audited result."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from reserveflow.config.load import load_config, merge
from reserveflow.market.results.export import write_schedule
from reserveflow.market.simulation.clearing import clear
from reserveflow.market.simulation.rolling import solve_case
from reserveflow.market.water.year import compute_water_values
from reserveflow.studies.procurement.audit.case import audit_case
from reserveflow.studies.procurement.tables.case import Solved
from reserveflow.studies.procurement.tables.collect import case_tables
from reserveflow.system.io import read_system
from reserveflow.system.steps import with_series
from reserveflow.system.tables import complete, make_system
from reserveflow.workflow.paths import WORKFLOW

EXAMPLES = WORKFLOW / "examples"


def hours(count):
    return pd.date_range("2030-01-07", periods=count, freq="h")


def unit(zone, p_max, marginal_cost, reserve_share=0.0, **more):
    plain = {"carrier": "gas", "count": 1, "p_min": 0, "fixed_cost": 0, "start_cost": 0}
    given = {"p_max": p_max, "marginal_cost": marginal_cost, "reserve_share": reserve_share}
    return plain | {"zone": zone} | given | more


def system(units, load, requirements=(), ntc=None, **tables):
    """Each zone of `load` is its own area, country and region. `ntc` links the first two."""
    load = pd.DataFrame({zone: np.atleast_1d(mw) for zone, mw in load.items()})
    zones = list(load)
    if ntc is not None:
        link = {"from_zone": zones[0], "to_zone": zones[1], "type": "DC"}
        tables["corridors"] = pd.DataFrame(
            [link | {"ntc_forward": ntc, "ntc_backward": ntc}], ["link"]
        )
    if "ntc_table" in tables:
        tables["ntc"] = tables.pop("ntc_table")
    rows = [dict(zip(("area", "up", "down", "product"), row, strict=False)) for row in requirements]
    return make_system(
        zones=pd.DataFrame(dict.fromkeys(("country", "area", "region", "grid"), zones), zones),
        units=pd.DataFrame.from_dict(units, orient="index"),
        requirements=pd.DataFrame(rows),
        load=load.set_axis(hours(len(load))),
        **tables,
    )


@cache
def example(name):
    return read_system(EXAMPLES / name)


def rich_system(days=3):
    """examples/meshed for several days, with outages, a reservoir, a battery and dynamics."""
    base, times = example("meshed"), hours(24 * days)
    random = np.random.default_rng(7)

    def repeated(table, spread):
        factors = random.uniform(1 - spread, 1, (days, table.shape[1])).repeat(24, axis=0)
        return pd.DataFrame(np.tile(table, (days, 1)) * factors, times, table.columns)

    availability = repeated(base.availability.assign(**{"P1 gas": 1.0}), 0.5)
    availability.loc[times[:2], "P1 gas"] = 0.0
    units = base.units.copy()
    units.loc[units["carrier"] == "gas", ["min_up_time", "min_down_time", "ramp_limit"]] = 5, 3, 0.3
    units.loc["H2 hydro", "marginal_cost"] = 0.0
    battery = {"zone": "I1", "carrier": "battery", "p_max": 60, "capacity": 120, "efficiency": 0.81}
    return replace(
        base,
        units=units,
        load=repeated(base.load, 0.2).rename_axis("time"),
        availability=availability,
        reservoirs=complete(
            "reservoirs", pd.DataFrame({"capacity": 60000, "storable_share": 0.7}, ["H2 hydro"])
        ),
        inflow=pd.DataFrame({"H2 hydro": random.uniform(400, 900, len(times))}, times),
        storage=complete("storage", pd.DataFrame([battery], ["I1 battery"])),
        hourly_requirements=pd.DataFrame({"PA up": random.uniform(80, 160, len(times))}, times),
    )


def real_system(days=3):
    """`rich_system` with every optional input of the market."""
    base = rich_system(days)
    times, random = base.times, np.random.default_rng(11)

    def series(low, high, *columns):
        return pd.DataFrame(random.uniform(low, high, (len(times), len(columns))), times, columns)

    cable = base.corridors.index[base.corridors["type"] == "DC"][0]
    steps = {"share": [0.3, 0.4, 0.3], "efficiency": [1, 0.95, 0.7], "cost": [-4, 0, 6]}
    abroad = {"zone": ["P1", "I1"], "import_max": [80, 0], "export_max": [50, 0], "price": [45, 20]}
    return replace(
        base,
        units=base.units.assign(co2=(base.units["carrier"] == "gas") * 0.4),
        corridors=base.corridors.assign(loss=0.04),
        reservoirs=base.reservoirs.assign(min_flow=0.2),
        hydro_steps=complete("hydro_steps", pd.DataFrame(steps).assign(unit="H2 hydro")),
        neighbours=complete("neighbours", pd.DataFrame(abroad, ["east", "west"])),
        trade=series(-40, 40, "east", "west"),
        ntc=series(0, 250, f"{cable} forward", f"{cable} backward"),
        marginal_cost=series(-20, 90, "P1 gas", "east"),
        must_run=0.3 * base.availability[["P1 gas"]],
    )


def triangle(units, load, requirements=(), ntc=(1000, 1000, 1000), **tables):
    """Zones A, B and C joined by three equal lines. `ntc` is that of A-B, B-C and A-C."""
    names = ["A-B", "B-C", "A-C"]
    lines = pd.DataFrame({"from_zone": list("ABA"), "to_zone": list("BCC"), "type": "AC"}, names)
    lines = lines.assign(ntc_forward=ntc, ntc_backward=ntc)
    ptdf = pd.DataFrame([[1, -1, 0], [1, 2, 0], [2, 1, 0]], names, list("ABC")) / 3
    grid = system(units, load, requirements, **{"corridors": lines, "ptdf": ptdf} | tables)
    return replace(grid, zones=grid.zones.assign(grid="one"))


def in_steps(grid, minutes):
    """Each hour's values held through its steps."""
    times = pd.date_range(
        grid.times[0], periods=len(grid.times) * 60 // minutes, freq=f"{minutes}min"
    )
    return with_series(grid, lambda table: table.reindex(times.rename("time"), method="ffill"))


def tables_of(grid, schedule):
    return case_tables(Solved(grid, schedule), water_for(grid), load_config().carriers)


def settings(market=None, **overrides):
    """The `integrated` case with these changes, solved exactly."""
    base = {"studies": ["procurement"], "solver": {"gap": 0}, "cases": {"integrated": market or {}}}
    return load_config(merge(base | {"system": "small"}, overrides)).case("integrated")


def water_for(grid, **water):
    return compute_water_values(grid, load_config({"water": water}).water, shedding_price=10_000)


def _with_water(grid, market, overrides):
    water = water_for(grid, **overrides.get("water", {}))
    return solve_case(grid, water, settings(market, **overrides), case="test"), water


def solve(grid, market=None, **overrides):
    return _with_water(grid, market, overrides)[0]


def cleared(horizon, window, start=None):
    """The window's market, and the back end that solved it."""
    backend = horizon.model(window)[0]
    return clear(horizon.data, backend, window, start).market, backend


def reduced(backend, problem):
    """`problem` after the reduction alone, and where its priced rows stand."""
    reduction = backend.model.reduction
    return reduction.reduce(problem), reduction.rows(backend.positions.priced)


def audit(network, grid, case_settings, water=None):
    water = (water or water_for(grid, **case_settings["water"])).table
    table = audit_case(network, case="test", system=grid, settings=case_settings, water=water)
    return table.set_index("check")


def audited(tmp_path, grid, market=None, **overrides):
    """Solve, and insist that the saved network passes the audit."""
    schedule, water = _with_water(grid, market, overrides)
    write_schedule(schedule, grid, tmp_path / "case.nc")
    checks = audit(tmp_path / "case.nc", grid, schedule.settings, water)
    assert checks["passed"].all(), checks
    return schedule


def total(schedule):
    return schedule.windows["cost"].sum()


def failed_checks(tmp_path, grid, market=None, **overrides):
    """The checks that the network of the last `audited` fails, if it is held to other inputs."""
    checks = audit(
        tmp_path / "case.nc", grid, settings(market, **overrides).model_dump(mode="json")
    )
    return set(checks.index[~checks["passed"]])

"""Small systems with a day-ahead schedule given by hand."""

from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from reserveflow.config.balancing import Balancing
from reserveflow.config.load import load_config
from reserveflow.market.results.schedule import Schedule
from reserveflow.studies.balancing.audit.checks import audit_balancing
from reserveflow.studies.balancing.imbalances import Imbalances
from reserveflow.studies.balancing.rules import Rules
from reserveflow.studies.balancing.store import read_weeks, write_weeks
from reserveflow.studies.balancing.study import solve_weeks
from reserveflow.studies.balancing.summary import summarise
from reserveflow.studies.balancing.week import quarter_hours
from reserveflow.system.tables import make_system

KEYS = ["system", "carriers", "penalties", "solver"]
KEYS += [f"balancing.{key}" for key in ("cases", "regions", "built_in", "mark_ups")]
KEYS += ["balancing.joint_countries", "balancing.redispatch_within"]
KEYS += ["balancing.outside_platforms", "balancing.voluntary_premium"]


def configured(system="own", **balancing):
    config = load_config({"system": system, "balancing": balancing})
    return config, Balancing.model_validate(config.part("balancing")["balancing"])


def rules_of(system="own", **balancing):
    return Rules.model_validate(configured(system, **balancing)[0].part(*KEYS))


CLOSED_AND_OPEN = rules_of(cases=dict.fromkeys(("II", "IV", "V")))


def unit(zone, carrier, p_max, cost, **more):
    plain = {"count": 1, "p_min": 0, "fixed_cost": 0, "start_cost": 0, "reserve_share": 0.2}
    return plain | {"zone": zone, "carrier": carrier, "p_max": p_max, "marginal_cost": cost} | more


def link(start, end, ntc=100, **more):
    ends = {"from_zone": start, "to_zone": end, "type": "DC"}
    return ends | {"ntc_forward": ntc, "ntc_backward": ntc} | more


def table(rows):
    return pd.DataFrame.from_dict(rows, orient="index") if rows else None


def small_system(units, corridors=None, *, zones="AB", needs=None, hours=1, load=500, **tables):
    """Each zone is an area, a country and a region, unless `zones` gives its labels."""
    labels = zones if isinstance(zones, dict) else {zone: {} for zone in zones}
    own = {z: dict.fromkeys(("country", "area", "region"), z) | {"grid": "g"} for z in labels}
    times = pd.date_range("2030-01-07", periods=hours, freq="h")
    needs = [(area, *both) for area, both in (needs or {}).items()]
    return make_system(
        zones=table({zone: own[zone] | labels[zone] for zone in labels}),
        units=table(units),
        corridors=table(corridors),
        requirements=pd.DataFrame(needs, columns=["area", "up", "down"]),
        load=pd.DataFrame(np.broadcast_to(load, (hours, len(labels))), times, list(labels)),
        **tables,
    )


def schedule_of(system, *, services=None, flow_based=True, **given):
    """A schedule from the given series; the others are zero."""
    columns = dict.fromkeys(("output", "online", "reserve_up", "reserve_down"), system.units.index)
    columns |= dict.fromkeys(("price", "shed", "load"), system.zones.index)
    columns |= dict.fromkeys(("flow", "held_forward", "held_backward"), system.corridors.index)
    columns |= dict.fromkeys(("discharge", "charge", "stored"), system.storage.index)
    columns |= dict.fromkeys(("requirement_up", "requirement_down"), system.areas)
    columns["water_value"] = system.reservoirs.index
    given["load"] = system.load.to_numpy()
    series = {
        name: pd.DataFrame(
            given.get(name, 0) + np.zeros((len(system.times), len(c))), system.times, c
        )
        for name, c in columns.items()
    }
    market = {"flow_based": flow_based, "fixed_reservation": {}}
    settings = {"market": market, "operation": {"storage_backing": 1}}
    return Schedule(series, pd.DataFrame(), services or {}, settings)


def steady(system, imbalance):
    times = quarter_hours(system.times)
    values = np.zeros((len(times), len(system.zones))) + imbalance
    return pd.DataFrame(values, times, system.zones.index)


def solve(system, imbalance=0.0, rules=CLOSED_AND_OPEN, **market):
    """The saved arrays of the only week."""
    schedule, imbalances = schedule_of(system, **market), steady(system, imbalance)
    (week,) = solve_weeks(system, schedule, imbalances, rules, label="test")
    return week


def tabulate(system, imbalances, overrides=None, **market):
    """The study's tables, which must pass its audit."""
    config = load_config({"system": "own"} | (overrides or {}))
    rules, schedule = Rules.model_validate(config.part(*KEYS)), schedule_of(system, **market)
    with TemporaryDirectory() as scratch:
        folder = f"{scratch}/base"
        write_weeks(solve_weeks(system, schedule, imbalances, rules, label="test"), folder)
        tables = summarise(
            system,
            imbalances=Imbalances(imbalances, pd.Series("given", system.areas)),
            hydrologies={"base": read_weeks(folder)},
            schedules={},
            rules=rules,
            figures=config.balancing.figures,
            period=config.period,
        )
        checks = audit_balancing(
            system,
            config.part(*KEYS, "operation.storage_backing"),
            hydrologies={"base": folder},
            schedules={},
            case_table=tables["balancing"],
            schedule_table=tables["balancing_schedules"],
            platforms={},
            tables={},
        )
    assert checks["passed"].all(), checks[~checks["passed"]]
    return tables

"""Generators, storage units and stores as units, neighbours and storage."""

import math

import numpy as np
import pandas as pd

from reserveflow.inputs.grid.zoning import UNLIMITED_MW
from reserveflow.inputs.pypsa_import.source import Source, distinct, varying
from reserveflow.system.period import DAY

LONGEST_LOOK_AHEAD = 144
_NO_ROOM = "it has no room for its energy, which is left out."
Tables = dict[str, pd.DataFrame]


def _place(source: Source, component: str) -> pd.DataFrame:
    assets = source.assets(component)
    return pd.DataFrame({"zone": assets["bus"], "carrier": assets["carrier"].replace("", "other")})


def _see_whole_horizon(source: Source) -> None:
    """PyPSA solves all snapshots at once, so the first day must see them all."""
    beyond = math.ceil(source.hours - DAY)
    if beyond <= 0 or "look_ahead" in source.config.setdefault("operation", {}):
        return
    source.config["operation"]["look_ahead"] = min(beyond, LONGEST_LOOK_AHEAD)
    if beyond > LONGEST_LOOK_AHEAD:
        source.note("Each day sees six days ahead, where PyPSA sees all snapshots.")


def _ramps(source: Source, most: pd.DataFrame, committed: pd.Series, takes: pd.Series) -> pd.Series:
    """As a share of our p_max per hour. PyPSA's is one of p_nom per snapshot."""
    size, p_max = source.size("Generator") * source.static("Generator", "sign").abs(), most.max()
    never = 2 * source.series("Generator", "p_max_pu").abs().max().max() + 2
    rise, fall = (source.constant("Generator", f"ramp_limit_{w}", never) for w in ("up", "down"))
    limited = np.minimum(rise, fall) < never
    rise, fall = ((share * size / p_max).clip(upper=1) for share in (rise, fall))
    ramp = np.minimum(rise, fall).where(limited & ~takes & (np.minimum(rise, fall) < 1))
    inexact = {
        "it takes power, and has no ramp limit here.": limited & takes,
        "the lower of its two ramp limits holds both ways.": ramp.notna() & (rise != fall),
        "it starts and stops at its ramp limit or its minimum load.": limited & committed,
        "it follows its availability beyond its ramp limit.": ramp.notna() & (most.min() < p_max),
        "it ramps evenly through each snapshot.": limited & source.has_long_snapshots,
    }
    for text, chosen in inexact.items():
        source.flag("Generator", chosen, text)
    ramp /= source.hours / len(source.network.snapshots)
    if source.has_long_snapshots:
        ramp = ramp.where(ramp < len(source.times) / source.hours)
    for name, on in {"ramps": ramp.notna(), "ramps_within_hour": ramp >= 1}.items():
        if on.any():
            source.config.setdefault("operation", {})[name] = True
            _see_whole_horizon(source)
    return ramp


def _commitment(source: Source, committed: pd.Series) -> pd.DataFrame:
    """The columns of units.csv. PyPSA counts snapshots where we count hours."""
    step = source.hours / len(source.network.snapshots)
    up, down = (source.static("Generator", f"min_{w}_time") * committed for w in ("up", "down"))
    on, off = (source.static("Generator", f"{w}_time_before") for w in ("up", "down"))
    inexact = {
        "it is free to stop, or to run with no start, in the first hour.": (off > 0)
        | (on < np.maximum(up, 1)),
        "its modules start and stop as one unit.": source.static("Generator", "p_nom_mod") > 0,
        "it may stop although it has a p_set.": source.series("Generator", "p_set").notna().any(),
        "it may start and stop within a snapshot.": source.has_long_snapshots,
    }
    for text, chosen in inexact.items():
        source.flag("Generator", committed & chosen, text)
    if committed.any():
        source.config |= {"commitment": "integer", "solver": {"gap": 0}}
        _see_whole_horizon(source)
    if (np.maximum(up, down) > 1).any():
        source.config.setdefault("operation", {})["min_times"] = True
    return pd.DataFrame(
        {
            "start_cost": source.constant("Generator", "start_up_cost") * committed,
            "fixed_cost": source.constant("Generator", "stand_by_cost") * committed,
            "min_up_time": step * up,
            "min_down_time": step * down,
        }
    )


def _traders(
    source: Source, least: pd.DataFrame, most: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Neighbours trade a fixed flow, and a constant range around it."""
    span = most - least
    text = "it takes power, and keeps its narrowest range here."
    source.flag("Generator", span.max() - span.min() > 1e-9, text)
    fixed, changes = most.clip(upper=0), least.columns[least.max() > least.min()]
    fixed[changes] = least[changes]
    limits = {"import_max": (most - fixed).min(), "export_max": (fixed - least).min()}
    return pd.DataFrame({"zone": source.assets("Generator")["bus"][least.columns], **limits}), fixed


def generator_tables(source: Source) -> Tables:
    """A generator that can take power becomes a neighbour, which buys and sells at its cost."""
    sign, committed = (source.static("Generator", name) for name in ("sign", "committable"))
    size = (source.size("Generator") * sign.abs()).clip(upper=UNLIMITED_MW)
    given = source.series("Generator", "p_set") * sign
    ends = [source.series("Generator", f"p_{e}_pu") * size * np.sign(sign) for e in ("min", "max")]
    least, most = given.fillna(np.minimum(*ends)), given.fillna(np.maximum(*ends))
    cost = source.series("Generator", "marginal_cost") / sign
    takes = least.min() < 0
    source.flag("Generator", takes & committed, "it takes power, and is not committed here.")

    size, floor = most.max(), least.max() * committed
    units = _place(source, "Generator").assign(
        count=1, p_max=size, p_min=floor.clip(upper=size), marginal_cost=cost.mean().round(9)
    )
    changing = committed & ((most.min() < size) | (least.min() < floor))
    source.flag("Generator", changing, "its minimum load follows its availability here.")
    units = units.join(_commitment(source, committed & ~takes))
    units = units.assign(reserve_share=0.0, ramp_limit=_ramps(source, most, committed, takes))
    emitted = units["carrier"].map(source.network.carriers["co2_emissions"]).fillna(0.0)
    if emitted.any():
        units["co2"] = emitted / source.constant("Generator", "efficiency").replace(0, np.inf)
    else:
        source.series("Generator", "efficiency")
    own = units.index[~takes]

    neighbours, trade = _traders(source, least.loc[:, takes], most.loc[:, takes])
    if (dearest := cost.abs().max().max()) >= 10_000:
        source.config["penalties"] = {"load_shedding": 2 * float(dearest)}
    return {
        "units": units.loc[own],
        "availability": varying((most / size)[own].fillna(1.0).clip(0, 1), 1.0),
        "must_run": varying((least * ~committed / size)[own].fillna(0.0).clip(0, 1), 0.0),
        "marginal_cost": varying(cost, cost.iloc[0]),
        "neighbours": neighbours.assign(price=units["marginal_cost"][takes]),
        "trade": varying(trade, 0.0),
    }


def _storage_units(source: Source) -> pd.DataFrame:
    """Our two efficiencies are equal, so the energy is counted in a unit that makes them so."""
    kind, size = "StorageUnit", source.size("StorageUnit")
    into, out = (source.constant(kind, f"efficiency_{way}") for way in ("store", "dispatch"))
    energy = size * source.static(kind, "max_hours")
    return _place(source, kind).assign(
        p_max=size,
        capacity=energy * np.sqrt(out / into),
        efficiency=into * out,
        marginal_cost=source.constant(kind, "marginal_cost"),
        level=source.static(kind, "state_of_charge_initial") / energy,
        cyclic=source.static(kind, "cyclic_state_of_charge"),
    )


def _stores(source: Source) -> pd.DataFrame:
    """A store has no limit on its power, so it gets enough to fill in a quarter of an hour."""
    energy = source.size("Store").clip(upper=1000 * UNLIMITED_MW)
    return _place(source, "Store").assign(
        p_max=4 * energy,
        capacity=energy,
        level=source.static("Store", "e_initial") / energy,
        cyclic=source.static("Store", "e_cyclic"),
    )


def storage_table(source: Source, taken: pd.Index) -> pd.DataFrame:
    """Our storage starts at one share of its capacity, and ends at least there."""
    table = pd.DataFrame()
    for kind, part in (("storage", _storage_units(source)), ("store", _stores(source))):
        empty = ~(part["capacity"] > 0)
        source.flag("Storage", empty & (part["p_max"] > 0) | (part["level"] > 1), _NO_ROOM)
        part = part[~empty]
        table = pd.concat([table, part.set_axis(distinct(part.index, taken, kind))])
        taken = taken.append(table.index)
    if len(table):
        start = table["level"].mask(table["cyclic"].astype(bool), 0.5).clip(0, 1)
        level = float(np.average(start, weights=table["capacity"]))
        source.config.setdefault("operation", {})["storage_level"] = round(level, 9)
        text = f"it starts {level:.0%} full, and ends at least so."
        source.flag("Storage", (start > 0) | (level > 0), text)
        _see_whole_horizon(source)
    return table.assign(reserve_share=0.0)

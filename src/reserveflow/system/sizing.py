"""Hourly reserve requirements, from forecast errors or from a user's table."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pandas as pd

from reserveflow.config.changes import Sizing
from reserveflow.config.common import Carriers
from reserveflow.config.reading import Reading
from reserveflow.errors import InputError
from reserveflow.reading import read_regions
from reserveflow.system.changes import noted
from reserveflow.system.checks.series import requirement_columns
from reserveflow.system.layouts import DEFAULT_PRODUCT
from reserveflow.system.names import require_known
from reserveflow.system.tables import System, sum_by


def dynamic_requirements(system: System, sizing: Sizing, carriers: Carriers) -> pd.DataFrame:
    """max(reference incident, z sqrt((e_l load)^2 + (e_w wind)^2 + (e_s solar)^2)), per area

    The three errors are taken as independent and normal, and z is the normal quantile.
    """
    require_known(sizing.reference_incident, system.areas, "area", "sizing.reference_incident")
    area, areas = system.zones["area"], system.areas
    power = system.available(system.times) * system.capacity
    variance = (sizing.load_error * sum_by(system.load, area, areas)) ** 2
    for names, error in ((carriers.wind, sizing.wind_error), (carriers.solar, sizing.solar_error)):
        zones = system.units.loc[system.units["carrier"].isin(names), "zone"]
        variance += (error * sum_by(power[zones.index], zones.map(area), areas)) ** 2
    needed = NormalDist().inv_cdf(sizing.quantile) * np.sqrt(variance)
    static = system.requirements[system.requirements["product"] == DEFAULT_PRODUCT].set_index(
        "area"
    )
    return pd.DataFrame(
        {
            f"{name} {direction}": needed[name].clip(
                lower=sizing.reference_incident.get(name, static[direction].get(name, 0.0))
            )
            for name in areas
            for direction in ("up", "down")
        }
    )


def size_requirements(
    system: System, sizing: Sizing, carriers: Carriers, reading: Reading
) -> System:
    """Fill `hourly_requirements`. A user's columns win over computed ones."""
    hourly = system.hourly_requirements
    if sizing.method == "dynamic":
        hourly = dynamic_requirements(system, sizing, carriers).assign(**hourly)
        note = f"The {sizing.quantile:g} quantile of assumed forecast errors"
        system = noted(system, "hourly requirements", "assumed", "config: sizing", note)
    if sizing.file:
        names = requirement_columns(system.areas, list(system.requirements["product"]))
        step = f"{60 // system.per_hour}min"
        given = read_regions(
            sizing.file, columns=None, names=names, as_power=True, step=step, options=reading
        )
        if len(missing := system.times.difference(given.values.index)):
            raise InputError(
                f"{sizing.file} (`sizing.file`) has no value for {missing[0]:%Y-%m-%d %H:%M} UTC. "
                "It must cover every hour of the system's load."
            )
        hourly = hourly.assign(**given.values.loc[system.times])
        system = noted(system, "hourly requirements", "user", sizing.file, " ".join(given.notes))
    return replace(system, hourly_requirements=hourly)

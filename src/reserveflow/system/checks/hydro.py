"""Reservoirs, their supply curves and their inflow in past years."""

import numpy as np
import pandas as pd

from reserveflow.system.checks import Findings, flag
from reserveflow.system.checks.series import columns_of
from reserveflow.system.period import WEEKS
from reserveflow.system.tables import System


def reservoir_units(system: System) -> Findings:
    """Every reservoir feeds a unit."""
    names = system.reservoirs.index.to_series()
    unknown = names.notna() & ~names.isin(system.units.index)
    yield from flag("reservoirs", unknown, "no such unit in units.csv. Correct it, or add it.")


def supply_curves(system: System) -> Findings:
    """A unit's steps cover its turbines, and each costs at least as much as the one before."""
    steps = system.hydro_steps.dropna(subset=["unit", "share"]).groupby("unit")
    total = steps["share"].sum()
    unknown = ~total.index.to_series().isin(system.reservoirs.index)
    yield from flag("hydro_steps", unknown, "no such unit in reservoirs.csv. Correct it.")
    yield from flag("hydro_steps", (total - 1).abs() > 1e-6, "the shares must add up to 1.")
    falls = ~steps["cost"].is_monotonic_increasing | ~steps["efficiency"].is_monotonic_decreasing
    falls |= ~steps["premium"].is_monotonic_increasing
    message = "cost or premium falls, or efficiency rises. List the steps in order of rising cost."
    yield from flag("hydro_steps", falls, message)


def past_years(system: System) -> Findings:
    """Each past year has all its weeks, for every reservoir."""
    table, name = system.past_inflow, "past_inflow"
    if table.empty:
        return
    units = system.reservoirs.index
    yield from columns_of(name, table, units, "a unit of reservoirs.csv", every=True)
    weeks = table.index.to_frame(index=False).groupby("year")["week"]
    odd = weeks.agg(lambda listed: sorted(listed) != list(range(1, WEEKS + 1))).astype(bool)
    yield from flag(name, odd.rename("{:g}".format), f"give weeks 1 to {WEEKS}, once each.")
    wrong = pd.Series(~(np.isfinite(table) & (table >= 0)).all())
    yield from flag(name, wrong, "values must be finite, and 0 or more.")

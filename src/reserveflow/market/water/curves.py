"""The supply curves of reservoirs, as hydro_steps.csv gives them."""

import pandas as pd

from reserveflow.system.tables import System


def by_rank(system: System) -> list[pd.DataFrame]:
    """All first steps, all second steps, and so on, each on an index of its units."""
    steps = system.hydro_steps
    return [rank.set_index("unit") for _, rank in steps.groupby(steps.groupby("unit").cumcount())]


def with_curve(system: System) -> pd.Index:
    """The reservoirs that have steps."""
    names = system.reservoirs.index
    return names[names.isin(system.hydro_steps["unit"])]


def worst_efficiency(system: System) -> pd.Series:
    """Of every reservoir's last step."""
    least = system.hydro_steps.groupby("unit")["efficiency"].min()
    return least.reindex(system.reservoirs.index, fill_value=1.0)


def rounds(system: System) -> int:
    """How often to value water from nothing. A step's premium needs the value of a round before."""
    return 3 if system.hydro_steps["premium"].any() else 1

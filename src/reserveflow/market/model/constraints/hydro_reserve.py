"""What reserve asks of a reservoir: water behind it, and stations all along its supply curve."""

import numpy as np
import pandas as pd

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.providers import all_products, spinning
from reserveflow.market.model.constraints.water import (
    DRAW,
    LEVEL,
    from_storage,
    passing,
    storage_turbines,
    water_used,
)
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.names import ONLINE, OUTPUT
from reserveflow.market.model.terms import mapped
from reserveflow.market.water.curves import worst_efficiency

BACKING = "Generator-backing"


def add_hydro_reserve(f: Formulation, data: CaseData) -> None:
    back_with_water(f, data)
    if len(data.bands):
        spread_along_curve(f, data)


def back_with_water(f: Formulation, data: CaseData) -> None:
    """(6.5) up hours / e <= the level at the hour's end + min(hours, 1) x the water that is spilt

    with hours = storage_backing, and e the efficiency of the last step.
    """
    system, hours = data.system, data.settings.operation.storage_backing
    providers = [name for service in data.direction("up") for name in service.unit_share.index]
    lakes = system.reservoirs.index
    names, spell = lakes[lakes.isin(providers) & (hours > 0)], min(hours, 1.0)
    per_mw = hours / worst_efficiency(system)[names].to_numpy()
    steps = np.arange(f.length)
    level = f.of(LEVEL, names, lag=steps % system.per_hour + 1 - system.per_hour)
    river = f.of(OUTPUT, names) - from_storage(f, data, names)
    taken = (river + water_used(f, data, names) - f.of(DRAW, names)) * spell
    needed = all_products(f, data, "Generator", "up", names) * per_mw
    inflow = mapped(passing(system, names), lambda mw: spell * mw)
    f.add_constraint(BACKING, needed + taken - level, "<=", inflow)
    at, most = lakes.get_indexer(names), per_mw * system.capacity[names].to_numpy()
    f.lazy[BACKING] = lambda w: w.level_before[at] > most


def spread_along_curve(f: Formulation, data: CaseData) -> None:
    """(6.6) Stations on stored water give all reserve, and none of them more than its share:

    n a p_min <= least band + its share of the river's output,    down <= down band,
    spinning up + up band <= share (n a p_max - the river's output),    up + up band <= its size
    """
    system, shares, names = data.system, data.bands, pd.Index(data.bands.index)
    at = system.units.index.get_indexer(names)
    least, up = shares["least"].to_numpy(), shares["up"].to_numpy()
    river = f.of(OUTPUT, names) - from_storage(f, data, names)
    band = {name: from_storage(f, data, names, name) for name in shares}
    minimum = f.of(ONLINE, names, lambda w: w.p_min_available[:, at])
    f.add_constraint("Generator-band_least", minimum - band["least"] - river * least, "<=")
    down = all_products(f, data, "Generator", "down", names)
    f.add_constraint("Generator-band_down", down - band["down"], "<=")
    online = f.of(ONLINE, names, lambda w: w.p_max_available[:, at]) - river
    lhs = spinning(f, data, "up", names) + band["up"] - online * up
    f.add_constraint("Generator-band_spinning", lhs, "<=")
    lhs = all_products(f, data, "Generator", "up", names) + band["up"]
    f.add_constraint("Generator-band_up", lhs, "<=", storage_turbines(system, shares["up"]))

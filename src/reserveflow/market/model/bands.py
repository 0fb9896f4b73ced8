"""A supply curve in bands, each of which is a share of every step.

A step stands for the stations whose water costs that much. Their output up to the minimum load is
the band `least`, what they could shed as reserve is `down`, and the last MW, which they could keep
back as reserve, is `up`. The rest has no name.
"""

import pandas as pd

from reserveflow.errors import InputError
from reserveflow.market.model.prequalification import joint_share
from reserveflow.market.model.services import Service
from reserveflow.market.water.curves import with_curve
from reserveflow.system.tables import DIRECTIONS, System, per_mw

BANDS = ("least", *DIRECTIONS)


def band_shares(system: System, services: list[Service]) -> pd.DataFrame:
    """Bands for the reservoirs that have a supply curve and may hold any of `services`."""
    shares = {
        direction: joint_share(
            system.units, (s.unit_share for s in services if s.direction == direction), least=1
        )
        for direction in DIRECTIONS
    }
    table = pd.DataFrame(shares).reindex(with_curve(system)).dropna(how="all").fillna(0.0)
    table["least"] = per_mw(system.units, "p_min")[table.index]
    if len(wide := table.index[table.sum(axis="columns") > 1 + 1e-9]):
        raise InputError(
            f"`operation.reserve_along_curves`: the minimum load of {wide[0]!r} and its shares of "
            "upward and downward reserve exceed its turbines. Lower p_min or its reserve_share."
        )
    return table[list(BANDS)]

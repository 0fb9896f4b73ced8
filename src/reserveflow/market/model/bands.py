"""A supply curve in bands, each of which is a share of every step.

A step stands for the stations whose water costs that much. Their output up to the minimum load is
the band `least`, what they could shed as reserve is `down`, and the last MW, which they could keep
back as reserve, is `up`. The rest has no name.
"""

from collections.abc import Iterator

import pandas as pd

from reserveflow.errors import InputError
from reserveflow.market.model.prequalification import joint_share
from reserveflow.market.model.services import Service
from reserveflow.market.water.curves import by_rank, with_curve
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


def curve_parts(system: System, bands: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """The variable, the band, and the steps at that band's share, for each rank and band."""
    for rank, steps in enumerate(by_rank(system)):
        rest = 1 - bands.sum(axis="columns").reindex(steps.index, fill_value=0.0)
        yield f"Generator-step_{rank}", "", steps.assign(share=steps["share"] * rest.clip(lower=0))
        for band, share in bands.items():
            if len(own := steps[steps.index.isin(share.index[share > 0])]):
                own = own.assign(share=own["share"] * share[own.index])
                yield f"Generator-step_{rank}_{band}", str(band), own

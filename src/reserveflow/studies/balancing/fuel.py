"""The running costs that shut-down saves. As in the paper, neither stage's cost credits them."""

import numpy as np

from reserveflow.solver.builder import membership
from reserveflow.solver.problem import Floats
from reserveflow.system.tables import System


def fuel_saved(system: System, output: Floats, *, earlier: Floats, shut_down: Floats) -> Floats:
    """EUR per hour, steps x zones, if the dearest of a zone's units that do not regulate go first.

    `output` has a column for every unit, and `earlier` is what was shut down before `shut_down`.
    """
    others = system.units[system.units["reserve_share"] <= 0]
    others = others.sort_values("marginal_cost", ascending=False, kind="stable")
    running = output[:, system.units.index.get_indexer(others.index)].clip(min=0)
    in_zone = membership(others["zone"], system.zones.index).toarray()
    dearer = running @ np.triu(in_zone.T @ in_zone, k=1)
    before, after = (
        (mw @ in_zone - dearer).clip(0, running) for mw in (earlier, earlier + shut_down)
    )
    return ((after - before) * others["marginal_cost"].to_numpy().clip(min=0)) @ in_zone.T

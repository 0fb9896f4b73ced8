"""The running costs that shut-down saves. As in the paper, neither stage's cost credits them."""

import numpy as np

from reserveflow.market.model.capability import Capability
from reserveflow.solver.builder import membership
from reserveflow.solver.problem import Floats


def fuel_saved(able: Capability, output: Floats, *, earlier: Floats, shut_down: Floats) -> Floats:
    """EUR per hour, steps x zones, if the dearest of a zone's units that do not regulate go first.

    `output` is hours x every unit, and `earlier` is what was shut down before `shut_down`. Those
    two may have several steps an hour. The order of the units is that of their static costs.
    """
    system, steps = able.system, len(shut_down) // len(output)
    others = system.units[system.units["reserve_share"] <= 0]
    others = others.sort_values("marginal_cost", ascending=False, kind="stable")
    at = system.units.index.get_indexer(others.index)
    running, cost = (
        hourly[:, at].clip(min=0).repeat(steps, axis=0)
        for hourly in (output - able.least, system.costs(able.times).to_numpy())
    )
    in_zone = membership(others["zone"], system.zones.index).toarray()
    dearer = running @ np.triu(in_zone.T @ in_zone, k=1)
    before, after = (
        (mw @ in_zone - dearer).clip(0, running) for mw in (earlier, earlier + shut_down)
    )
    return ((after - before) * cost) @ in_zone.T

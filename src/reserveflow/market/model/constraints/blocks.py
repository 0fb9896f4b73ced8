"""Reserve that stays the same through a block."""

import numpy as np

from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.services import COMPONENTS, Service
from reserveflow.market.model.window import Window
from reserveflow.solver.problem import Floats


def hold_through_blocks(f: Formulation, service: Service, component: str) -> None:
    """(9.6) reserve(t) = reserve(t-1) for each provider, but where a reserve block begins"""
    key, area = service.key, service.of(component)["area"]
    bound = area.isin(service.block_hours.index).to_numpy()
    names, at = area.index[bound], service.blocks.columns.get_indexer(area[bound])

    def inside(w: Window) -> Floats:
        return w.continues(key)[:, at].astype(float)

    def awarded(w: Window) -> Floats:
        first = inside(w)[0]
        before = w.past[f"{COMPONENTS[component]}reserve_{key}"][-1, bound] if first.any() else 0.0
        return w.in_first_snapshot(first * np.maximum(before, 0.0))

    name = f"{component}-reserve_{key}"
    change = f.of(name, names, inside) - f.of(name, names, inside, lag=1)
    f.add_constraint(f"{component}-block_{key}", change, "=", awarded)

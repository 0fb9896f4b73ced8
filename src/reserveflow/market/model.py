"""One window as a PyPSA network, and the `extra_functionality` callback that completes it."""

from collections.abc import Callable, Sequence

import pandas as pd
import pypsa

from reserveflow.market.constraints.commitment import add_commitment
from reserveflow.market.constraints.dynamics import add_dynamics
from reserveflow.market.constraints.elements import add_elements
from reserveflow.market.constraints.exchange import add_exchange
from reserveflow.market.constraints.grid import add_grid
from reserveflow.market.constraints.providers import add_unit_limits
from reserveflow.market.constraints.requirements import add_requirements
from reserveflow.market.constraints.storage import add_storage
from reserveflow.market.constraints.water import add_reservoirs
from reserveflow.market.design import Design
from reserveflow.market.formulation import Formulation
from reserveflow.market.network import build_network
from reserveflow.market.programs import InArrays, InLinopy
from reserveflow.market.window import Window

Part = Callable[[Formulation, Design], None]
PARTS = (
    add_commitment,
    add_dynamics,
    add_unit_limits,
    add_storage,
    add_reservoirs,
    add_grid,
    add_exchange,
    add_elements,
    add_requirements,
)
"""All that PyPSA lacks."""


def window_network(design: Design, window: Window) -> pypsa.Network:
    """The network of one window, with storage as the window before left it.

    The objective adds up each step's EUR per hour, so that duals are prices at any length of step.
    """
    price = design.settings.penalties.load_shedding
    n = build_network(design.system, window.hours, shedding_price=price, losing=design.losing)
    n.snapshot_weightings["objective"] = 1.0
    n.storage_units["state_of_charge_initial"] = window.stored_before
    return n


def formulate(
    program: InLinopy | InArrays, design: Design, window: Window, parts: Sequence[Part]
) -> Formulation:
    f = Formulation(program, window)
    for add in parts:
        add(f, design)
    f.add_costs()
    return f


def add_market(n: pypsa.Network, snapshots: pd.Index, *, design: Design, window: Window) -> None:
    """With its keywords bound, this is an `extra_functionality`."""
    formulate(InLinopy(n.model, snapshots), design, window, PARTS)

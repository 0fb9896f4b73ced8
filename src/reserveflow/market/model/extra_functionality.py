"""One window as a PyPSA network, and the `extra_functionality` callback that completes it."""

from collections.abc import Callable, Sequence

import pandas as pd
import pypsa

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.commitment import add_commitment
from reserveflow.market.model.constraints.dynamics import add_dynamics
from reserveflow.market.model.constraints.elements import add_elements
from reserveflow.market.model.constraints.exchange import add_exchange
from reserveflow.market.model.constraints.grid import add_grid
from reserveflow.market.model.constraints.providers import add_unit_limits
from reserveflow.market.model.constraints.requirements import add_requirements
from reserveflow.market.model.constraints.storage import add_storage
from reserveflow.market.model.constraints.water import add_reservoirs
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.network import build_network
from reserveflow.market.model.programs import InArrays, InLinopy
from reserveflow.market.model.window import Window

Part = Callable[[Formulation, CaseData], None]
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


def window_network(data: CaseData, window: Window) -> pypsa.Network:
    """The network of one window, with storage as the window before left it.

    The objective adds up each step's EUR per hour, so that duals are prices at any length of step.
    """
    price = data.settings.penalties.load_shedding
    n = build_network(
        data.system,
        window.snapshots,
        shedding_price=price,
        zones_with_losses=data.zones_with_losses,
    )
    n.snapshot_weightings["objective"] = 1.0
    n.storage_units["state_of_charge_initial"] = window.stored_before
    return n


def formulate(
    program: InLinopy | InArrays, data: CaseData, window: Window, parts: Sequence[Part]
) -> Formulation:
    f = Formulation(program, window)
    for add in parts:
        add(f, data)
    f.add_costs()
    return f


def add_market(n: pypsa.Network, snapshots: pd.Index, *, data: CaseData, window: Window) -> None:
    """With its keywords bound, this is an `extra_functionality`."""
    formulate(InLinopy(n.model, snapshots), data, window, PARTS)

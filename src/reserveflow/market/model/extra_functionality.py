"""One window as a PyPSA network, and the `extra_functionality` callback that completes it."""

from collections.abc import Callable

import pandas as pd
import pypsa

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.constraints.commitment import add_commitment
from reserveflow.market.model.constraints.dynamics import add_dynamics
from reserveflow.market.model.constraints.elements import add_elements
from reserveflow.market.model.constraints.exchange import add_exchange
from reserveflow.market.model.constraints.grid import add_grid
from reserveflow.market.model.constraints.hydro_reserve import add_hydro_reserve
from reserveflow.market.model.constraints.offers import add_offers
from reserveflow.market.model.constraints.providers import add_unit_limits
from reserveflow.market.model.constraints.requirements import add_requirements
from reserveflow.market.model.constraints.storage import add_storage
from reserveflow.market.model.constraints.water import add_reservoirs
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.in_linopy import InLinopy
from reserveflow.market.model.network import build_network
from reserveflow.market.model.window import Window

PARTS: tuple[Callable[[Formulation, CaseData], None], ...] = (
    add_commitment,
    add_dynamics,
    add_unit_limits,
    add_storage,
    add_offers,
    add_reservoirs,
    add_hydro_reserve,
    add_grid,
    add_exchange,
    add_elements,
    add_requirements,
)
"""All that PyPSA lacks."""


def window_network(data: CaseData, window: Window) -> pypsa.Network:
    """The network of one window, with storage as the window before left it."""
    n = build_network(
        data.system,
        window.snapshots,
        shedding_price=data.settings.penalties.load_shedding,
        zones_with_losses=data.zones_with_losses,
    )
    n.storage_units["state_of_charge_initial"] = window.stored_before
    return n


def add_market(
    n: pypsa.Network, snapshots: pd.Index, *, data: CaseData, window: Window
) -> Formulation:
    """(1.1) Our part of the model. With its keywords bound, this is an `extra_functionality`."""
    f = Formulation(program := InLinopy(n, snapshots, window))
    for add in PARTS:
        add(f, data)
    program.add_costs()
    return f

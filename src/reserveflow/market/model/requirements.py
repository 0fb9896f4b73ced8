"""What each area must buy of a product, after the rules on control blocks and reserve blocks."""

import pandas as pd

from reserveflow.config.procurement import Market
from reserveflow.config.products import Product
from reserveflow.system.layouts import DEFAULT_PRODUCT
from reserveflow.system.names import require_known
from reserveflow.system.tables import System


def _of_control_blocks(system: System, market: Market, direction: str) -> pd.DataFrame:
    """A block's own requirement is shared as its areas' are, or by their load if they have none."""
    required = system.required(direction, DEFAULT_PRODUCT)
    for name, block in market.control_blocks.items():
        if block is None:
            continue
        require_known(block.areas, system.areas, "area", f"control_blocks.{name}")
        if (total := getattr(block, direction)) is not None:
            load = system.mean_load.groupby(system.zones["area"]).sum() + 1e-9
            own = required[block.areas]
            shares = own.div(own.sum(axis="columns"), axis="index")
            required[block.areas] = total * shares.fillna(load / load[block.areas].sum())
    return required


def requirement(
    system: System,
    market: Market,
    name: str,
    product: Product,
    direction: str,
    blocks: pd.DataFrame,
) -> pd.DataFrame:
    """MW, steps x areas. A reserve block is bought at the highest need of its steps."""
    required = _of_control_blocks(system, market, direction)
    if product.requirement_share is not None:
        required = product.requirement_share * required
    elif name != DEFAULT_PRODUCT:
        required = system.required(direction, name)
    return required.apply(lambda mw: mw.groupby(blocks[mw.name]).transform("max"))

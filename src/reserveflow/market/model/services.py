"""The products that a case buys, each in its two directions."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.config.products import Product
from reserveflow.errors import InputError
from reserveflow.market.model.blocks import block_hours, block_starts, require_look_ahead
from reserveflow.market.model.borders import product_caps
from reserveflow.market.model.ladders import Ladders, make_ladders
from reserveflow.market.model.prequalification import prequalified
from reserveflow.market.model.requirements import requirement
from reserveflow.system.layouts import DEFAULT_PRODUCT
from reserveflow.system.tables import DIRECTIONS, System

COMPONENTS = {"Generator": "", "StorageUnit": "storage_"}
"""What holds reserve, with the prefix of its results. Free-standing bids count as generators."""


@dataclass(frozen=True)
class Service:
    """One product in one direction."""

    product: str
    direction: str
    requirement: pd.DataFrame
    """MW, steps x areas."""
    providers: pd.DataFrame
    """Units, bids and storage in turn: `zone`, `area`, and whether it is `storage`; the `share` of
    its capacity that it may hold, also at `standstill` or not; its `cost` per MW and hour besides
    any ladder, and whether its own `offers` replace its reserve_cost."""
    ladders: Ladders
    caps: pd.DataFrame
    """Steps x the borders on which it can be traded: its product's own cap."""
    local_share: float
    price: float
    penalty: float
    block_hours: pd.Series
    """For the areas in which providers hold the same reserve for more than a step."""
    blocks: pd.DataFrame
    """Steps x areas: a number that the steps of one block share."""
    in_local_time: bool
    """Whether a block may run on into the next window."""

    @property
    def key(self) -> str:
        return (
            self.direction
            if self.product == DEFAULT_PRODUCT
            else f"{self.product}_{self.direction}"
        )

    def of(self, component: str) -> pd.DataFrame:
        """The providers among the items of that component's variable."""
        return self._by_component[component]

    @cached_property
    def _by_component(self) -> dict[str, pd.DataFrame]:
        stores = self.providers["storage"]
        return {name: self.providers[stores == (name == "StorageUnit")] for name in COMPONENTS}

    @property
    def unit_share(self) -> pd.Series:
        return self.of("Generator")["share"].dropna()

    @property
    def storage_share(self) -> pd.Series:
        return self.of("StorageUnit")["share"]


def _refuse_unbought(system: System, settings: CaseSettings, products: dict[str, Product]) -> None:
    used = {n if p.requirement_share is None else DEFAULT_PRODUCT for n, p in products.items()}
    if unused := sorted(set(system.requirements["product"]) - used):
        raise InputError(
            f"requirements.csv has rows for {', '.join(unused)}, which no product buys. "
            "Add it under `products` in the config, or remove the rows."
        )
    if unused := sorted(set(system.reserve_offers["product"]) - set(settings.products)):
        raise InputError(
            f"reserve_offers.csv or a bid list offers {', '.join(unused)}, which is not among "
            f"`products`. Set the offers' `product` to one of {', '.join(products)}."
        )
    if unused := sorted(set(settings.market.exchange) - set(settings.products)):
        raise InputError(f"`exchange.{unused[0]}` is not among `products`. Correct or remove it.")


def _both_ways(
    system: System, settings: CaseSettings, name: str, product: Product, borders: pd.Index
) -> list[Service]:
    market, step = settings.market, 1 / system.per_hour
    hours = block_hours(system, name, product)
    bought = hours.where(market.reserve_blocks & (hours > step), step)
    offered, blocks = (block_starts(system, settings, h, product.timezone) for h in (hours, bought))
    require_look_ahead(system, settings, name, blocks)
    caps = product_caps(system, market, name, product)[borders]
    if market.exchange.get(name) is not None:
        caps = caps.loc[:, caps.any()]
    services = []
    for direction in DIRECTIONS:
        providers, steps = prequalified(system, name, product, direction)
        service = Service(
            product=name,
            direction=direction,
            requirement=requirement(system, market, name, product, direction, blocks),
            providers=providers,
            ladders=make_ladders(system, steps, offered),
            caps=caps,
            local_share=market.local_share if product.local_share is None else product.local_share,
            price=product.price,
            penalty=product.penalty or settings.penalties.unprovided_frr,
            block_hours=bought[bought > step],
            blocks=blocks,
            in_local_time=bool(product.timezone and (bought > step).any()),
        )
        services.append(service)
    if name != DEFAULT_PRODUCT and not any(s.requirement.to_numpy().any() for s in services):
        raise InputError(
            f"products.{name} has no requirement. Give it rows in requirements.csv "
            "(column `product`), or set its `requirement_share`."
        )
    return services


def make_services(system: System, settings: CaseSettings, borders: pd.Index) -> list[Service]:
    """`borders` are those that the case opens."""
    products = {name: p for name, p in settings.products.items() if p is not None}
    _refuse_unbought(system, settings, products)
    return [s for n, p in products.items() for s in _both_ways(system, settings, n, p, borders)]

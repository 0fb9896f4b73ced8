"""A case's settings applied to a system: who may give which reserve, and over which corridor."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from reserveflow.config.procurement import CaseSettings, Market, Product
from reserveflow.errors import InputError
from reserveflow.market.model.names import loss_names, shedding_names
from reserveflow.market.model.requirements import block_steps, requirement
from reserveflow.system.domain import Domain
from reserveflow.system.flows import incidence, out_of_service
from reserveflow.system.names import require_known
from reserveflow.system.period import DAY
from reserveflow.system.tables import DEFAULT_PRODUCT, DIRECTIONS, System, serves


@dataclass(frozen=True)
class Service:
    """One product in one direction."""

    product: str
    direction: str
    requirement: pd.DataFrame
    """MW, hours x areas."""
    unit_share: pd.Series
    """The share of online capacity that each eligible unit may hold."""
    storage_share: pd.Series
    corridor_cap: float
    local_share: float
    price: float
    penalty: float
    block_steps: int
    """For how many steps each provider's reserve stays the same."""

    @property
    def key(self) -> str:
        return (
            self.direction
            if self.product == DEFAULT_PRODUCT
            else f"{self.product}_{self.direction}"
        )


@dataclass(frozen=True)
class CaseData:
    """Everything about a case that is the same on every day."""

    system: System
    settings: CaseSettings
    services: list[Service]
    borders: pd.DataFrame
    """Corridors that may carry reserve, with from_area, to_area, cap and `pair`, the
    position in `market.sharing` of the two areas, or -1."""

    @property
    def step(self) -> float:
        """The length of a step, in hours."""
        return 1 / self.system.per_hour

    @cached_property
    def domain(self) -> Domain:
        """It has no slots if the case ignores it."""
        system = self.system
        return Domain(
            system if self.settings.market.flow_based else replace(system, domain=system.domain[:0])
        )

    @cached_property
    def out_of_service(self) -> pd.DataFrame:
        out = out_of_service(self.system)
        return out if self.settings.market.flow_based else out.iloc[:, :0]

    @property
    def on_grid(self) -> bool:
        """Whether room for reserve is held by the PTDFs."""
        return bool(self.services) and self.settings.market.delivery == "grid"

    @property
    def control_blocks(self) -> pd.DataFrame:
        """Blocks x areas: the block's local share for each of its areas."""
        blocks = {
            n: b for n, b in self.settings.market.control_blocks.items() if b and b.local_share
        }
        shares = [
            block.local_share * self.system.areas.isin(block.areas) for block in blocks.values()
        ]
        return pd.DataFrame(shares, pd.Index(blocks, dtype="str"), self.system.areas, dtype=float)

    @property
    def losses(self) -> pd.DataFrame:
        """Zones x corridors with losses: the share of the flow that the zone covers, half each."""
        shares = loss_shares(self.system, self.settings)
        ends = incidence(self.system)[shares.index].abs()
        return (ends * shares / 2)[ends.any(axis="columns")]

    @property
    def carried_storage(self) -> pd.Index:
        """The storage that keeps its energy from one window to the next."""
        storage, operation = self.system.storage, self.settings.operation
        return storage.index[
            (storage["capacity"] > DAY * storage["p_max"]) & operation.carry_storage
        ]

    @property
    def zones_with_losses(self) -> pd.Index:
        return self.losses.index

    def direction(self, direction: str) -> list[Service]:
        return [service for service in self.services if service.direction == direction]


def _shares(providers: pd.DataFrame, product: Product, direction: str) -> pd.Series:
    share = providers["reserve_share"]
    eligible = (
        share > 0 if product.carriers is None else providers["carrier"].isin(product.carriers)
    )
    if "reserve_direction" in providers:
        eligible &= serves(providers, direction)
    if product.unit_share is not None:
        share = pd.Series(product.unit_share, index=share.index)
    return share[eligible & (share > 0)]


def _services(system: System, settings: CaseSettings) -> list[Service]:
    products = {name: p for name, p in settings.products.items() if p is not None}
    used = {n if p.requirement_share is None else DEFAULT_PRODUCT for n, p in products.items()}
    if unused := sorted(set(system.requirements["product"]) - used):
        raise InputError(
            f"requirements.csv has rows for {', '.join(unused)}, which no product buys. "
            "Add it under `products` in the config, or remove the rows."
        )
    carriers = pd.concat([system.units["carrier"], system.storage["carrier"]])
    services = []
    for name, product in products.items():
        require_known(product.carriers or [], carriers, "carrier", f"products.{name}.carriers")
        local = settings.market.local_share if product.local_share is None else product.local_share
        both = [
            Service(
                product=name,
                direction=direction,
                requirement=requirement(system, settings, name, product, direction),
                block_steps=block_steps(settings, product),
                unit_share=_shares(system.units, product, direction),
                storage_share=_shares(system.storage, product, direction),
                corridor_cap=1.0 if product.corridor_cap is None else product.corridor_cap,
                local_share=local,
                price=product.price,
                penalty=product.penalty or settings.penalties.unprovided_frr,
            )
            for direction in DIRECTIONS
        ]
        if name != DEFAULT_PRODUCT and not any(s.requirement.to_numpy().any() for s in both):
            raise InputError(
                f"products.{name} has no requirement. Give it rows in requirements.csv "
                "(column `product`), or set its `requirement_share`."
            )
        services += both
    return services


def corridor_areas(system: System) -> pd.DataFrame:
    """The corridors that join two areas, with from_area and to_area."""
    corridors, area = system.corridors, system.zones["area"]
    ends = corridors.assign(
        from_area=corridors["from_zone"].map(area), to_area=corridors["to_zone"].map(area)
    )
    return ends[ends["from_area"] != ends["to_area"]]


def _borders(system: System, market: Market) -> pd.DataFrame:
    borders = corridor_areas(system)
    region = system.zones["region"]
    within = borders["from_zone"].map(region) == borders["to_zone"].map(region)
    cap = pd.Series(market.cap_between_regions, borders.index).mask(
        within, market.cap_within_region
    )
    for key in ("corridor_caps", "fixed_reservation"):
        require_known(getattr(market, key), borders.index, "corridor between two areas", key)
        cap.update(pd.Series(getattr(market, key), dtype=float))
    pair = pd.Series(-1, index=borders.index)
    for position, sharing in enumerate(market.sharing):
        require_known(sharing.areas, system.areas, "area", "sharing")
        joins = borders[["from_area", "to_area"]].isin(sharing.areas).all(axis="columns")
        if not (joins & (cap > 0)).any() or (pair[joins] >= 0).any():
            raise InputError(
                f"sharing: {' and '.join(sharing.areas)} must be listed once, and be joined by a "
                "corridor whose cap is above 0. Raise the cap, or remove the entry."
            )
        pair[joins] = position
    return borders.assign(cap=cap, pair=pair)[cap > 0]


def loss_shares(system: System, settings: CaseSettings) -> pd.Series:
    """The share of its flow that each corridor loses, for those that lose any."""
    loss = system.corridors["loss"]
    return loss[(system.corridors["type"] == "DC") & (loss > 0) & settings.operation.losses]


def make_case_data(system: System, settings: CaseSettings) -> CaseData:
    """Resolve a case's settings, and refuse names that the system does not have."""
    if system.per_hour * settings.period.minutes != 60:
        raise InputError(
            f"The system has steps of {60 // system.per_hour} minutes, but `period.minutes` is "
            f"{settings.period.minutes}. Read the system with that setting."
        )
    zones, names = system.zones.index, system.units.index.append(system.neighbours.index)
    ours = {"shed load": shedding_names(zones)}
    ours |= {"losses": loss_names(zones)} if settings.operation.losses else {}
    for what, reserved in ours.items():
        if len(taken := names.intersection(reserved)):
            raise InputError(f"The name {taken[0]!r} stands for {what}. Rename that row.")
    if settings.operation.losses and loss_shares(system, settings).empty:
        raise InputError(
            "Config key `operation.losses`: no DC corridor has a loss. Give it in corridors.csv."
        )
    storage = (
        system.storage
    )  # without power, it can hold nothing in PyPSA, and has no level to keep
    system = replace(
        system, storage=storage.assign(capacity=storage["capacity"] * (storage["p_max"] > 0))
    )
    if not settings.market.reserves:
        return CaseData(system, settings, [], corridor_areas(system).assign(cap=0.0, pair=-1)[:0])
    return CaseData(
        system, settings, _services(system, settings), _borders(system, settings.market)
    )


def joint_share(providers: pd.DataFrame, shares: Iterable[pd.Series]) -> pd.Series:
    """What a provider of several products may hold in all: the largest of its shares."""
    table = pd.concat(list(shares), axis="columns")
    several = table[table.count(axis="columns") > 1]
    return several.assign(own=providers["reserve_share"][several.index]).max(axis="columns")

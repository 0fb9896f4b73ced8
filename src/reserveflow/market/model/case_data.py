"""A case's settings applied to a system: who may give which reserve, and over which corridor."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.errors import InputError
from reserveflow.market.model.bands import band_shares, curve_parts
from reserveflow.market.model.borders import corridor_areas, open_borders
from reserveflow.market.model.names import loss_names, shedding_names
from reserveflow.market.model.services import Service, make_services
from reserveflow.system.domain import Domain
from reserveflow.system.flows import incidence, out_of_service
from reserveflow.system.names import require_known
from reserveflow.system.period import DAY
from reserveflow.system.tables import System


@dataclass(frozen=True)
class CaseData:
    """Everything about a case that is the same on every day."""

    system: System
    settings: CaseSettings
    services: list[Service]
    borders: pd.DataFrame
    """Corridors that may carry reserve, with from_area, to_area, cap and `pair`, the
    position in `market.sharing` of the two areas, or -1."""
    bands: pd.DataFrame
    """The reservoirs whose reserve is spread along their supply curves, with each band's share."""

    @property
    def step(self) -> float:
        """The length of a step, in hours."""
        return 1 / self.system.per_hour

    @cached_property
    def curve_parts(self) -> list[tuple[str, str, pd.DataFrame]]:
        return list(curve_parts(self.system, self.bands))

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

    @cached_property
    def designs(self) -> pd.Series:
        """How each area clears its reserve."""
        market, region = self.settings.market, self.system.zones.groupby("area")["region"].first()
        return region[self.system.areas].map(lambda n: market.clearing_in.get(n, market.clearing))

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


def loss_shares(system: System, settings: CaseSettings) -> pd.Series:
    """The share of its flow that each corridor loses, for those that lose any."""
    loss = system.corridors["loss"]
    return loss[(system.corridors["type"] == "DC") & (loss > 0) & settings.operation.losses]


def _refuse_taken_names(system: System, settings: CaseSettings) -> None:
    zones, names = system.zones.index, system.units.index.append(system.neighbours.index)
    ours = {"shed load": shedding_names(zones)}
    ours |= {"losses": loss_names(zones)} if settings.operation.losses else {}
    for what, reserved in ours.items():
        if len(taken := names.intersection(reserved)):
            raise InputError(f"The name {taken[0]!r} stands for {what}. Rename that row.")
    for kind, given, columns in (
        ("zone", zones, ("case", "time")),
        ("area", system.areas, ("case", "time", "product", "direction")),
        ("corridor", system.corridors.index, ("case", "time", "way")),
    ):
        if len(taken := given.intersection(columns)):
            raise InputError(
                f"The {kind} {taken[0]!r} is named like a column of prices. Rename it."
            )


def make_case_data(system: System, settings: CaseSettings) -> CaseData:
    """Resolve a case's settings, and refuse names that the system does not have."""
    if system.per_hour * settings.period.minutes != 60:
        raise InputError(
            f"The system has steps of {60 // system.per_hour} minutes, but `period.minutes` is "
            f"{settings.period.minutes}. Read the system with that setting."
        )
    _refuse_taken_names(system, settings)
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
        closed = corridor_areas(system).assign(cap=0.0, pair=-1)[:0]
        return CaseData(system, settings, [], closed, band_shares(system, []))
    require_known(settings.market.clearing_in, system.zones["region"], "region", "clearing_in")
    borders = open_borders(system, settings.market)
    services = make_services(system, settings, borders.index)
    spread = services if settings.operation.reserve_along_curves else []
    return CaseData(system, settings, services, borders, band_shares(system, spread))

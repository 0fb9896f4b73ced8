"""Reserve at the prices of its providers' ladders."""

from reserveflow.market.model.case_data import CaseData
from reserveflow.market.model.formulation import Formulation
from reserveflow.market.model.services import COMPONENTS, Service


def offer_steps_name(key: str) -> str:
    return f"offer-step_{key}"


def add_offers(f: Formulation, data: CaseData) -> None:
    for service in data.services:
        climb_ladders(f, service)


def climb_ladders(f: Formulation, service: Service) -> None:
    """(4.6) reserve = the sum of its provider's steps, each within its volume and at its price"""
    key, names, owner = service.key, service.ladders.providers, service.ladders.owner
    f.add_variable(
        offer_steps_name(key),
        owner.index,
        upper=lambda w: w.offer_volume[key],
        cost=lambda w: w.offer_price[key],
    )
    held = sum((f.of(f"{c}-reserve_{key}", names) for c in COMPONENTS), f.zero(names))
    f.add_constraint(f"offer-sum_{key}", held - f.total(offer_steps_name(key), owner, names), "=")

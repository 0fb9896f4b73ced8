"""The reserve constraints on a PyPSA network that reserveflow did not build."""

from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd
import pypsa
import xarray as xr
from linopy import LinearExpression

from reserveflow.api.pypsa_reserves import arguments, eligibility
from reserveflow.api.pypsa_reserves.arguments import DIRECTIONS, ByName
from reserveflow.api.pypsa_reserves.assets import Assets
from reserveflow.api.pypsa_reserves.exchange import WAYS, add_exchange, exports, net_imports
from reserveflow.api.pypsa_reserves.providers import add_providers
from reserveflow.api.pypsa_reserves.requirements import (
    Requirement,
    allow_shortfall,
    keep_local_share,
    meet_requirement,
)
from reserveflow.config.load import load_config
from reserveflow.errors import InputError

_RESERVES = [f"reserve_{direction}" for direction in DIRECTIONS]
_EXPORTS = [f"export_{direction}_{way}" for direction in DIRECTIONS for way in WAYS.values()]
_RESULTS = {
    "Generator": [*_RESERVES, "online"],
    "StorageUnit": _RESERVES,
    "Bus": [f"shortfall_{direction}" for direction in DIRECTIONS],
    **dict.fromkeys(("Link", "Line", "Transformer"), _EXPORTS),
}


def add_reserve_constraints(
    n: pypsa.Network,
    snapshots: pd.Index,
    *,
    requirements: ByName | pd.DataFrame,
    reserve_share: ByName,
    areas: ByName | None = None,
    local_share: float | None = None,
    corridor_cap: float | ByName | None = None,
    penalty: float | None = None,
    storage_backing: float | None = None,
    bus_carriers: Collection[str] | None = None,
) -> None:
    """Add FRR requirements and exchange to `n.model`. Use it as `extra_functionality`.

    Wherever a dict is taken, so is a Series.

    requirements
        Each area's MW as a pair (up, down), or a table with the columns `up` and `down`.
        Either of a pair may be a Series over the snapshots.
    reserve_share
        The share of online capacity that may be reserve, by generator, storage unit or carrier.
    areas
        The area of each bus. A bus that is not listed is an area of its own.
    local_share
        The share of a requirement that must be on the area's own units.
        Default: the config's `market.local_share`.
    corridor_cap
        The share of a branch between areas that may be held for reserve: one number, or a dict
        by branch. Default, also for branches that a dict omits: `market.cap_within_region`.
    penalty
        The cost of a shortfall per MW and hour. Default: `penalties.unprovided_frr`.
    storage_backing
        The hours for which a unit with limited energy must be able to deliver its reserve.
        Default: `operation.storage_backing`.
    bus_carriers
        The carriers of the buses that are electricity. Default: AC, DC, electricity,
        low voltage and none, or the only carrier that the buses have.

    The results, in MW, are `reserve_up` and `reserve_down` in `n.generators_t` and
    `n.storage_units_t`, and `n.buses_t.shortfall_up` and `shortfall_down` at each area's first
    bus. Branches get `export_up_forward` and its three siblings.
    """
    snapshots = _model_snapshots(n, snapshots)
    config = load_config()
    local_share = arguments.share(_or(local_share, config.market.local_share), "`local_share`")
    penalty = arguments.positive(_or(penalty, config.penalties.unprovided_frr), "`penalty`")
    hours = arguments.positive(
        _or(storage_backing, config.operation.storage_backing), "`storage_backing`"
    )
    caps = _caps(corridor_cap, config.market.cap_within_region)
    area = arguments.bus_areas(n, areas)
    buses = eligibility.electric_buses(n, bus_carriers)
    needs = _requirements(n, snapshots, requirements, area, buses)
    shares = arguments.shares(reserve_share, "reserve_share")
    eligibility.check_reserve_shares(n, shares, buses)
    providers = eligibility.providers(n, snapshots, shares, buses)
    borders = eligibility.borders(n, snapshots, area[buses], *caps)

    for units, share in providers:
        add_providers(units, share, hours)
    costs = []
    for branches, cap in borders:
        add_exchange(branches, cap)
        costs += [config.operation.tie_break * export for export in exports(branches)]
    for need in needs:
        own = need.total(_reserve(units, need.direction) for units, _ in providers)
        imported = need.total(end for b, _ in borders for end in net_imports(b, need.direction))
        short = allow_shortfall(need)
        meet_requirement(need, own, imported, short)
        keep_local_share(need, own, short, local_share)
        costs.append(penalty * short)
    _add_costs(n, snapshots, costs)
    _clear_results(n, snapshots)


def _or(given: Any, default: float) -> Any:
    return default if given is None else given


def _model_snapshots(n: pypsa.Network, snapshots: pd.Index) -> pd.Index:
    """The snapshots of `n.model`, once it is clear that reserves can be added to it."""
    if n.has_periods or n.has_scenarios:
        raise InputError("add_reserve_constraints needs a network without periods or scenarios.")
    if n._model is None:
        raise InputError(
            "The network has no model yet. Call add_reserve_constraints from `extra_functionality` "
            "of `n.optimize`, or after `n.optimize.create_model()`."
        )
    if "Bus-shortfall_up" in n.model.variables:
        raise InputError(
            "This model has reserve constraints already. Give all areas in one call, "
            "and create the model again to change them."
        )
    if "budget" in n.model.constraints:
        raise InputError(
            "add_reserve_constraints cannot handle `optimize_mga`, whose cost budget would leave "
            "out the shortfall. Use plain `n.optimize`."
        )
    modelled = n.model.parameters["snapshots"].to_index().rename("snapshot")
    if list(snapshots) != list(modelled):
        raise InputError(
            "`snapshots` must be those of the model. To have no reserve in some, "
            "give the requirement as a Series that is 0 there."
        )
    return modelled


def _caps(given: float | ByName | None, default: float) -> tuple[dict[str, float], float]:
    """The caps of single branches, and that of the others."""
    if isinstance(given, Mapping | pd.Series):
        return arguments.shares(given, "corridor_cap"), default
    return {}, arguments.share(_or(given, default), "`corridor_cap`")


def _requirements(
    n: pypsa.Network,
    snapshots: pd.Index,
    given: ByName | pd.DataFrame,
    area: pd.Series,
    buses: pd.Index,
) -> list[Requirement]:
    tables = arguments.required(given, pd.Index(area.unique(), name="name"), snapshots)
    for table in tables.values():
        if len(apart := table.columns[table.any() & ~table.columns.isin(area[buses])]):
            raise InputError(
                f"`requirements`: the area {apart[0]!r} has no electricity bus. "
                "Remove it, or list its buses' carrier in `bus_carriers`."
            )
    return [Requirement(n.model, key, xr.DataArray(mw), area) for key, mw in tables.items()]


def _reserve(units: Assets, direction: str) -> tuple[LinearExpression, pd.Series]:
    return units.variable(f"reserve_{direction}").to_linexpr(), units.static["bus"]


def _add_costs(n: pypsa.Network, snapshots: pd.Index, costs: list[LinearExpression]) -> None:
    """objective += sum of weighting x (penalty shortfall + tie_break export)"""
    weights = xr.DataArray(n.snapshot_weightings["objective"].loc[snapshots])
    added = sum((cost * weights).sum() for cost in costs)
    n.model.objective = n.model.objective.expression + added


def _clear_results(n: pypsa.Network, snapshots: pd.Index) -> None:
    """PyPSA would keep an earlier solve's reserve for an asset that this one leaves out."""
    for component, results in _RESULTS.items():
        series = n.c[component].dynamic
        for name in results:
            if name in series:
                series[name].loc[snapshots] = 0.0
            elif name in _RESERVES and not n.c[component].static.empty:
                series[name] = pd.DataFrame(0.0, n.snapshots, n.c[component].static.index)

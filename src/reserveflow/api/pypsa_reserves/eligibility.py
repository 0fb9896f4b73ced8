"""Which assets of a network hold or carry reserve, and which cannot be handled."""

import logging
from collections.abc import Collection

import numpy as np
import pandas as pd
import pypsa

from reserveflow.api.pypsa_reserves.assets import Assets, active
from reserveflow.errors import InputError
from reserveflow.reading.problems import listed
from reserveflow.system.names import require_known

logger = logging.getLogger(__name__)

PROVIDERS = ("Generator", "StorageUnit")
BRANCHES = ("Link", "Line", "Transformer", "Process")
ELECTRICITY = ("ac", "dc", "electricity", "low voltage", "")
_NO_PROVIDERS = ("Store", "Link", "Process")


def electric_buses(n: pypsa.Network, bus_carriers: Collection[str] | None) -> pd.Index:
    """The buses of these carriers, or else of the usual names for electricity."""
    carrier = n.c.buses.static["carrier"]
    if bus_carriers is not None:
        chosen = [bus_carriers] if isinstance(bus_carriers, str) else list(bus_carriers)
        require_known(chosen, carrier, "bus carrier", "bus_carriers")
        return carrier.index[carrier.isin(chosen)]
    electric = carrier.str.lower().isin(ELECTRICITY) | (carrier.nunique() == 1)
    if not electric.all():
        logger.warning(
            "Buses of the carrier %s neither hold nor pass on reserve. To choose, list the "
            "carriers that are electricity in `bus_carriers`.",
            listed(carrier[~electric].unique()),
        )
    return carrier.index[electric]


def _share_of(static: pd.DataFrame, shares: dict[str, float]) -> pd.Series:
    """An asset's own entry, or else its carrier's."""
    own = static.index.to_series().map(shares).astype(float)
    return own.fillna(static["carrier"].map(shares).astype(float)).fillna(0.0)


def check_reserve_shares(n: pypsa.Network, shares: dict[str, float], buses: pd.Index) -> None:
    """Refuse an entry that names no possible provider, and warn of one that also names others."""
    able: set[str] = set()
    unable: dict[str, str] = {}
    for component in PROVIDERS + _NO_PROVIDERS:
        static = n.c[component].static
        fit = static["bus"].isin(buses) if component in PROVIDERS else [False] * len(static)
        for name, carrier, can in zip(static.index, static["carrier"], fit, strict=True):
            if can:
                able |= {name, carrier}
            elif shares.get(name, shares.get(carrier, 0.0)) > 0:
                unable.setdefault(name if name in shares else carrier, f"{component} {name!r}")
    for key, asset in unable.items():
        problem = (
            f"`reserve_share` of {key!r} covers {asset}, but only a Generator or a StorageUnit "
            "at an electricity bus can hold reserve."
        )
        if key not in able:
            raise InputError(f"{problem} Remove the entry, or see `bus_carriers`.")
        logger.warning(problem)
    others = [n.c[component].static for component in PROVIDERS + _NO_PROVIDERS]
    known = [name for static in others for name in (*static.index, *static["carrier"])]
    require_known(shares, known, "carrier, generator or storage unit", "reserve_share")


def _curves(assets: Assets, attribute: str) -> pd.DataFrame:
    """The breakpoints of the component's piecewise `attribute`, by asset and axis."""
    curves = assets.n.c[assets.component].piecewise.get(attribute, pd.DataFrame())
    return curves.dropna(how="all", axis="columns")


def _check_range(assets: Assets, remedy: str) -> None:
    """Refuse assets whose range is not what PyPSA's limits say."""
    static, stores = assets.static, assets.component == "StorageUnit"
    lowest = assets.value("p_min_pu").to_pandas().min(skipna=False) * (not stores)
    highest = assets.value("p_max_pu").to_pandas().max(skipna=False)
    assets.refuse(
        lowest.isna() | highest.isna(), "its p_min_pu or p_max_pu has gaps (NaN). Fill them"
    )
    if not (curves := _curves(assets, "marginal_cost")).empty:
        output = curves.xs("p_dispatch_pu" if stores else "p_pu", level="attribute", axis="columns")
        first, last = (end.reindex(assets.names) for end in (output.min(), output.max()))
        assets.refuse(
            (first > lowest) | (last < highest),
            f"its piecewise marginal_cost does not span p_min_pu to p_max_pu. Extend it, {remedy}",
        )
    if stores:
        return
    extendable = static["p_nom_extendable"]
    assets.refuse(
        static["committable"] & extendable & (static["p_nom_mod"] == 0) & (lowest < 0),
        "PyPSA lets a committable, extendable asset with a negative p_min_pu run while it is off. "
        f"Give it a p_nom_mod or a fixed capacity, {remedy}",
    )
    assets.refuse(
        (static["committable"] | static["maintainable"]) & ~extendable & np.isinf(static["p_nom"]),
        "commitment and maintenance need a finite p_nom. Give it one",
    )


def providers(
    n: pypsa.Network, snapshots: pd.Index, shares: dict[str, float], buses: pd.Index
) -> list[tuple[Assets, pd.Series]]:
    """The generators and the storage units that may hold reserve, with their shares."""
    found = []
    for component in PROVIDERS:
        assets = active(n, snapshots, component)
        static = assets.static
        share = _share_of(static, shares)
        assets = assets.only((share > 0) & static["bus"].isin(buses) & (static["sign"] != 0))
        if len(assets.names):
            _check_range(assets, "or give it a `reserve_share` of 0")
            found.append((assets, share))
    return found


def _check_branches(branches: Assets) -> None:
    remedy = "give it a `corridor_cap` of 0, so that it carries no reserve"
    everything = np.ones(len(branches.names), dtype=bool)
    if branches.component == "Process":
        branches.refuse(everything, f"it joins two areas. Make it a Link, or {remedy}")
    elif branches.component == "Link":
        _check_range(branches, f"or {remedy}")
        curved = _curves(branches, "efficiency").columns.get_level_values(0)
        branches.refuse(
            branches.names.isin(curved), f"its efficiency is piecewise. Make it linear, or {remedy}"
        )
        for port in branches.n.c.links.additional_ports:
            curved = _curves(branches, f"efficiency{port}").columns.get_level_values(0)
            flows = (branches.value(f"efficiency{port}") != 0).any("snapshot").to_numpy()
            branches.refuse(
                (branches.static[f"bus{port}"] != "") & (flows | branches.names.isin(curved)),
                f"activating reserve over it would upset the balance of its bus{port}. "
                f"Remove that port, or {remedy}",
            )
    elif any("-security-for-" in name for name in branches.n.model.constraints):
        branches.refuse(
            everything,
            f"reserve is not secured against outages. Use plain `n.optimize`, or {remedy}",
        )


def borders(
    n: pypsa.Network,
    snapshots: pd.Index,
    area: pd.Series,
    caps: dict[str, float],
    usual_cap: float,
) -> list[tuple[Assets, pd.Series]]:
    """The branches that may carry reserve, with their caps. `area` lists electricity buses only."""
    known = [name for component in BRANCHES for name in n.c[component].static.index]
    require_known(caps, known, "link, line or transformer", "corridor_cap")
    found = []
    for component in BRANCHES:
        branches = active(n, snapshots, component)
        if branches.names.empty:
            continue
        ports = branches.static[[f"bus{port}" for port in n.c[component].ports]]
        joins = ports.apply(lambda bus: bus.map(area)).nunique(axis="columns") > 1
        cap = pd.Series([caps.get(name, usual_cap) for name in branches.names], branches.names)
        branches = branches.only(joins & (cap > 0))
        if len(branches.names):
            _check_branches(branches)
            branches = branches.only(branches.static[["bus0", "bus1"]].isin(area.index).all(axis=1))
        if len(branches.names):
            found.append((branches, cap))
    return found

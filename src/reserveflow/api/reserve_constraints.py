"""The reserve constraints on a PyPSA network that reserveflow did not build."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.market.constraints.exchange import add_exchange
from reserveflow.market.constraints.providers import add_unit_limits
from reserveflow.market.constraints.requirements import add_requirements
from reserveflow.market.design import Design, make_design
from reserveflow.market.formulation import ONLINE, Formulation
from reserveflow.market.window import Window
from reserveflow.system.names import require_known
from reserveflow.system.tables import make_system


def _refuse(names: pd.Index, problem: str) -> None:
    if len(names):
        raise InputError(f"add_reserve_constraints cannot handle {names[0]!r}: {problem}.")


def _borders(n: pypsa.Network, snapshots: pd.Index, area: pd.Series) -> pd.DataFrame:
    """The active links and lines between areas, as corridors."""
    parts = []
    for component, static, size in (("Link", n.links, "p_nom"), ("Line", n.lines, "s_nom")):
        static = static[static["active"] & (static["bus0"].map(area) != static["bus1"].map(area))]
        _refuse(static.index[static[f"{size}_extendable"]], "fix its capacity first")
        limits = ("p_max_pu", "p_min_pu") if component == "Link" else ("s_max_pu", "s_max_pu")
        ends = pd.DataFrame({"from_zone": static["bus0"], "to_zone": static["bus1"], "type": "DC"})
        for way, limit in zip(("forward", "backward"), limits, strict=True):
            share = n.get_switchable_as_dense(component, limit, snapshots)[static.index]
            _refuse(share.columns[share.nunique() > 1], f"its {limit} must be constant")
            sign = -1 if limit == "p_min_pu" else 1
            ends[f"ntc_{way}"] = (sign * share.iloc[0] * static[size]).clip(lower=0)
        parts.append(ends)
    _refuse(n.links.index.intersection(n.lines.index), "a link and a line have that name")
    return pd.concat(parts)


def _window(n: pypsa.Network, snapshots: pd.Index, design: Design) -> Window:
    units, nothing = design.system.units, np.empty(0)
    ceiling, floor = (
        (
            n.get_switchable_as_dense("Generator", limit, snapshots)[units.index] * units["p_max"]
        ).to_numpy()
        for limit in ("p_max_pu", "p_min_pu")
    )
    requirement = {service.key: service.requirement.to_numpy() for service in design.services}
    parts: dict[str, Any] = dict.fromkeys(Window.__dataclass_fields__, nothing)
    parts.update(ceiling=ceiling, floor=floor, requirement=requirement)  # reserves read no others
    return Window(**parts)


def add_reserve_constraints(
    n: pypsa.Network,
    snapshots: pd.Index,
    *,
    requirements: Mapping[str, tuple[float, float]],
    reserve_share: Mapping[str, float],
    areas: Mapping[str, str] | None = None,
    local_share: float | None = None,
    corridor_cap: float | None = None,
    penalty: float | None = None,
) -> None:
    """Add FRR requirements and exchange to `n.model`. Use it as `extra_functionality`.

    `requirements` gives each area's MW up and down. `reserve_share` gives, by carrier or
    by generator, the share of online capacity that may be reserve. `areas` maps buses to
    areas; a bus not listed is an area of its own. The other three default to the config's
    `market.local_share`, `market.cap_within_region` and `penalties.unprovided_frr`.

    The results are `n.generators_t.reserve_up` and `reserve_down`, and `n.buses_t.shortfall_up`
    and `shortfall_down` at each area's first bus.
    """
    if n.has_periods or n.has_scenarios:
        raise InputError("add_reserve_constraints needs a network without periods or scenarios.")
    generators = n.generators[n.generators["active"]]
    require_known(areas or {}, n.buses.index, "bus", "areas")
    area = pd.Series({bus: (areas or {}).get(bus, bus) for bus in n.buses.index})
    require_known(requirements, area, "area", "requirements")
    known = [*generators["carrier"], *generators.index]
    require_known(reserve_share, known, "carrier or generator", "reserve_share")
    share = (
        generators.index.to_series()
        .map(reserve_share)
        .fillna(generators["carrier"].map(reserve_share))
    )
    _refuse(share.index[(share < 0) | (share > 1)], "its reserve share must be from 0 to 1")
    providers = generators[share > 0]
    _refuse(providers.index[providers["p_nom_extendable"]], "fix its capacity first")
    _refuse(providers.index[providers["p_nom_mod"] > 0], "modular units are not supported")

    always_online = {"count": 1, "p_min": 0, "marginal_cost": 0, "fixed_cost": 0, "start_cost": 0}
    units = providers[["bus", "carrier", "p_nom"]].set_axis(["zone", "carrier", "p_max"], axis=1)
    rows = [(name, up, down) for name, (up, down) in requirements.items()]
    system = make_system(
        zones=pd.DataFrame({"area": area, "country": "", "region": "", "grid": ""}),
        units=units.assign(reserve_share=share[units.index], **always_online),
        corridors=_borders(n, snapshots, area),
        requirements=pd.DataFrame(rows, columns=["area", "up", "down"]),
        load=pd.DataFrame(0.0, snapshots, n.buses.index),
    )

    def given(**values: float | None) -> dict[str, float]:
        return {key: value for key, value in values.items() if value is not None}

    config = load_config(
        {
            "cases": {"own": given(local_share=local_share, cap_within_region=corridor_cap)},
            "penalties": given(unprovided_frr=penalty),
        }
    )
    design = make_design(system, config.case("own"))
    f = Formulation(n.model, snapshots, _window(n, snapshots, design))
    f.add_variable(ONLINE, units.index, lower=~providers["committable"] * 1.0, upper=1.0)
    switched = providers.index[providers["committable"]]
    f.add_constraint(
        "Generator-online_status", f.of(ONLINE, switched) - f.of("Generator-status", switched), "="
    )
    for add in (add_unit_limits, add_exchange, add_requirements):
        add(f, design)
    f.add_costs(n.snapshot_weightings["objective"].loc[snapshots].to_numpy())

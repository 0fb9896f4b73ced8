"""The study's market rules, and the regions, requirements and borders that they give a system."""

from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from reserveflow.config.balancing import BalancingCase, BuiltIn, MarkUps, Within
from reserveflow.config.base import Section
from reserveflow.config.common import Carriers, Solver
from reserveflow.config.countries import EVERY_COUNTRY
from reserveflow.config.load import load_config
from reserveflow.config.procurement import Penalties
from reserveflow.system.names import require_known
from reserveflow.system.tables import System

OUTSIDE_THE_PLATFORMS = [name for name, row in EVERY_COUNTRY.items() if not row.on_platforms]


class Pricing(Section):
    """The config that activation depends on."""

    carriers: Carriers
    mark_ups: MarkUps
    penalties: Penalties
    solver: Solver


class Rules(Pricing):
    """The config that the cases depend on."""

    system: str | None
    cases: dict[str, BalancingCase | None]
    regions: dict[str, str]
    joint_countries: list[str]
    redispatch_within: Within
    built_in: BuiltIn
    outside_platforms: list[str] | None
    voluntary_premium: float

    @property
    def active(self) -> dict[str, BalancingCase]:
        return {name: case for name, case in self.cases.items() if case is not None}


@cache
def _default_names() -> set[str]:
    own = load_config().balancing.built_in
    return {
        *own.regions,
        *filter(None, own.regions.values()),
        *own.open_regions,
        *own.joint_countries,
    }


def _check(names: Iterable[str], known: Iterable[str], kind: str, key: str) -> None:
    """A part of Europe may lack the names that the defaults give under `built_in`."""
    spared = _default_names() if key.startswith("built_in") else set()
    require_known([name for name in names if name not in spared], known, kind, f"balancing.{key}")


def zone_regions(system: System, rules: Rules) -> pd.Series:
    """Each zone's region in this study."""
    zones = system.zones
    built_in = {} if rules.system else {a: r for a, r in rules.built_in.regions.items() if r}
    for key, moved in (("built_in.regions", built_in), ("regions", rules.regions)):
        _check(moved, system.areas, "area", key)
        _check(moved.values(), zones["region"], "region", key)
    return zones["area"].map((built_in | rules.regions).get).fillna(zones["region"])


def _same(labels: pd.Series, among: list[str] | None = None) -> np.ndarray:
    """Zones x zones: whether both have the same label, and it is `among` those listed."""
    listed = True if among is None else labels.isin(among).to_numpy()
    return (labels.to_numpy()[:, None] == labels.to_numpy()) & listed


def control_areas(system: System, rules: Rules) -> pd.Series:
    """A number for each zone. Zones with the same number have one requirement between them."""
    zones = system.zones
    built_in, own = [] if rules.system else rules.built_in.joint_countries, rules.joint_countries
    for key, countries in (("built_in.joint_countries", built_in), ("joint_countries", own)):
        _check(countries, zones["country"], "country", key)
    joined = _same(zones["area"]) | _same(zones["country"], [*built_in, *own])
    return pd.Series(connected_components(joined)[1], zones.index)


def redispatch_pools(system: System, rules: Rules) -> pd.Series:
    """A label for each zone. Procurement may change the flows between zones with the same one."""
    zones = system.zones.assign(region=zone_regions(system, rules), zone=system.zones.index)
    return zones[rules.redispatch_within]


def pools(system: System, rules: Rules, name: str) -> pd.Series:
    """A number for each zone. Zones with the same number balance together in case `name`."""
    return _pools(system, rules, rules.active[name], f"balancing.cases.{name}")


def platform_pools(system: System, rules: Rules) -> tuple[pd.Series, pd.Series]:
    """Those that balance together anyway, and those that do so on the platforms."""
    own, country = (
        _pools(system, rules, BalancingCase(exchange="area"), ""),
        system.zones["country"],
    )
    require_known(rules.outside_platforms or (), country, "country", "balancing.outside_platforms")
    usual = [] if rules.system else OUTSIDE_THE_PLATFORMS
    outside = usual if rules.outside_platforms is None else rules.outside_platforms
    return own, own.where(own.isin(own[country.isin(outside)]), -1)


def _pools(system: System, rules: Rules, case: BalancingCase, key: str) -> pd.Series:
    zones = system.zones.assign(region=zone_regions(system, rules), all="")
    always = [] if rules.system else rules.built_in.open_regions
    _check(always, zones["region"], "region", "built_in.open_regions")
    require_known(case.open_regions, zones["region"], "region", f"{key}.open_regions")
    require_known(case.open_countries, zones["country"], "country", f"{key}.open_countries")
    joined = _same(zones["area"]) | _same(zones[case.exchange])
    joined |= _same(zones["country"], case.open_countries)
    joined |= _same(zones["region"], [*always, *case.open_regions])
    return pd.Series(connected_components(joined)[1], zones.index)

"""The runs of one workflow call, and which of them can share a file."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from reserveflow.config.load import load_config, merge
from reserveflow.config.pecd import climate_scenarios
from reserveflow.config.schema import Config
from reserveflow.errors import InputError

MOST_SCENARIOS = 500
_RESERVE_OFFERS = ("providers.bid_lists", "plan.offer_cost_factor")
_RESERVE_VOLUMES = (
    *("sizing", "sized_for", "overrides.scale_requirements", "providers.wind_down_share"),
    *("plan.offers", "plan.downward_share"),
)


@dataclass(frozen=True)
class Scenario:
    """One point of a sweep. `run` is its folder under resources/ and results/."""

    run: str
    label: str
    values: dict[str, Any]
    config: Config
    name: str
    """That of the named scenario, or empty."""
    keys: tuple[str, ...]
    """The dotted keys that the named scenario sets."""


def dotted(changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each value under its dotted key."""
    for key, value in changes.items():
        if isinstance(value, Mapping) and value:
            yield from ((f"{key}.{rest}", leaf) for rest, leaf in dotted(value))
        else:
            yield key, value


def folder_name(label: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.-]+", "_", label).strip(".")[:120]


def _nested(key: str, value: Any) -> dict[str, Any]:
    for name in reversed(key.split(".")):
        value = {name: value}
    return value


def sweep_scenarios(overrides: Mapping[str, Any], config: Config) -> list[Scenario]:
    """Each named scenario at each point of the grid. Empty without a sweep."""
    named, grid = config.sweep.scenarios, config.sweep.grid
    if not config.sweep.active:
        return []
    if config.sweep.pecd_folder:
        named = climate_scenarios(config.sweep.pecd_folder)
    points = itertools.product((named or {"": {}}).items(), itertools.product(*grid.values()))
    scenarios: dict[str, Scenario] = {}
    for (name, changes), point in points:
        values, keys = dict(zip(grid, point, strict=True)), tuple(dict(dotted(changes)))
        label = ", ".join(
            filter(None, [name, *(f"{k.split('.')[-1]}={v}" for k, v in values.items())])
        )
        for key, value in values.items():
            changes = merge(changes, _nested(key, value))
        folder = folder_name(label)
        if not folder or folder.lower() in scenarios or {"name", "sweep"} & set(changes):
            raise InputError(
                f"Config key `sweep`: scenario {label!r} must differ from the others in the "
                "letters and digits of its name, not just in their case, and may not set `name` "
                "or `sweep`."
            )
        if len(scenarios) == MOST_SCENARIOS:
            raise InputError(
                f"Config key `sweep`: over {MOST_SCENARIOS} scenarios. Split the sweep."
            )
        try:
            own = load_config(merge(overrides, changes))
        except InputError as error:
            raise InputError(f"In scenario {label!r} of the sweep: {error}") from None
        run = f"{config.name}/sweep/{folder}"
        scenarios[folder.lower()] = Scenario(run, label, values, own, name, keys)
    return list(scenarios.values())


def energy_side(config: Config, keys: Iterable[str]) -> list[tuple[str, Any]]:
    """The values under `keys`, less those that only size or price reserve.

    Neither water values nor a case without reserve depend on those, unless the water values allow
    for the hydro plant that runs to hold reserve.
    """
    idle = _RESERVE_OFFERS + _RESERVE_VOLUMES * (not config.water.local_reserve)
    inside = tuple(f"{key}." for key in idle)
    return [pair for pair in dotted(config.part(*keys)) if not f"{pair[0]}.".startswith(inside)]


def owners(runs: Iterable[str], depends_on: Callable[[str], object]) -> dict[str, str]:
    """For each run, the first whose file would be the same.

    Settings are compared as text, since the order of a mapping such as `reading.files` matters.
    """
    first: dict[str, str] = {}
    return {run: first.setdefault(repr(depends_on(run)), run) for run in runs}

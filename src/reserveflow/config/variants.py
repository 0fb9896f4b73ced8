"""The runs of an appraisal: in each year and climate, one without any project and one with each."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from reserveflow.config.load import extended, load_config, merge
from reserveflow.config.runs import folder_name
from reserveflow.config.schema import Config
from reserveflow.errors import InputError

OWN_CLIMATE = "as configured"
PLACEBO = "(placebo)"
"""A project too small to matter, whose gain is the numerical noise. No user's can be named so."""
NUDGE = 1e-7
"""The share by which the placebo raises the load."""
_CLIMATE_KEYS = ("weather", "inflow", "load", "system")


@dataclass(frozen=True)
class Variant:
    """`run` is its folder under resources/ and results/, and `base` that of the run without."""

    run: str
    base: str
    year: int
    climate: str
    project: str | None
    config: Config

    @property
    def cases(self) -> tuple[str, str]:
        """The case without reserve and the appraisal's own, which may be the same."""
        names = self.config.case_names
        return names[0], names[-1]


def _with_two_cases(config: Config, case: str) -> Config:
    """The case and its twin without reserve. Any load relief is that of the case."""
    market = config.case(case).market
    twin = "no_frr" if case != "no_frr" else "no_reserve"
    cases = {twin: market.model_copy(update={"reserves": False})} if market.reserves else {}
    response = config.demand_response.model_copy(update={"case": case, "also_before": []})
    changed = {"cases": cases | {case: market}, "reference_case": None, "demand_response": response}
    return config.model_copy(update=changed)


def _projects(
    overrides: Mapping[str, Any], config: Config, *, placebo: bool
) -> Iterator[tuple[str | None, str, dict[str, Any]]]:
    """The name, the folder and the changes of each.

    A project's rules merge with the case's key by key, also with those that it has from `market`.
    """
    case, whole = config.appraised_case, extended(overrides)
    given = whole.get("market", {}) | whole.get("cases", {}).get(case, {})
    yield None, "without", {}
    for name, project in config.appraisal.active.items():
        own = project.model_dump(include={"overrides", "providers", "products"})
        rules = merge({key: given[key] for key in project.market if key in given}, project.market)
        yield name, f"with_{name}", own | {"cases": {case: rules}}
    if placebo:
        seed = {"options": {"random_seed": 1}} if config.solver.name == "highs" else {}
        load = {"scale_load": config.overrides.scale_load * (1 + NUDGE)}
        yield PLACEBO, "placebo", {"overrides": load, "solver": seed}


def appraisal_variants(overrides: Mapping[str, Any], config: Config) -> list[Variant]:
    """Empty unless the run has that study. The placebo is valued in the first climate."""
    if not config.appraises:
        return []
    given = {name: own for name, own in config.appraisal.climates.items() if own is not None}
    climates, variants = given or {OWN_CLIMATE: {}}, dict[str, Variant]()
    for year, (climate, weather) in itertools.product(config.years, climates.items()):
        if strange := [key for key in weather if key not in _CLIMATE_KEYS]:
            raise InputError(
                f"Config key `appraisal.climates.{climate}`: a climate cannot set `{strange[0]}`. "
                f"Keep to {', '.join(_CLIMATE_KEYS)}."
            )
        base = merge(overrides, weather | ({"plan": {"year": year}} if config.plan.name else {}))
        parts = [str(year)] * bool(config.plan.name) + [folder_name(climate)] * bool(given)
        start = f"{config.name}/appraisal/{'_'.join([*parts, ''])}"
        first = climate == next(iter(climates))
        for project, folder, changes in _projects(overrides, config, placebo=first):
            where = f"project {project}" if project else f"climate {climate!r}"
            try:
                own = _with_two_cases(load_config(merge(base, changes)), config.appraised_case)
            except InputError as error:
                raise InputError(f"In the {where} of `appraisal`: {error}") from None
            variant = Variant(start + folder, f"{start}without", year, climate, project, own)
            if variants.setdefault(variant.run.lower(), variant) is not variant:
                raise InputError(
                    f"Config key `appraisal`: the {where} would share a folder with another. Let "
                    "their names differ in letters or digits, and not just in their case."
                )
    return list(variants.values())

"""Settings that a run cannot use. Only values that differ from the defaults count."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

from reserveflow.config.europe import Europe
from reserveflow.config.files import named_paths
from reserveflow.config.load import load_config
from reserveflow.config.plan import FIRST_YEAR, LAST_YEAR
from reserveflow.config.procurement import Market
from reserveflow.config.schema import Config

Subject = TypeVar("Subject")


@dataclass(frozen=True)
class Unused(Generic[Subject]):
    """`keys`, parted by spaces, and all below them have no effect `when` this holds."""

    keys: str
    when: Callable[[Subject], object]
    because: str


def _is_sweep(config: Config) -> bool:
    return config.sweep.active


def _runs(config: Config, *studies: str) -> bool:
    return bool(set(studies) & set(["procurement"] if _is_sweep(config) else config.studies))


def _clears_days(config: Config) -> bool:
    """Whether the run solves the day-ahead market."""
    from_case = _runs(config, "agents") and config.agents.case is not None
    from_case |= _runs(config, "market_design") and config.market_design.hours.case is not None
    return from_case or _runs(config, "procurement", "balancing", "appraisal")


def _has_system(config: Config) -> bool:
    return _clears_days(config) or _runs(config, "market_design")


_EUROPE = "europe weather load inflow"
_PAST_YEAR_ALONE = (
    *("flow_quantile", "lignite_must_run", "premium_bid", "markup", "markup_margin"),
    "export_quantile",
    *("neighbour_response", "neighbour_price", "neighbour_swing", "neighbour_spread"),
)
_OTHER_STUDIES = "balancing market_design agents appraisal"

RULES: tuple[Unused[Config], ...] = (
    Unused(_OTHER_STUDIES, _is_sweep, "a sweep runs the procurement study alone"),
    Unused("cable_values", _is_sweep, "a sweep compares costs and savings alone"),
    Unused("cable_values.shares", lambda c: not c.cable_values.days, "`cable_values.days` is 0"),
    Unused(
        "studies",
        lambda c: _is_sweep(c) and c.studies != ["procurement"],
        "a sweep runs the procurement study alone",
    ),
    Unused("balancing", lambda c: not _runs(c, "balancing"), "`studies` lacks balancing"),
    Unused("appraisal", lambda c: not _runs(c, "appraisal"), "`studies` lacks appraisal"),
    Unused("agents", lambda c: not _runs(c, "agents"), "`studies` lacks agents"),
    Unused(
        "market_design", lambda c: not _runs(c, "market_design"), "`studies` lacks market_design"
    ),
    Unused(
        "reference_case",
        lambda c: not _runs(c, "procurement") and (not c.appraises or c.appraisal.case),
        "`studies` lacks procurement",
    ),
    Unused(
        "demand_response.also_before cable_values",
        lambda c: not _runs(c, "procurement"),
        "`studies` lacks procurement",
    ),
    Unused(
        f"system {_EUROPE} overrides providers sizing carriers period water penalties solver "
        "products",
        lambda c: not _has_system(c),
        "the agents study reads no system unless `agents.case` is set",
    ),
    Unused(
        "market cases operation commitment demand_response penalties.unprovided_frr "
        "solver.name solver.gap solver.backend solver.extra_functionality",
        lambda c: not _clears_days(c),
        "no study in `studies` solves the day-ahead market",
    ),
    Unused(
        "solver.options",
        lambda c: not _clears_days(c) and c.solver.name != "highs",
        "the market design study always uses HiGHS",
    ),
    Unused(
        f"{_EUROPE} balancing.built_in",
        lambda c: c.system,
        "`system` names your own tables in place of the thesis's system. "
        "Edit those, or use `overrides`",
    ),
    Unused(
        _EUROPE,
        lambda c: c.backtest.active,
        "`backtest` builds a past year in place of the thesis's system",
    ),
    Unused(
        " ".join(f"europe.{key}" for key in Europe.model_fields if key != "countries"),
        lambda c: c.plan.name,
        "`plan.name` builds the plan's system in place of the thesis's. Use the keys under `plan`",
    ),
    Unused(
        "backtest.reserve_markets", lambda c: not c.backtest.active, "`backtest.year` is not set"
    ),
    Unused("plan", lambda c: not c.plan.name, "`plan.name` is not set"),
    Unused(
        "plan.co2_price plan.fuel_prices",
        lambda c: FIRST_YEAR not in c.years,
        "they are the prices of 2030. Use `plan.prices_2040`",
    ),
    Unused("plan.prices_2040", lambda c: LAST_YEAR not in c.years, "`plan.year` is 2030"),
    Unused(
        "calibration",
        lambda c: not (c.backtest.active or c.plan.name),
        "only a back-test's system and the plan's use it",
    ),
    Unused(
        "calibration.lignite_price calibration.coal_delivery calibration.lignite_availability "
        "calibration.coal_availability calibration.gas_in_market calibration.heat_led_share "
        "calibration.ntc_de_nl calibration.ntc_dk1_de",
        lambda c: c.plan.name,
        "the plan has its own fuel prices, NTCs, must-run and capacity in the market",
    ),
    Unused(
        " ".join(f"calibration.{key}" for key in _PAST_YEAR_ALONE),
        lambda c: c.plan.name,
        "only a back-test's system uses it",
    ),
    Unused(
        "calibration.hydro_min_load calibration.hydro_reserve_share",
        lambda c: c.plan.name and not c.plan.reserve_markets,
        "`plan.reserve_markets` is off",
    ),
    Unused(
        "plan.offers plan.offer_cost_factor",
        lambda c: c.plan.reserve_markets,
        "with `plan.reserve_markets`, the offers stand under `products`",
    ),
    Unused(
        "backtest.case backtest.prices_file backtest.reserves_file",
        lambda c: not _runs(c, "backtest"),
        "`studies` lacks backtest",
    ),
    Unused(
        "europe.losses",
        lambda c: not (_runs(c, "balancing") or c.operation.losses),
        "neither the balancing study nor `operation.losses` is on",
    ),
    Unused(
        "water.futures water.inflow_signal water.snow_signal water.horizon water.spill_above",
        lambda c: c.water.method != "rolling",
        "`water.method` is not rolling",
    ),
    Unused(
        "weather.seed", lambda c: c.weather.source != "synthetic", "the weather is not synthetic"
    ),
    Unused(
        "weather.atlite", lambda c: c.weather.source != "atlite", "`weather.source` is not atlite"
    ),
    Unused(
        "period.interpolate operation.ramps_within_hour",
        lambda c: c.period.minutes == 60,
        "`period.minutes` is 60",
    ),
    Unused(
        "operation.ramps_within_hour", lambda c: not c.operation.ramps, "`operation.ramps` is off"
    ),
    Unused(
        "market.reserve_blocks",
        lambda c: not any(product and product.has_blocks for product in c.products.values()),
        "no product has `block_hours`",
    ),
    Unused("solver.gap", lambda c: c.commitment == "linear", "`commitment` is linear"),
    Unused(
        "solver.time_limit",
        lambda c: c.commitment == "linear" and c.solver.name == "highs",
        "`commitment` is linear",
    ),
    Unused(
        "sizing.quantile sizing.reference_incident",
        lambda c: c.sizing.method == "static",
        "`sizing.method` is not dynamic or recorded",
    ),
    Unused(
        "sizing.load_error sizing.wind_error sizing.solar_error",
        lambda c: c.sizing.method != "dynamic",
        "`sizing.method` is not dynamic",
    ),
    Unused(
        "sizing.recorded sizing.limit_sharing",
        lambda c: c.sizing.method != "recorded",
        "`sizing.method` is not recorded",
    ),
    Unused(
        "balancing.imbalance.wind_error balancing.imbalance.wind_left "
        "balancing.imbalance.wind_persistence",
        lambda c: c.scales_imbalances,
        "`balancing.imbalance.scaled` is on, as it is for the plan and for a past year",
    ),
    Unused(
        "demand_response.case demand_response.also_before",
        lambda c: not c.responding_countries,
        "`demand_response.countries` has no country of this system",
    ),
    Unused(
        "products",
        lambda c: not any(case.reserves for case in c.cases.values() if case),
        "no case holds reserve",
    ),
    Unused(
        "balancing.sample_weeks", lambda c: c.period.sample_weeks, "`period.sample_weeks` is set"
    ),
    Unused(
        "agents.markup agents.one_price", lambda c: not c.agents.case, "`agents.case` is not set"
    ),
    Unused(
        "market_design.sweep.scenarios",
        lambda c: c.market_design.scenarios_file,
        "`market_design.scenarios_file` gives the scenarios",
    ),
    Unused(
        "market_design.hours.link_scenarios",
        lambda c: not c.market_design.hours.link_shares,
        "`market_design.hours.link_shares` is empty",
    ),
    Unused("reading", lambda c: not named_paths(c), "the config names no file of yours"),
)
"""The first rule that holds for a key gives the reason."""

CASE_RULES: tuple[Unused[Market], ...] = (
    Unused(
        "local_share cap_within_region cap_between_regions corridor_caps fixed_reservation "
        "sharing national exchange cap_basis scarcity_cap clearing clearing_in forecast mark_up "
        "delivery control_blocks reserve_blocks",
        lambda case: not case.reserves,
        "the case holds no reserve",
    ),
    Unused("forecast", lambda case: case.designs == {"co_optimised"}, "`clearing` is co_optimised"),
    Unused(
        "mark_up", lambda case: "market_based" not in case.designs, "`clearing` is not market_based"
    ),
)
"""The same for the keys of one case."""


def reason(rules: Iterable[Unused[Subject]], key: str, subject: Subject) -> str | None:
    """Why the dotted `key` has no effect, if a rule says that it has none."""
    for rule in rules:
        covered = any(f"{key}.".startswith(f"{name}.") for name in rule.keys.split())
        if covered and rule.when(subject):
            return rule.because
    return None


@cache
def _defaults() -> dict[str, Any]:
    return load_config().model_dump(mode="json")


def _differences(values: Mapping[str, Any], defaults: Mapping[str, Any]) -> Iterator[tuple]:
    for key, value in values.items():
        default = defaults.get(key, ...)
        if isinstance(value, Mapping) and isinstance(default, Mapping):
            yield from ((f"{key}.{name}", leaf) for name, leaf in _differences(value, default))
        elif value != default:
            yield key, value


def changed_settings(config: Config) -> dict[str, Any]:
    """The values that are not the defaults, by dotted key. A case's keys count only if its own."""
    values, defaults = config.model_dump(mode="json"), _defaults()
    for name, case in values["cases"].items():
        usual = defaults["cases"].get(name, defaults["market"])
        if case is not None:
            own = {k: v for k, v in case.items() if v not in (values["market"][k], usual[k])}
            values["cases"][name] = own
    return dict(_differences(values, defaults | {"cases": {name: {} for name in config.cases}}))


def _market_reason(config: Config, key: str) -> str | None:
    """A key of `market` acts through the cases that take its value."""
    cases = [case for case in config.cases.values() if case]
    if key == "flow_based" and _runs(config, "balancing") and all(c.reserves for c in cases):
        return None  # that study then clears `market` itself, without reserves
    taking = [case for case in cases if getattr(case, key) == getattr(config.market, key)]
    if any(reason(CASE_RULES, key, case) is None for case in taking):
        return None
    return "each case has its own value, or no use for one. Set it under `cases`"


def why_unused(config: Config, key: str) -> str | None:
    """Why a run with this config cannot use the dotted `key`. None if it can."""
    if general := reason(RULES, key, config):
        return general
    section, _, rest = key.partition(".")
    if section == "market":
        return _market_reason(config, rest.partition(".")[0])
    name, _, own = rest.rpartition(".")
    if section == "cases" and (case := config.cases.get(name)):
        shared = reason(RULES, f"market.{own}", config)
        return shared or reason(CASE_RULES, own, case)
    return None


def as_warnings(reasons: Iterable[tuple[str, str]]) -> list[str]:
    """One line for each reason, with all the keys that it holds for."""
    keys: dict[str, dict[str, None]] = {}
    for key, because in reasons:
        keys.setdefault(because, {})[f"`{key}`"] = None
    return [
        f"{', '.join(names)} {'has' if len(names) == 1 else 'have'} no effect, since {because}."
        for because, names in keys.items()
    ]


def unused_settings(*configs: Config) -> list[str]:
    """Warnings for one run, or for a sweep's scenarios: there, of values that none of them uses."""
    reasons: dict[tuple[str, str], list[str | None]] = {}
    for config in configs:
        for key, value in changed_settings(config).items():
            reasons.setdefault((key, repr(value)), []).append(why_unused(config, key))
    return as_warnings((key, why[0]) for (key, _), why in reasons.items() if why[0] and all(why))

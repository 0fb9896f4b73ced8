"""Checking a run's config against its system, before anything is solved."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.config.procurement import CaseSettings
from reserveflow.errors import InputError
from reserveflow.market.model.case_data import CaseData, make_case_data
from reserveflow.market.model.prequalification import absent_providers, written_offers
from reserveflow.reading.problems import listed
from reserveflow.system.names import require_known
from reserveflow.system.period import parts, period_hours
from reserveflow.system.tables import System
from reserveflow.system.validate import system_warnings


def _load_users_function(settings: CaseSettings) -> None:
    if settings.solver.extra_functionality:
        from reserveflow.market.pypsa_backend.users_function import load_function  # slow to import

        load_function(settings.solver)


def _idle_offers(data: CaseData) -> Iterator[str]:
    """Offers that can never be accepted, or that leave much of the period without any."""
    system = data.system
    period = system.times.get_indexer(period_hours(system.times, data.settings.period))
    for service in data.services:
        what = f"{service.direction}ward {service.product}"
        offers = written_offers(system, service.product, service.direction).query("volume > 0")
        if barred := sorted(set(offers["provider"]) - set(service.providers.index)):
            yield (
                f"reserve_offers.csv: {listed(barred)} may hold no {what}, so its offers are "
                "passed over. Check its reserve_share, and who the product admits."
            )
        timed = service.ladders.owner.isin(offers.dropna(subset="time")["provider"]).to_numpy()
        offered = service.ladders.volume[:, timed].sum(axis=1)[service.ladders.spell[period]] > 0
        if offers["time"].notna().any() and not barred and not offered.all():
            yield (
                f"reserve_offers.csv: the timed offers of {what} cover {offered.sum():,} of the "
                f"period's {len(offered):,} steps. Each holds for one step or reserve block, "
                "unless it has `hours`."
            )


def _too_few_offers(data: CaseData) -> Iterator[str]:
    """Areas that can neither import a service, nor hold any of it beyond their offers."""
    period = period_hours(data.system.times, data.settings.period)
    for service in data.services:
        area, ladders = service.providers["area"], service.ladders
        ends = data.borders.loc[service.caps.columns, ["from_area", "to_area"]].to_numpy()
        by_area = pd.DataFrame(ladders.volume.T).groupby(area[ladders.owner].to_numpy()).sum()
        for name in by_area.index.difference([*area.drop(ladders.providers), *ends.ravel()]):
            lack = service.requirement[name] - by_area.loc[name].to_numpy()[ladders.spell]
            if steps := int((lack[period] > 1e-6).sum()):
                yield (
                    f"The offers of {service.direction}ward {service.product} in {name!r} are up "
                    f"to {lack[period].max():,.0f} MW below its requirement in {steps:,} steps, "
                    "which the penalty will price. Add offers, or give a bid list some `extra`."
                )


def preflight(system: System, cases: dict[str, CaseSettings], countries: list[str]) -> list[str]:
    """Raise one error with every problem found; return the warnings."""
    problems: dict[str, list[str]] = {}
    for name, settings in cases.items():
        for check in (
            lambda s: parts(system.times, s.period),
            lambda s: require_known(
                countries, system.zones["country"], "country", "demand_response.countries"
            ),
            lambda s: make_case_data(system, s),
            _load_users_function,
        ):
            try:
                check(settings)
            except InputError as error:
                problems.setdefault(str(error), []).append(name)
    if problems:
        raise InputError(
            "\n".join(
                problem if len(names) == len(cases) else f"In case {', '.join(names)}: {problem}"
                for problem, names in problems.items()
            )
        )
    shares = [case.market.local_share for case in cases.values() if case.market.reserves]
    buying = next((case for case in cases.values() if case.market.reserves), None)
    found = system_warnings(system, max(shares, default=0.0))
    for name, product in buying.products.items() if buying else ():
        if product and (absent := absent_providers(system, product)):
            found.append(
                f"`products.{name}.providers`: the system has no carrier or unit named "
                f"{listed(absent)}, so that entry has no effect. Check the spelling."
            )
    if buying and len(
        priced := system.units.filter(regex="^offer_").dropna(how="all", axis=1).columns
    ):
        found.append(
            f"units.csv: only the market design study reads {listed(priced)}. For the day-ahead "
            "market, give reserve_cost and reserve_share, or reserve_offers.csv."
        )
    if buying and len(system.reserve_offers):
        data = make_case_data(system, buying)
        found += [*_idle_offers(data), *_too_few_offers(data)]
    return found

"""Checking a run's config against its system, before anything is solved."""

from reserveflow.config.procurement import CaseSettings
from reserveflow.errors import InputError
from reserveflow.market.model.case_data import make_case_data
from reserveflow.system.names import require_known
from reserveflow.system.period import spans
from reserveflow.system.tables import System
from reserveflow.system.validate import system_warnings


def _load_users_function(settings: CaseSettings) -> None:
    if settings.solver.extra_functionality:
        from reserveflow.market.pypsa_backend.users_function import load_function  # slow to import

        load_function(settings.solver)


def preflight(system: System, cases: dict[str, CaseSettings], countries: list[str]) -> list[str]:
    """Raise one error with every problem found; return the warnings."""
    problems: dict[str, list[str]] = {}
    for name, settings in cases.items():
        for check in (
            lambda s: spans(system.times, s.period),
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
    return system_warnings(system, max(shares, default=0.0))

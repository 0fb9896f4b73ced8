"""What a run's study covers, as far as the config shows before any job has run."""

from pathlib import Path

from reserveflow.config.balancing import Balancing
from reserveflow.config.common import Period
from reserveflow.config.procurement import CaseSettings
from reserveflow.config.schema import Config
from reserveflow.errors import InputError
from reserveflow.system.names import HYDROLOGY, table_files

BASE = "base"
"""The hydrology of a system that has no inflow_<name> files."""
TABLES = (
    "balancing",
    "balancing_areas",
    "balancing_series",
    "balancing_exchange",
    "balancing_duration",
    "balancing_imbalances",
    "balancing_schedules",
    "balancing_delivery",
    "activation",
    "coverage",
    "benefits",
)


def hydrology_names(folder: str | None, *, thesis: bool = True) -> list[str]:
    """The inflow years in a folder of system tables, or in the built-in system."""
    if folder is None:
        return ["wet", "dry"] if thesis else [BASE]
    stems = (file.stem for file in table_files(folder))
    names = {stem[len(HYDROLOGY) :] for stem in stems if stem.lower().startswith(HYDROLOGY)}
    return sorted(names) or [BASE]


def study_period(period: Period, settings: Balancing) -> Period:
    """The run's own sample weeks, or else the study's within the run's period."""
    return period.model_copy(update={"sample_weeks": period.sample_weeks or settings.sample_weeks})


def day_ahead_settings(config: Config, settings: Balancing) -> CaseSettings:
    """The first case without reserves, or else `market` without them, in the study's weeks."""
    cases = [config.case(name) for name in config.case_names]
    markets = [case.market for case in cases if not case.market.reserves]
    market = markets[0] if markets else config.market.model_copy(update={"reserves": False})
    period = study_period(config.period, settings)
    return cases[0].model_copy(update={"market": market, "products": {}, "period": period})


def schedule_names(config: Config, settings: Balancing) -> list[str]:
    """The cases of the procurement study whose reserve is activated."""
    holding = [name for name in config.case_names if config.case(name).market.reserves]
    if settings.schedules is None:
        return holding
    if unknown := [name for name in settings.schedules if name not in holding]:
        raise InputError(
            f"Config key `balancing.schedules`: {unknown[0]} is not a case that holds reserve. "
            f"Choose among: {', '.join(holding) or '(none)'}."
        )
    return list(dict.fromkeys(settings.schedules))


def compared_cases(config: Config, settings: Balancing) -> tuple[str | None, str | None]:
    """The reference and the case of benefits.csv. There are none unless the first is activated."""
    names, reference = schedule_names(config, settings), config.reference_case
    if settings.benefits_case and not {reference, settings.benefits_case} <= set(names):
        raise InputError(
            "Config key `balancing.benefits_case`: it and the `reference_case` must hold reserve, "
            "and be among `balancing.schedules`."
        )
    if reference not in names:
        return None, None
    others = [name for name in names if name != reference] or [reference]
    return reference, settings.benefits_case or (
        "integrated" if "integrated" in names else others[-1]
    )


def recorded_files(settings: Balancing) -> list[str]:
    """The user's files of imbalances, which must exist."""
    files = [source.file for source in settings.imbalance.recorded]
    if missing := [file for file in files if not Path(file).is_file()]:
        raise InputError(
            f"Config key `balancing.imbalance.recorded`: there is no file {missing[0]}. "
            "Give its path from where you run the workflow."
        )
    return files

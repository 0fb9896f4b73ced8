"""The procurement study without Snakemake: the steps of its rules, one after another."""

import logging
import shutil
import tempfile
import weakref
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from reserveflow.api.results import Results
from reserveflow.config.changes import CHANGE_KEYS
from reserveflow.config.files import found_beside
from reserveflow.config.load import load_config, merge, read_yaml
from reserveflow.config.schema import Config
from reserveflow.config.unused import changed_settings, unused_settings, why_unused
from reserveflow.errors import InputError
from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.simulation.preflight import preflight
from reserveflow.market.simulation.response import Response, after_response
from reserveflow.market.simulation.solve_case import solve_and_save
from reserveflow.market.water.values import WaterValues, read_water_values
from reserveflow.market.water.year import compute_water_values
from reserveflow.solver.warm_start.bases import Bases
from reserveflow.studies.common.verdict import require_passed
from reserveflow.studies.procurement.audit.accounts import audit_accounts
from reserveflow.studies.procurement.audit.case import audit_case
from reserveflow.studies.procurement.cables import value_cables
from reserveflow.studies.procurement.tables.collect import collect_tables
from reserveflow.studies.procurement.tables.published import compare_with_thesis
from reserveflow.system.io import read_system, write_system
from reserveflow.system.layouts import LAYOUTS
from reserveflow.system.prepare import Preparation, prepare_system
from reserveflow.system.steps import with_series
from reserveflow.system.tables import System
from reserveflow.system.unused import unused_by
from reserveflow.workflow.output import atomic, write_table
from reserveflow.workflow.quiet import libraries_quiet

logger = logging.getLogger(__name__)

Settings = Mapping[str, Any] | str | Path | None


def as_overrides(config: Settings) -> dict[str, Any]:
    if isinstance(config, str | Path):
        return found_beside(read_yaml(Path(config)), [Path(config)])
    return dict(config or {})


def load_system(folder: str | Path, config: Settings = None) -> System:
    """Read and validate a folder of system tables. Each table is a DataFrame that you may change.

    Of `config`, a mapping or a YAML file, only `reading` and `period.minutes` apply here.
    """
    without_a_system = {"studies": ["procurement"], "demand_response": {"countries": []}}
    settings = load_config(merge(as_overrides(config), without_a_system))
    return read_system(folder, settings.reading, settings.period.minutes)


def _config(overrides: dict[str, Any], folder: Path) -> Config:
    studies = overrides.get("studies", ["procurement"])
    config = load_config(merge(overrides, {"system": str(folder), "studies": studies}))
    if config.studies != ["procurement"] or config.sweep.active:
        raise InputError(
            "`solve` runs one scenario of the procurement study. Leave out `studies` and `sweep`, "
            "or use `reserveflow run`."
        )
    return config


def _in_utc(table: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(table.index, pd.DatetimeIndex):
        raise InputError("A series of the system has no times. Give it the index of `system.load`.")
    return table.tz_convert(None) if table.index.tz else table


def _prepared(system: System, config: Config, folder: Path) -> System:
    """Through files, so that changed tables meet the same reader and checks as a user's folder."""
    if not isinstance(system, System):
        raise InputError("`solve` takes a system first. Read one with `load_system(folder)`.")
    keyed = {n: getattr(system, n).rename_axis(layout.key) for n, layout in LAYOUTS.items()}
    write_system(replace(with_series(system, _in_utc), **keyed), folder)
    settings = Preparation.model_validate(config.part(*CHANGE_KEYS))
    try:
        prepared = prepare_system(folder, settings.model_copy(update={"system": None}))
    except InputError as error:
        text = str(error).replace(f"{folder}/", "").replace(f" in {folder}", "")
        raise InputError(text) from None
    cases = {name: config.case(name) for name in config.case_names}
    changed = [key for key in changed_settings(config) if not why_unused(config, key)]
    checked = preflight(prepared, cases, config.responding_countries)
    for warning in (*unused_settings(config), *checked, *unused_by(prepared, changed)):
        logger.warning("Warning: %s", warning)
    return prepared


def _solve_cases(
    system: System, water: WaterValues, config: Config, folder: Path
) -> dict[str, pd.DataFrame]:
    """Write the networks, and return the audited tables."""
    first = config.cases_before_response
    before = {case: folder / f"networks/before_response/{case}.nc" for case in first}
    final = {case: folder / f"networks/{case}.nc" for case in config.case_names}
    countries, reference = config.responding_countries, config.reference_case
    response: Response | None = (before[first[0]], countries) if first else None
    audits = []

    def run(case: str, network: Path, response: Response | None, start: Bases | None) -> Bases:
        settings, label = config.case(case), network.relative_to(folder / "networks")
        name, responds = label.with_suffix("").as_posix(), [case] == first[:1]
        found = solve_and_save(
            *(system, water, settings, network),
            label=name,
            response=response,
            responds=responds,
            bases=start,
        )
        plain = settings.model_dump(mode="json")
        audits.append(
            audit_case(
                network,
                case=name,
                system=system,
                settings=plain,
                water=water.table,
                response=response,
            )
        )
        require_passed(audits[-1], f"case {name}")
        return found

    bases = {case: run(case, before[case], None, None) for case in first}
    for case, network in final.items():
        run(case, network, response, bases.get(case))
    tables = collect_tables(
        system,
        water,
        networks=final,
        before_response=before,
        carriers=config.carriers,
        reference=reference,
        response=(first[0], countries) if first else None,
    )
    tables["audit"] = pd.concat(
        [*audits, audit_accounts(tables["costs"], tables["welfare"], final)]
    )
    require_passed(tables["audit"], "the tables of costs and welfare")
    if config.cable_values.days and reference:
        load = after_response(system, *response) if response else system
        solved = read_schedule(final[reference])
        tables |= value_cables(load, water, config.case(reference), solved, config.cable_values)
    return tables


def _solve_into(system: System, overrides: dict[str, Any], folder: Path, final: Path) -> None:
    config = _config(overrides, final / "system")
    system = _prepared(system, config, folder / "system")
    values = compute_water_values(
        system, config.water, shedding_price=config.penalties.load_shedding
    )
    write_table(values.table, folder / "water_values.csv")
    tables = _solve_cases(system, read_water_values(folder / "water_values.csv"), config, folder)
    tables["comparison"] = compare_with_thesis(tables, own_system=True)
    for name, table in tables.items():
        write_table(table, folder / f"tables/{name}.csv", synthetic=system.synthetic)
    text = yaml.safe_dump(config.model_dump(mode="json"), sort_keys=False, allow_unicode=True)
    (folder / "config.yaml").write_text(text, encoding="utf-8")


def solve(
    system: System,
    config: Settings = None,
    *,
    folder: str | Path | None = None,
    extra_functionality: Callable[..., object] | str | Path | None = None,
) -> Results:
    """Solve and audit the cases of the procurement study on `system`, which stays as it is.

    `config` holds any config keys, as a mapping or a YAML file. The results are kept in `folder`,
    which must be new; without one, they last as long as the returned object.
    `extra_functionality` is a function of `(n, snapshots)` or a file that has one. It takes the
    place of `solver.extra_functionality`, which may hold the function too.
    """
    overrides = as_overrides(config)
    if extra_functionality is not None:
        overrides = merge(overrides, {"solver": {"extra_functionality": extra_functionality}})
    if folder is not None and Path(folder).exists():
        raise InputError(f"{folder} exists, so nothing was solved. Name a new folder.")
    temporary = None if folder else Path(tempfile.mkdtemp(prefix="reserveflow-"))
    final = Path(folder or f"{temporary}/results")
    try:
        with libraries_quiet(), atomic(final) as scratch:
            _solve_into(system, overrides, scratch, final)
        results = Results(final)
    except BaseException:
        if temporary:
            shutil.rmtree(temporary, ignore_errors=True)
        raise
    if temporary:
        weakref.finalize(results, shutil.rmtree, temporary, ignore_errors=True)
    return results

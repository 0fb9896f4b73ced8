"""Solve the balancing study for one hydrology, resuming from its checkpoints."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.simulation.checkpoints import Checkpoints
from reserveflow.market.simulation.response import after_response
from reserveflow.studies.balancing.rules import Rules
from reserveflow.studies.balancing.store import read_imbalances, write_weeks
from reserveflow.studies.balancing.study import clear_day_ahead, in_hydrology, solve_weeks
from reserveflow.studies.common.system import read_with_reserve
from reserveflow.workflow.fingerprint import digest
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    files, params, hydrology = snakemake.input, snakemake.params, snakemake.wildcards.hydrology
    system, rules = (
        in_hydrology(read_with_reserve(files.system, params.products), hydrology),
        Rules.model_validate(params.rules),
    )
    if files.response:
        system = after_response(system, files.response[0], params.countries)
    read = [files.system, files.imbalances, *files.response, *files.function]
    key = digest(read, repr(list(params)))
    days, solved = (Checkpoints(f"{params.checkpoints}/{part}", key) for part in ("days", "weeks"))
    settings = CaseSettings.model_validate(params.day_ahead)
    schedule = clear_day_ahead(system, hydrology, settings, days)
    imbalances = read_imbalances(files.imbalances, system).by_zone
    weeks = solve_weeks(system, schedule, imbalances, rules, label=hydrology, checkpoints=solved)
    write_weeks(weeks, snakemake.output[0])
    days.clear()
    solved.clear()

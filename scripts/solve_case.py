"""Solve one case, resuming from its checkpoints, and write its network."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.bases import read_bases, write_bases
from reserveflow.market.checkpoints import Checkpoints
from reserveflow.market.export import write_schedule
from reserveflow.market.response import after_response
from reserveflow.market.rolling import solve_case
from reserveflow.market.schedule import read_schedule
from reserveflow.market.unshed import keeps_its_schedule, without_shedding
from reserveflow.market.water.values import read_water_values
from reserveflow.system.io import read_prepared
from reserveflow.workflow.fingerprint import digest
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    files, params = snakemake.input, snakemake.params
    system, water = read_prepared(files.system), read_water_values(files.water)
    settings = CaseSettings.model_validate(params.settings)
    if files.response:
        system = after_response(system, files.response[0], params.countries)
    key = digest([files.system, files.water, *files.response, *files.bases], repr(list(params)))
    checkpoints = Checkpoints(params.checkpoints, key)
    bases = read_bases(files.bases[0]) if files.bases else None
    if params.responds and keeps_its_schedule(settings):
        before = read_schedule(files.response[0])
        schedule = without_shedding(before, system, water, settings, case=params.label)
    else:
        schedule = solve_case(
            system, water, settings, case=params.label, checkpoints=checkpoints, bases=bases
        )
        bases = schedule.bases
    assert bases is not None
    write_bases(bases, snakemake.output.bases)
    write_schedule(schedule, system, snakemake.output.network)
    checkpoints.clear()

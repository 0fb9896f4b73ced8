"""Solve one case, resuming from its checkpoints, and write its network."""

from typing import Any

import numpy as np

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.checkpoints import Checkpoints
from reserveflow.market.export import write_schedule
from reserveflow.market.response import after_response
from reserveflow.market.rolling import solve_case
from reserveflow.market.water.values import read_water_values
from reserveflow.system.io import read_prepared
from reserveflow.workflow.fingerprint import digest
from reserveflow.workflow.job import job
from reserveflow.workflow.output import atomic

snakemake: Any

with job(snakemake.log[0]):
    files, params = snakemake.input, snakemake.params
    system = read_prepared(files.system)
    if files.response:
        system = after_response(system, files.response[0], params.countries)
    key = digest([files.system, files.water, *files.response, *files.bases], repr(list(params)))
    checkpoints = Checkpoints(params.checkpoints, key)
    schedule = solve_case(
        system,
        read_water_values(files.water),
        CaseSettings.model_validate(params.settings),
        case=params.label,
        checkpoints=checkpoints,
        bases=np.load(files.bases[0])["bases"] if files.bases else (),
    )
    if "bases" in snakemake.output.keys():  # noqa: SIM118 (it is a list, not a dict)
        with atomic(snakemake.output.bases) as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, bases=np.asarray(schedule.bases))
    write_schedule(schedule, system, snakemake.output.network)
    checkpoints.clear()

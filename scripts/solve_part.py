"""Solve one part of a case's period, resuming from its checkpoints."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.simulation.checkpoints import Checkpoints, write_results
from reserveflow.market.simulation.horizon import Horizon
from reserveflow.market.simulation.response import after_response
from reserveflow.market.simulation.rolling import solve_part
from reserveflow.market.water.values import read_water_values
from reserveflow.solver.warm_start.bases import read_bases
from reserveflow.system.io import read_prepared
from reserveflow.workflow.fingerprint import digest
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    files, params = snakemake.input, snakemake.params
    checkpoints = Checkpoints(params.checkpoints, digest(files, repr(list(params))))
    system, settings = read_prepared(files.system), CaseSettings.model_validate(params.settings)
    if files.response:
        system = after_response(system, files.response[0], params.countries)
    results = solve_part(
        Horizon(system, read_water_values(files.water), settings, params.label),
        int(snakemake.wildcards.part) - 1,
        checkpoints=checkpoints,
        bases=read_bases(files.bases[0]) if files.bases else None,
        cross_check=not files.bases,
    )
    write_results(results, snakemake.output[0])
    checkpoints.clear()

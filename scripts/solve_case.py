"""Solve one case, resuming from its checkpoints, or join its parts. Write its network."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.simulation.checkpoints import Checkpoints, read_results
from reserveflow.market.simulation.solve_case import solve_and_save
from reserveflow.market.water.values import read_water_values
from reserveflow.solver.warm_start.bases import read_bases, write_bases
from reserveflow.system.io import read_prepared
from reserveflow.workflow.fingerprint import digest
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    files, params = snakemake.input, snakemake.params
    read = [files.system, files.water, *files.response, *files.bases, *files.function]
    key = digest(read, repr(list(params)))
    checkpoints = Checkpoints(params.checkpoints, key)
    bases = solve_and_save(
        read_prepared(files.system),
        read_water_values(files.water),
        CaseSettings.model_validate(params.settings),
        snakemake.output.network,
        label=params.label,
        response=(files.response[0], params.countries) if files.response else None,
        responds=params.responds,
        bases=read_bases(files.bases[0]) if files.bases else None,
        checkpoints=checkpoints,
        solved=[read_results(file) for file in files.parts],
    )
    if later := snakemake.output.get("bases"):
        write_bases(bases, later)
    checkpoints.clear()

"""Write the system tables that the run solves."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.system.io import write_system
from reserveflow.system.prepare import Preparation, prepare_system
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    settings = Preparation.model_validate(snakemake.params.config)
    write_system(prepare_system(snakemake.params.folder, settings), snakemake.output[0])

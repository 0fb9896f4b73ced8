"""Write the appraisal's tables."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.appraisal import Appraisal
from reserveflow.studies.appraisal.solved import Files
from reserveflow.studies.appraisal.tables import appraise
from reserveflow.studies.common.comparison import comparison_table
from reserveflow.workflow.job import job
from reserveflow.workflow.output import is_synthetic, write_table

snakemake: Any

with job(snakemake.log[0]):
    config, runs = snakemake.params.config, [Files(*run) for run in snakemake.params.runs]
    weather = [*config["carriers"]["wind"], *config["carriers"]["solar"]]
    tables = appraise(runs, Appraisal.model_validate(config["appraisal"]), weather)
    synthetic = any(map(is_synthetic, snakemake.input.tables))
    for name, table in (tables | {"comparison": comparison_table("appraisal", [])}).items():
        write_table(table, snakemake.output[name], synthetic=synthetic)

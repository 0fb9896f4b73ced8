"""Audit the appraisal's tables, and fail if a check does."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.studies.appraisal.audit import audit
from reserveflow.studies.appraisal.solved import Files
from reserveflow.studies.common.verdict import require_passed
from reserveflow.workflow.job import job
from reserveflow.workflow.output import is_synthetic, read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files, runs = snakemake.input, [Files(*run) for run in snakemake.params.runs]
    table = audit(runs, read_result(files.parties), read_result(files.projects))
    require_passed(table, "the appraisal")
    write_table(table, snakemake.output[0], synthetic=is_synthetic(files.projects))

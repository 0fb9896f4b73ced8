"""Write audit.csv and comparison.csv from the studies' parts."""

import reserveflow.workflow.preloaded

from typing import Any

import pandas as pd

from reserveflow.studies.common.verdict import require_passed
from reserveflow.workflow.job import job
from reserveflow.workflow.output import is_synthetic, read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files = snakemake.input
    synthetic = any(map(is_synthetic, files))
    audit = pd.concat(map(read_result, files.audits))
    require_passed(audit, "the run")
    write_table(audit, snakemake.output.audit, synthetic=synthetic)
    comparison = pd.concat(map(read_result, files.comparisons))
    write_table(comparison, snakemake.output.comparison, synthetic=synthetic)

"""Plot the savings and costs of a sweep's scenarios."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.report.sweep import plot_sweep
from reserveflow.workflow.job import job
from reserveflow.workflow.output import is_synthetic, read_result

snakemake: Any

with job(snakemake.log[0]):
    table = snakemake.input[0]
    plot_sweep(read_result(table), snakemake.output, synthetic=is_synthetic(table))

"""Write the market design study's rows of comparison.csv and audit.csv."""

import reserveflow.workflow.preloaded

from typing import Any

import pandas as pd

from reserveflow.studies.market_design.audit import audit
from reserveflow.studies.market_design.findings import comparison
from reserveflow.workflow.job import job
from reserveflow.workflow.output import is_synthetic, read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    tables = {name: read_result(path) for name, path in snakemake.input.items()}
    findings = comparison(
        sweep=tables["sweep"],
        surface=tables["surface"],
        summary=tables["system"],
        own_case=snakemake.params.own_case,
    )
    synthetic = is_synthetic(snakemake.input.system)
    write_table(findings, snakemake.output.comparison, synthetic=synthetic)
    checks = [audit(sweep=tables["sweep"], by_hour=tables["hours"]), tables["checks"]]
    write_table(pd.concat(checks), snakemake.output.audit, synthetic=synthetic)

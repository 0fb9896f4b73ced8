"""Audit the cost and welfare tables, and join that with the cases' audits."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

import pandas as pd

from reserveflow.studies.common.verdict import require_passed
from reserveflow.studies.procurement.audit.accounts import audit_accounts
from reserveflow.workflow.job import job
from reserveflow.workflow.output import is_synthetic, read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files = snakemake.input
    networks = {Path(file).stem: file for file in files.networks}
    accounts = audit_accounts(read_result(files.costs), read_result(files.welfare), networks)
    table = pd.concat([*map(read_result, files.audits), accounts])
    require_passed(table, f"{files.costs} and {files.welfare}")
    write_table(table, snakemake.output[0], synthetic=is_synthetic(files.costs))

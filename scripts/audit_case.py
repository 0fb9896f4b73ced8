"""Audit one saved network, and fail if a check does."""

import reserveflow.workflow.preloaded

import logging
from typing import Any

from reserveflow.studies.common.verdict import require_passed
from reserveflow.studies.procurement.audit.case import audit_case
from reserveflow.system.io import read_prepared
from reserveflow.workflow.job import job
from reserveflow.workflow.output import read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files, system = snakemake.input, read_prepared(snakemake.input.system)
    table = audit_case(
        files.network,
        case=snakemake.wildcards.stage + snakemake.wildcards.case,
        system=system,
        settings=snakemake.params.settings,
        water=read_result(files.water),
        response=(files.response[0], snakemake.params.countries) if files.response else None,
    )
    logging.info("\n%s", table.to_string())
    require_passed(table, files.network)
    write_table(table, snakemake.output[0], synthetic=system.synthetic)

"""Audit the balancing study, and fail if a check does."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.studies.balancing.audit.checks import audit_balancing
from reserveflow.studies.common.system import read_with_reserve
from reserveflow.studies.common.verdict import require_passed
from reserveflow.workflow.job import job
from reserveflow.workflow.output import read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files = snakemake.input
    system = read_with_reserve(files.system, snakemake.params.products)
    table = audit_balancing(
        system,
        snakemake.params.config,
        hydrologies={Path(folder).name: folder for folder in files.hydrologies},
        schedules={Path(folder).name: folder for folder in files.schedules},
        case_table=read_result(files.case_table),
        schedule_table=read_result(files.schedule_table),
        platforms={Path(folder).name: folder for folder in files.platforms},
        tables={
            Path(file).stem: read_result(file)
            for file in (files.activation, files.benefits, *files.savings)
        },
    )
    require_passed(table, "the balancing study")
    write_table(table, snakemake.output[0], synthetic=system.synthetic)

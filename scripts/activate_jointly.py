"""Activate one solved case's reserve separately, with netting and in a common merit order."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.market.results.schedule import read_schedule
from reserveflow.studies.balancing.platforms import platform_weeks
from reserveflow.studies.balancing.rules import Rules
from reserveflow.studies.balancing.store import read_imbalances, write_weeks
from reserveflow.studies.common.system import read_with_reserve
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    system = read_with_reserve(snakemake.input.system, snakemake.params.products)
    weeks = platform_weeks(
        system,
        read_schedule(snakemake.input.network),
        read_imbalances(snakemake.input.imbalances, system).by_zone,
        Rules.model_validate(snakemake.params.rules),
        label=snakemake.wildcards.case,
    )
    write_weeks(weeks, snakemake.output[0])

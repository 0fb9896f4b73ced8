"""Activate the reserve of one solved case, and save its weeks."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.market.results.schedule import read_schedule
from reserveflow.studies.balancing.delivery import activate_weeks
from reserveflow.studies.balancing.rules import Pricing
from reserveflow.studies.balancing.store import read_imbalances, write_weeks
from reserveflow.studies.common.system import read_with_reserve
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    system = read_with_reserve(snakemake.input.system, snakemake.params.products)
    weeks = activate_weeks(
        system,
        read_schedule(snakemake.input.network),
        read_imbalances(snakemake.input.imbalances, system).by_zone,
        Pricing.model_validate(snakemake.params.pricing),
        label=snakemake.wildcards.case,
    )
    write_weeks(weeks, snakemake.output[0])

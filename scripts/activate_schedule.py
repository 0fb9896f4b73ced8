"""Activate the reserve of one solved case, and save its weeks."""

from typing import Any

from reserveflow.balancing.delivery import activate_weeks
from reserveflow.balancing.rules import Pricing
from reserveflow.balancing.store import read_imbalances, write_weeks
from reserveflow.job import job
from reserveflow.procurement.schedule import read_schedule
from reserveflow.system.io import read_system

snakemake: Any

with job(snakemake.log[0]):
    system = read_system(snakemake.input.system)
    weeks = activate_weeks(
        system,
        read_schedule(snakemake.input.network),
        read_imbalances(snakemake.input.imbalances, system).by_zone,
        Pricing.model_validate(snakemake.params.pricing),
        label=snakemake.wildcards.case,
    )
    write_weeks(weeks, snakemake.output[0])

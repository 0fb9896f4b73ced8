"""Refuse names in the balancing study's config that the system does not have."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.balancing import Figures
from reserveflow.studies.balancing.figures import choose_focus
from reserveflow.studies.balancing.rules import Rules, control_areas, platform_pools, pools
from reserveflow.studies.common.system import read_with_reserve
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    system, rules = (
        read_with_reserve(snakemake.input.system, snakemake.params.products),
        Rules.model_validate(snakemake.params.rules),
    )
    control_areas(system, rules)
    platform_pools(system, rules)
    for case in rules.active:
        pools(system, rules, case)
    choose_focus(system, rules, Figures.model_validate(snakemake.params.config["figures"]))

"""Refuse names in the balancing study's config that the system does not have."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.balancing import Figures
from reserveflow.studies.balancing.figures import choose_focus
from reserveflow.studies.balancing.rules import Rules, control_areas, pools
from reserveflow.system.features import refuse_optional_inputs
from reserveflow.system.io import read_system
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    system, rules = (
        read_system(snakemake.input.system),
        Rules.model_validate(snakemake.params.rules),
    )
    refuse_optional_inputs(system, "balancing")
    control_areas(system, rules)
    for case in rules.active:
        pools(system, rules, case)
    choose_focus(system, rules, Figures.model_validate(snakemake.params.config["figures"]))

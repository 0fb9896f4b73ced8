"""Check the config against the system, and write down the warnings."""

import reserveflow.workflow.preloaded

import logging
from typing import Any

from reserveflow.config.procurement import CaseSettings
from reserveflow.market.simulation.preflight import preflight
from reserveflow.system.io import read_prepared
from reserveflow.system.unused import unused_by
from reserveflow.system.validate import validate_system
from reserveflow.workflow.job import job
from reserveflow.workflow.output import atomic

snakemake: Any

with job(snakemake.log[0]):
    cases = {n: CaseSettings.model_validate(c) for n, c in snakemake.params.cases.items()}
    system = read_prepared(snakemake.input.system)
    validate_system(system)
    warnings = preflight(system, cases, snakemake.params.countries)
    warnings += unused_by(system, snakemake.params.changed)
    for warning in warnings:
        logging.getLogger("reserveflow").warning("Warning: %s", warning)
    with atomic(snakemake.output[0]) as scratch:
        scratch.write_text("".join(f"{warning}\n" for warning in warnings), encoding="utf-8")

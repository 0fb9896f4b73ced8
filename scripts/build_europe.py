"""Build the system tables of Northern Europe 2030."""

import reserveflow.workflow.preloaded

import logging
from pathlib import Path
from typing import Any

from reserveflow.config.europe import Europe
from reserveflow.inputs.series.inflow import past_years
from reserveflow.inputs.thesis.build import build_europe, read_year
from reserveflow.inputs.thesis.scenario import read_scenario
from reserveflow.system.io import write_system
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    config = Europe.model_validate(snakemake.params.config["europe"])
    year = read_year(snakemake.input)
    scenario = read_scenario(config, Path(snakemake.params.downloads))
    past = past_years() if snakemake.params.config["method"] == "rolling" else None
    system = build_europe(config, scenario=scenario, year=year, past_years=past)
    write_system(system, snakemake.output[0])
    logging.getLogger(__name__).info(
        "%d rows of units, %d of them committed", len(system.units), system.committed.sum()
    )

"""Build the system tables of 2030 or 2040 as it is planned today."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.config.backtest import Calibration
from reserveflow.config.plan import Plan
from reserveflow.inputs.thesis.build import read_year
from reserveflow.inputs.tyndp.build import build_plan
from reserveflow.system.io import write_system
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    config = snakemake.params.config
    system = build_plan(
        Plan.model_validate(config["plan"]),
        Calibration.model_validate(config["calibration"]),
        read_year(snakemake.input),
        Path(snakemake.params.downloads),
    )
    write_system(system, snakemake.output[0])

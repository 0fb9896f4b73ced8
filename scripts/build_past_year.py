"""Build the system tables of a past year."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.config.backtest import Calibration
from reserveflow.inputs.past_year.build import build_backtest
from reserveflow.inputs.past_year.files import Files
from reserveflow.inputs.past_year.record import read_record
from reserveflow.system.io import write_system
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    config = snakemake.params.config
    record = read_record(Files(Path(snakemake.params.downloads), config["year"]))
    system = build_backtest(record, Calibration.model_validate(config["calibration"]))
    write_system(system, snakemake.output[0])

"""Build the system tables of a past year from its observed tables."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.config.backtest import Calibration
from reserveflow.config.reading import Reading
from reserveflow.inputs.past_year.build import build_backtest
from reserveflow.inputs.past_year.folder import Folders
from reserveflow.inputs.series.inflow import recorded_years
from reserveflow.system.io import write_system
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    config = snakemake.params.config
    folders = Folders(snakemake.params.folders, Reading.model_validate(config["reading"]))
    system = build_backtest(
        folders.record(config["year"]),
        recorded_years(Path(snakemake.params.downloads)),
        Calibration.model_validate(config["calibration"]),
        reserve_markets=config["reserve_markets"],
    )
    write_system(system, snakemake.output[0])

"""Compute data/backtest/inflow_shares.csv again from the years of the calibration."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.inputs.past_year.folder import Folders
from reserveflow.inputs.past_year.hydro import derived_inflow
from reserveflow.inputs.past_year.inflow_shares import inflow_shares
from reserveflow.inputs.series.inflow import recorded_years
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    inflows = [derived_inflow(Folders([folder]).record()) for folder in snakemake.input.tables]
    shares = inflow_shares(inflows, recorded_years(Path(snakemake.params.downloads)))
    write_table(shares.reset_index(), snakemake.output[0])

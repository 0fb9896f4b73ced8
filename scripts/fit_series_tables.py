"""Compute the load, inflow and weather tables of data/ from their sources."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.inputs.series import fitting
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    downloads = Path(snakemake.params.downloads)
    tables = {
        **fitting.weather_tables(downloads),
        **fitting.hydro_tables(downloads / MEASURED_WEATHER),
        **fitting.wind_tables(downloads / MEASURED_WEATHER),
        **fitting.load_tables(downloads),
        **fitting.inflow_tables(downloads),
    }
    for path in snakemake.output:
        write_table(tables[Path(path).stem], path)

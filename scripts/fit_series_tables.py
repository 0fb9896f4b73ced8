"""Compute the load, inflow and weather tables of data/ from their sources."""

from pathlib import Path
from typing import Any

from reserveflow.job import job
from reserveflow.output import write_table
from reserveflow.series import fitting
from reserveflow.sources.catalogue import MEASURED_WEATHER

snakemake: Any

with job(snakemake.log[0]):
    downloads = Path(snakemake.params.downloads)
    tables = {
        **fitting.weather_tables(downloads),
        **fitting.hydro_tables(downloads / MEASURED_WEATHER),
        **fitting.load_tables(downloads),
        **fitting.inflow_tables(downloads),
    }
    for path in snakemake.output:
        write_table(tables[Path(path).stem], path)

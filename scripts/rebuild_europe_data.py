"""Compute the tables of data/europe/ again from the public files."""

from pathlib import Path
from typing import Any

from reserveflow.europe.rebuild import rebuild_tables
from reserveflow.job import job
from reserveflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    tables = rebuild_tables(Path(snakemake.params.downloads))
    for path in map(Path, snakemake.output):
        write_table(tables[path.stem], path)

"""Compute the tables of data/plan/ again from the public files."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.inputs.tyndp.rebuild import rebuild_tables
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    tables = rebuild_tables(Path(snakemake.params.downloads))
    for path in map(Path, snakemake.output):
        write_table(tables[path.stem], path)

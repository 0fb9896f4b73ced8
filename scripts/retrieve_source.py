"""Fetch one file of data/sources.csv."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.inputs.sources.catalogue import lookup
from reserveflow.inputs.sources.retrieve import retrieve
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    retrieve(lookup(snakemake.params.source), Path(snakemake.output[0]))

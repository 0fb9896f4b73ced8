"""Fetch one file of data/sources.csv."""

from pathlib import Path
from typing import Any

from reserveflow.job import job
from reserveflow.sources.catalogue import lookup
from reserveflow.sources.retrieve import retrieve

snakemake: Any

with job(snakemake.log[0]):
    retrieve(lookup(snakemake.params.source), Path(snakemake.output[0]))

"""Fetch a year's observed tables from ENTSO-E's Transparency Platform."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.inputs.past_year.entsoe import fetch
from reserveflow.inputs.past_year.record import write_record
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    record, prices = fetch(int(snakemake.wildcards.year), Path(snakemake.params.cache))
    write_record(record, prices, snakemake.output[0])

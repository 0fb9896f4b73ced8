"""Turn the public sources of a past year into observed tables."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.inputs.past_year.published.reserve_markets import published_reserves
from reserveflow.inputs.past_year.published.years import published_prices, published_record
from reserveflow.inputs.past_year.record import write_record
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    downloads, year = Path(snakemake.params.downloads), int(snakemake.wildcards.year)
    record = published_record(downloads, year)
    prices, reserves = published_prices(downloads, year), published_reserves(downloads, year)
    write_record(record, prices, snakemake.output[0], reserves)

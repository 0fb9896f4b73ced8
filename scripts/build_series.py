"""Write the hourly capacity factors, load shares and inflow of a run."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.config.reading import Reading
from reserveflow.config.series import Series
from reserveflow.inputs.series.build import build_series, write_series
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    reading, cutout_factors = snakemake.params.reading, snakemake.input.cutout_factors
    observed = snakemake.input.observed
    tables = build_series(
        Series.model_validate(snakemake.params.config),
        downloads=Path(snakemake.params.downloads),
        reading=Reading.model_validate(reading) if reading else None,
        cutout_factors=Path(cutout_factors[0]) if cutout_factors else None,
        observed=Path(observed[0]) if observed else None,
        **snakemake.params.planned,
    )
    for name, path in snakemake.output.items():
        write_series(tables[name], path, name=name)

"""Download a year of ERA5 weather around the zones."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.inputs.series.cutout import prepare_era5
from reserveflow.inputs.thesis.shapes import zone_shapes
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    shapes = zone_shapes(Path(snakemake.params.downloads))
    prepare_era5(Path(snakemake.output[0]), shapes=shapes, year=int(snakemake.wildcards.year))

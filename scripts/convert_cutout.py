"""Turn an atlite cutout into capacity factors per zone."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.config.series import Atlite
from reserveflow.inputs.series.build import write_series
from reserveflow.inputs.series.cutout import convert_cutout
from reserveflow.inputs.thesis.shapes import zone_shapes
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    factors = convert_cutout(
        Path(snakemake.input.cutout),
        shapes=zone_shapes(Path(snakemake.params.downloads)),
        year=snakemake.params.config["year"],
        settings=Atlite.model_validate(snakemake.params.config["atlite"]),
    )
    write_series(factors, snakemake.output[0], name="capacity_factors")

"""Write each reservoir's weekly water value and guide level."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.procurement import Water
from reserveflow.market.water.year import compute_water_values
from reserveflow.system.io import read_prepared
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    config, system = snakemake.params.config, read_prepared(snakemake.input.system)
    water = Water.model_validate(config["water"])
    values = compute_water_values(
        system, water, shedding_price=config["load_shedding"], threads=snakemake.threads
    )
    write_table(values.table, snakemake.output[0], synthetic=system.synthetic)

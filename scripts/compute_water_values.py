"""Write each reservoir's weekly water value and guide level."""

from typing import Any

from reserveflow.config.procurement import Water
from reserveflow.hydro.year import compute_water_values
from reserveflow.job import job
from reserveflow.output import write_table
from reserveflow.system.io import read_system

snakemake: Any

with job(snakemake.log[0]):
    config, system = snakemake.params.config, read_system(snakemake.input.system)
    water = Water.model_validate(config["water"])
    values = compute_water_values(system, water, shedding_price=config["load_shedding"])
    write_table(values.table, snakemake.output[0], synthetic=system.synthetic)

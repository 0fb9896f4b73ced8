"""Write the tables of some countries, with the others as neighbours."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.procurement import Water
from reserveflow.market.water.neighbour_prices import coarse_prices
from reserveflow.system.io import read_system, write_system
from reserveflow.system.part import keep_countries
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    config, whole = snakemake.params.config, read_system(snakemake.input[0])
    water = Water.model_validate(config["water"])
    prices = coarse_prices(whole, water, shedding_price=config["load_shedding"])
    write_system(keep_countries(whole, config["countries"], prices), snakemake.output[0])

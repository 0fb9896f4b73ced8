"""Find the share of each HVDC link that the sequential design should set aside for reserve."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.common import Period, Solver
from reserveflow.config.market_design import HoursStudy
from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.water.values import read_water_values
from reserveflow.studies.common.system import read_with_reserve
from reserveflow.studies.market_design.engine import make_engine
from reserveflow.studies.market_design.hours import hours_of_period
from reserveflow.studies.market_design.links import search_links
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    config = snakemake.params.config
    settings = HoursStudy.model_validate(snakemake.params.study)
    system = read_with_reserve(snakemake.input.system, snakemake.params.products)
    solved = read_schedule(snakemake.input.network) if snakemake.input.network else None
    period, water = Period(**config["period"]), read_water_values(snakemake.input.water)
    hours = hours_of_period(
        system, period, settings, wind=config["wind"], water=water, solved=solved, searching=True
    )
    links = system.corridors.index[system.corridors["type"] == "DC"]
    table = search_links(hours, links, settings, make_engine(Solver(**config["solver"])))
    write_table(table, snakemake.output[0], synthetic=system.synthetic)

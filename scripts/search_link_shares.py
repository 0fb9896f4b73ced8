"""Find the share of each HVDC link that the sequential design should set aside for reserve."""

from typing import Any

from reserveflow.config.common import Period, Solver
from reserveflow.config.market_design import HoursStudy
from reserveflow.hydro.values import read_water_values
from reserveflow.job import job
from reserveflow.market_design.engine import make_engine
from reserveflow.market_design.hours import make_hours, sample_hours
from reserveflow.market_design.links import search_links
from reserveflow.output import write_table
from reserveflow.period import period_hours
from reserveflow.system.io import read_system

snakemake: Any

with job(snakemake.log[0]):
    config = snakemake.params.config
    settings = HoursStudy.model_validate(snakemake.params.study)
    system = read_system(snakemake.input.system)
    _, times = sample_hours(period_hours(system.times, Period(**config["period"])), settings)
    water = read_water_values(snakemake.input.water)
    hours = make_hours(system, times, settings, wind=config["wind"], water=water)
    links = system.corridors.index[system.corridors["type"] == "DC"]
    table = search_links(hours, links, settings, make_engine(Solver(**config["solver"])))
    write_table(table, snakemake.output[0], synthetic=system.synthetic)

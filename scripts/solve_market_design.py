"""Clear each market design in sampled hours of the run's system."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.common import Period, Solver
from reserveflow.config.market_design import HoursStudy
from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.water.values import read_water_values
from reserveflow.studies.common.system import read_with_reserve
from reserveflow.studies.market_design.audit import hourly_inputs
from reserveflow.studies.market_design.engine import make_engine
from reserveflow.studies.market_design.hours import (
    designs_by_hour,
    hours_of_period,
    ranges,
    summarise,
)
from reserveflow.studies.market_design.links import best_shares
from reserveflow.workflow.job import job
from reserveflow.workflow.output import read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    config = snakemake.params.config
    settings = HoursStudy.model_validate(snakemake.params.study)
    system = read_with_reserve(snakemake.input.system, snakemake.params.products)
    solved = read_schedule(snakemake.input.network) if snakemake.input.network else None
    period, water = Period(**config["period"]), read_water_values(snakemake.input.water)
    hours = hours_of_period(
        system, period, settings, wind=config["wind"], water=water, solved=solved
    )
    checks = hourly_inputs(system, ranges(hours), wind=config["wind"], with_storage=bool(solved))
    write_table(checks, snakemake.output.audit)
    shares = best_shares(read_result(snakemake.input.links))
    table = designs_by_hour(hours, settings, shares, make_engine(Solver(**config["solver"])))
    write_table(table, snakemake.output.hours, synthetic=system.synthetic)
    write_table(summarise(table), snakemake.output.system, synthetic=system.synthetic)

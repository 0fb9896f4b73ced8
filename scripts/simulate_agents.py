"""Run the `agents` study and write its tables."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.agents import Agents
from reserveflow.config.reading import Reading
from reserveflow.studies.agents.inputs import load_areas, load_market
from reserveflow.studies.agents.study import run_study
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    settings = Agents.model_validate(snakemake.params.config["agents"])
    reading = Reading.model_validate(snakemake.params.config["reading"])
    solved, synthetic = None, False
    if settings.case:
        from reserveflow.market.results.schedule import read_schedule
        from reserveflow.studies.agents.from_case import SERIES, market_of_case
        from reserveflow.studies.common.system import read_with_reserve

        system = read_with_reserve(snakemake.input.system, snakemake.params.products)
        synthetic = system.synthetic
        solved = market_of_case(
            load_areas(settings, reading),
            system,
            read_schedule(snakemake.input.network, *SERIES),
            one_price=settings.one_price,
            markup=settings.markup,
            round_minutes=settings.round_minutes,
        )
    market = load_market(settings, solved=solved, reading=reading)
    for name, table in run_study(market, settings).items():
        write_table(table, snakemake.output[name], synthetic=synthetic)

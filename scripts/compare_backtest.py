"""Write the back-test's tables."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.config.reading import Reading
from reserveflow.inputs.past_year.files import Files
from reserveflow.inputs.past_year.observed import read_observed
from reserveflow.market.results.schedule import read_schedule
from reserveflow.studies.backtest.audit import audit
from reserveflow.studies.backtest.tables import compare, comparison, with_own_prices
from reserveflow.system.io import read_system
from reserveflow.workflow.job import job
from reserveflow.workflow.output import read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files, config = snakemake.input, snakemake.params.config
    system = read_system(files.system)
    observed = read_observed(Files(Path(snakemake.params.downloads), config["year"]))
    if files.prices:
        reading = Reading.model_validate(config["reading"])
        observed = with_own_prices(observed, system, files.prices, reading)
    tables = compare(system, read_schedule(files.network, "price", "flow", "level"), observed)
    tables["comparison"] = comparison(tables["backtest"], config["year"])
    tables["audit"] = audit(
        prices=tables["backtest_prices"], market=read_result(files.market), case=config["case"]
    )
    for name, table in tables.items():
        write_table(table, snakemake.output[name])

"""Write the back-test's tables."""

import reserveflow.workflow.preloaded

from typing import Any

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.inputs.past_year.folder import Folders
from reserveflow.market.results.schedule import read_schedule
from reserveflow.studies.backtest.audit import audit
from reserveflow.studies.backtest.observed import observed_in, with_own_prices, with_reserves
from reserveflow.studies.backtest.tables import compare, comparison
from reserveflow.system.io import read_prepared
from reserveflow.workflow.job import job
from reserveflow.workflow.output import read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files, config = snakemake.input, snakemake.params.config
    system = read_prepared(files.system)
    reading = Reading.model_validate(config["reading"])
    folders = Folders(snakemake.params.folders, reading)
    record = folders.record(config["year"])
    observed = observed_in(record, pd.DataFrame() if files.prices else folders.prices(record.hours))
    if files.prices:
        observed = with_own_prices(observed, system, files.prices, reading)
    on_record = folders.reserves() * config["reserve_markets"]
    for file in [files.reserves] if files.reserves else on_record:
        observed = with_reserves(observed, system, file, reading)
    tables = compare(system, read_schedule(files.network), observed)
    tables["comparison"] = comparison(tables["backtest"], record.hours[0].year)
    tables["audit"] = audit(
        prices=tables["backtest_prices"],
        market=read_result(files.market),
        case=config["case"],
        reserve=(tables["backtest_reserve_prices"], read_result(files.reserve_market)),
    )
    for name, table in tables.items():
        write_table(table, snakemake.output[name])

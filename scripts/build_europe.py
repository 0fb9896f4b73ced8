"""Build the system tables of Northern Europe 2030."""

import logging
from pathlib import Path
from typing import Any

import pandas as pd

from reserveflow.config.europe import Europe
from reserveflow.inputs.europe.build import Year, build_europe
from reserveflow.inputs.europe.scenario import read_scenario
from reserveflow.inputs.series.inflow import past_years
from reserveflow.system.io import write_system
from reserveflow.workflow.job import job
from reserveflow.workflow.output import read_result

snakemake: Any


def series(name: str) -> pd.DataFrame:
    return read_result(snakemake.input[name]).set_index("time")


with job(snakemake.log[0]):
    config = Europe.model_validate(snakemake.params.config["europe"])
    year = Year(
        capacity_factors=series("capacity_factors"),
        load_shares=series("load_shares"),
        inflow=series("inflow"),
        hydrologies={"wet": series("inflow_wet"), "dry": series("inflow_dry")},
        provenance=read_result(snakemake.input.provenance),
    )
    scenario = read_scenario(config, Path(snakemake.params.downloads))
    past = past_years() if snakemake.params.config["method"] == "rolling" else None
    system = build_europe(config, scenario=scenario, year=year, past_years=past)
    write_system(system, snakemake.output[0])
    logging.getLogger(__name__).info(
        "%d rows of units, %d of them committed", len(system.units), system.committed.sum()
    )

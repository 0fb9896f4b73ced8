"""Write what opening each HVDC link between regions to reserve is worth, or sample a part of it."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.procurement import CableValues, CaseSettings
from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.simulation.checkpoints import read_results, write_results
from reserveflow.market.simulation.response import after_response
from reserveflow.market.water.values import read_water_values
from reserveflow.studies.procurement.cables import sample_days, value_cables
from reserveflow.system.io import read_prepared
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    files, params = snakemake.input, snakemake.params
    system = read_prepared(files.system)
    if files.response:
        system = after_response(system, files.response[0], params.countries)
    given = (
        system,
        read_water_values(files.water),
        CaseSettings.model_validate(params.settings),
        read_schedule(files.network),
        CableValues.model_validate(params.config["cable_values"]),
    )
    if part := snakemake.wildcards.get("part"):
        share = slice(int(part) - 1, None, given[2].period.jobs)
        write_results({"saved": sample_days(*given, share)}, snakemake.output[0])
    else:
        sampled = [read_results(file)["saved"] for file in files.parts]
        for name, table in value_cables(*given, sampled).items():
            write_table(table, snakemake.output[name], synthetic=system.synthetic)

"""Write the procurement study's tables."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.config.common import Carriers
from reserveflow.market.water.values import read_water_values
from reserveflow.studies.procurement.tables.collect import collect_tables
from reserveflow.studies.procurement.tables.published import compare_with_plan, compare_with_thesis
from reserveflow.system.io import read_prepared
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    files, config = snakemake.input, snakemake.params.config
    system = read_prepared(files.system)
    tables = collect_tables(
        system,
        read_water_values(files.water),
        networks={Path(file).stem: file for file in files.networks},
        before_response={Path(file).stem: file for file in files.before},
        carriers=Carriers.model_validate(config["carriers"]),
        reference=config["reference_case"],
        response=(config["case"], snakemake.params.countries) if files.before else None,
    )
    if (kind := snakemake.params.system_kind) == "plan":
        tables["comparison"] = compare_with_plan(tables, config["year"])
    else:
        tables["comparison"] = compare_with_thesis(tables, own_system=kind != "thesis")
    for name, table in tables.items():
        write_table(table, snakemake.output[name], synthetic=system.synthetic)

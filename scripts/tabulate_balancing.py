"""Write the tables of the balancing study."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.config.balancing import Figures
from reserveflow.config.common import Period
from reserveflow.studies.balancing.rules import Rules
from reserveflow.studies.balancing.store import read_imbalances, read_weeks
from reserveflow.studies.balancing.summary import Chain, summarise, with_benefits
from reserveflow.studies.common.system import read_with_reserve
from reserveflow.workflow.job import job
from reserveflow.workflow.output import read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files, config = snakemake.input, snakemake.params.config
    system = read_with_reserve(files.system, snakemake.params.products)
    imbalances = read_imbalances(files.imbalances, system)
    tables = summarise(
        system,
        imbalances=imbalances,
        hydrologies={Path(folder).name: read_weeks(folder) for folder in files.hydrologies},
        schedules={Path(folder).name: read_weeks(folder) for folder in files.schedules},
        rules=Rules.model_validate(snakemake.params.rules),
        figures=Figures.model_validate(config["figures"]),
        period=Period.model_validate(config["period"]),
    )
    tables = with_benefits(
        system,
        tables,
        imbalances=imbalances,
        platforms={Path(folder).name: read_weeks(folder) for folder in files.platforms},
        welfare=read_result(files.welfare[0]) if files.welfare else None,
        chain=Chain.model_validate(snakemake.params.chain),
    )
    for name, table in tables.items():
        write_table(table, snakemake.output[name], synthetic=system.synthetic)

"""Write the tables of the balancing study."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.config.balancing import Figures
from reserveflow.config.common import Period
from reserveflow.studies.balancing.rules import Rules
from reserveflow.studies.balancing.store import read_imbalances, read_weeks
from reserveflow.studies.balancing.summary import summarise
from reserveflow.system.io import read_system
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    files, config = snakemake.input, snakemake.params.config
    system = read_system(files.system)
    tables = summarise(
        system,
        imbalances=read_imbalances(files.imbalances, system),
        hydrologies={Path(folder).name: read_weeks(folder) for folder in files.hydrologies},
        schedules={Path(folder).name: read_weeks(folder) for folder in files.schedules},
        rules=Rules.model_validate(snakemake.params.rules),
        figures=Figures.model_validate(config["figures"]),
        period=Period.model_validate(config["period"]),
    )
    for name, table in tables.items():
        write_table(table, snakemake.output[name], synthetic=system.synthetic)

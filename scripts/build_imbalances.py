"""Write the imbalances of the balancing study's weeks."""

import reserveflow.workflow.preloaded

import logging
from typing import Any

from reserveflow.config.balancing import Imbalance
from reserveflow.config.common import Carriers, Period
from reserveflow.config.reading import Reading
from reserveflow.studies.balancing.imbalances import build_imbalances
from reserveflow.studies.balancing.store import write_imbalances
from reserveflow.system.io import read_prepared
from reserveflow.system.period import period_hours
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    config, system = snakemake.params.config, read_prepared(snakemake.input.system)
    imbalances = build_imbalances(
        system,
        period_hours(system.times, Period.model_validate(snakemake.params.period)),
        Imbalance.model_validate(config["imbalance"]),
        carriers=Carriers.model_validate(config["carriers"]),
        scaled=config["scales_imbalances"],
        built_in=config["system"] is None,
        reading=Reading.model_validate(config["reading"]),
    )
    write_imbalances(imbalances, snakemake.output[0])
    for source, areas in imbalances.sources.groupby(imbalances.sources).groups.items():
        logging.getLogger("reserveflow").info("Imbalances, %s: %s", source, ", ".join(areas))

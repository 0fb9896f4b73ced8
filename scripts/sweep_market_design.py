"""Sweep the market designs over wind penetration, and X over tie-line capacity."""

import reserveflow.workflow.preloaded

from typing import Any

from reserveflow.config.common import Solver
from reserveflow.config.market_design import SweepStudy
from reserveflow.config.reading import Reading
from reserveflow.studies.market_design.engine import make_engine
from reserveflow.studies.market_design.sweeps import (
    make_case,
    penetration_sweep,
    read_sweep_system,
    surface_sweep,
)
from reserveflow.workflow.job import job
from reserveflow.workflow.output import write_table

snakemake: Any

with job(snakemake.log[0]):
    config = snakemake.params.config
    settings = SweepStudy.model_validate(snakemake.params.study)
    reading = Reading.model_validate(config["reading"])
    system = read_sweep_system(snakemake.params.system, reading)
    case = make_case(system, settings, wind=config["wind"], reading=reading)
    engine = make_engine(Solver.model_validate(config["solver"]))
    sweep = penetration_sweep(case, settings, engine)
    surface = surface_sweep(case, settings, engine)
    write_table(sweep, snakemake.output.sweep, synthetic=system.synthetic)
    write_table(surface, snakemake.output.surface, synthetic=system.synthetic)

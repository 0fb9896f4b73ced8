"""Write the tables across the scenarios of a sweep."""

import reserveflow.workflow.preloaded

from typing import Any

import pandas as pd

from reserveflow.studies.procurement.tables import sweep
from reserveflow.workflow.job import job
from reserveflow.workflow.output import is_synthetic, read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files, points = snakemake.input, [sweep.Point(*p) for p in snakemake.params.scenarios]
    rows, gains = [], []
    for point, *paths in zip(points, files.costs, files.savings, files.welfare, strict=True):
        costs, savings, welfare = map(read_result, paths)
        rows.append(sweep.scenario_rows(point.label, point.values, costs, savings))
        gains.append(sweep.scenario_gains(point.label, welfare, savings))
    table = pd.concat(rows)
    tables = {
        "sweep": table,
        "sweep_summary": sweep.summary(table),
        "sweep_gains": pd.concat(gains),
        "sweep_effects": sweep.effects(table, points),
    }
    for name, table in tables.items():
        write_table(table, snakemake.output[name], synthetic=any(map(is_synthetic, files.costs)))

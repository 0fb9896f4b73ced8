"""Write one table across the scenarios of a sweep."""

from typing import Any

import pandas as pd

from reserveflow.studies.procurement.tables.sweep import scenario_rows
from reserveflow.workflow.job import job
from reserveflow.workflow.output import is_synthetic, read_result, write_table

snakemake: Any

with job(snakemake.log[0]):
    files = snakemake.input
    rows = [
        scenario_rows(label, values, read_result(costs), read_result(savings))
        for (label, values), costs, savings in zip(
            snakemake.params.scenarios, files.costs, files.savings, strict=True
        )
    ]
    write_table(pd.concat(rows), snakemake.output[0], synthetic=any(map(is_synthetic, files.costs)))

"""Write the report of a sweep, its figures, and the headline that ends the run."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.figures.words import SYNTHETIC
from reserveflow.report.range import headline, write_sweep_report
from reserveflow.studies.common.run import read_run
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    files, output = snakemake.input, snakemake.output
    found = [line for f in files.warnings for line in Path(f).read_text("utf-8").splitlines()]
    warnings = dict.fromkeys([*snakemake.params.unused, *found])
    run = read_run(files.tables, files.config, system=None, warnings=warnings)
    write_sweep_report(run, output.page, output.figures)
    lines = [*headline(run), *([SYNTHETIC] if run.synthetic else [])]
    Path(output.headline).write_text("\n".join(lines), encoding="utf-8")

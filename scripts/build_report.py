"""Write the report, its figures, and the headline that ends the run."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.figures.words import SYNTHETIC
from reserveflow.report.page import cautions, headline, write_report
from reserveflow.studies.common.run import read_run
from reserveflow.system.io import read_prepared
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    files, output = snakemake.input, snakemake.output
    system, warnings = None, list(snakemake.params.unused)
    if files.system:
        system = read_prepared(files.system)
        warnings += Path(files.warnings).read_text(encoding="utf-8").splitlines()
    run = read_run(
        files.tables, files.config, system=system, warnings=warnings, networks=files.networks
    )
    write_report(run, output.page, output.figures)
    lines = [*headline(run), *cautions(run)[:1], *([SYNTHETIC] if run.synthetic else [])]
    Path(output.headline).write_text("\n".join(lines), encoding="utf-8")

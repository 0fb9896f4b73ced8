"""Write the page of one project."""

import reserveflow.workflow.preloaded

from pathlib import Path
from typing import Any

from reserveflow.report.page import write_page
from reserveflow.report.setting import system_name
from reserveflow.studies.appraisal.page import sections
from reserveflow.studies.common.run import read_run
from reserveflow.system.io import read_prepared
from reserveflow.workflow.job import job

snakemake: Any

with job(snakemake.log[0]):
    files, output, name = snakemake.input, snakemake.output, snakemake.wildcards.project
    found = [line for f in files.warnings for line in Path(f).read_text("utf-8").splitlines()]
    system = read_prepared(files.system)
    run = read_run(files.tables, files.config, system=system, warnings=dict.fromkeys(found))
    about, title = system_name(run), f"Appraisal of the project {name}"
    write_page(run, sections(name), output.page, output.figures, about=about, alone_as=title)

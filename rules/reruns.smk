# What reruns, and the handlers of a call. The Snakefile includes this file last, since it adds to
# every rule.

from typing import get_args

from snakemake.io import IOFile, is_flagged
from snakemake.script import PythonScript

from reserveflow.config.schema import Study
from reserveflow.workflow import preload
from reserveflow.workflow.call import Call
from reserveflow.workflow.folder import ResultsFolder
from reserveflow.workflow.quirks import quote_python, schedule_on_events, spare_downloads
from reserveflow.workflow.reruns import made_by, rerun_on_content

is_made = made_by(workflow.rules)
rerun_on_content(workflow.rules, lambda file: file.startswith(CUTOUTS) or not is_made(file))
spare_downloads(workflow.rules, lambda file: is_flagged(file, "update"))
quote_python(PythonScript)


def is_recorded(path):
    file = IOFile(Path(path).as_posix(), rule=next(iter(workflow.rules)))
    return workflow.persistence.metadata(file) is not None


def headline():
    return f"{Path(HEADLINE).read_text(encoding='utf-8')}\nReport: {REPORT}"


CALL = Call(
    workflow,
    ResultsFolder(Path(RESULTS)),
    config=CONFIG.model_dump(mode="json"),
    targets=list(map(str, TARGETS)),
    studies=get_args(Study),
    is_made=is_made,
    is_recorded=is_recorded,
    last_words={
        "build_report": headline,
        "report_sweep": headline,
        "plot_sweep": lambda: f"Table: {SWEEP_TABLES['sweep']}\nPlot: {SWEEP_PLOTS[0]} and .png",
    },
    warnings=UNUSED,
)
logger.addFilter(CALL.when_up_to_date)


onstart:
    CALL.begin()
    if workflow.local_exec:
        preload.start()
        schedule_on_events(workflow.scheduler)


onsuccess:
    CALL.succeed()


onerror:
    CALL.fail()

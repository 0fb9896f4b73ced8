# The report, the plot of a sweep, and the last words of a run.

import atexit

from reserveflow.workflow.fingerprint import digest
from reserveflow.workflow.paths import PACKAGE

REPORT = f"{RESULTS}/report.html"
HEADLINE = f"{RESOURCES}/headline.txt"
SWEEP_PLOTS = [f"{RESULTS}/figures/sweep.{kind}" for kind in ("svg", "png")]
TARGETS = [*SWEEP_TABLES, *SWEEP_PLOTS] if SCENARIOS else [REPORT, *RESULT_FILES]
USES_SYSTEM = STUDIES != ["agents"] or bool(CONFIG.agents.case)
MAIN_TABLES = {
    *("costs", "savings", "welfare", "shedding", "reserve_exchange", "unprovided_frr"),
    *("balancing", "market_design", "market_design_system", "agents", "comparison", "audit"),
}


rule build_report:
    """One self-contained page with the answer and all studies, and its figures as files."""
    input:
        tables=[
            report(file, category="Tables") if Path(file).stem in MAIN_TABLES else file
            for file in RESULT_FILES
            if file != RESOLVED_CONFIG
        ],
        config=RESOLVED_CONFIG,
        system=SYSTEM if USES_SYSTEM else [],
        warnings=f"{RESOURCES}/warnings.txt" if USES_SYSTEM else [],
    output:
        page=report(REPORT, category="Report"),
        figures=report(directory(f"{RESULTS}/figures"), patterns=["{name}.svg"], category="Figures"),
        headline=HEADLINE,
    log:
        f"{RESULTS}/logs/build_report.log",
    params:
        code=code_of("build_report", *(f"reserveflow.studies.{study}.report" for study in STUDIES)),
        template=digest([PACKAGE / "report" / "page.html"])[:16],
    script:
        "../scripts/build_report.py"


rule plot_sweep:
    """Savings and costs across the scenarios of a sweep."""
    input:
        report(SWEEP_TABLES[0], category="Tables"),
    output:
        report(SWEEP_PLOTS[0], category="Figures"),
        SWEEP_PLOTS[1],
    log:
        f"{RESULTS}/logs/plot_sweep.log",
    params:
        code=code_of("plot_sweep"),
    script:
        "../scripts/plot_sweep.py"


def last_words():
    """Print the results at exit, if this call asked for them: otherwise they may be stale."""
    asked = {job.rule.name for job in workflow.dag.jobs}
    if "build_report" in asked:
        atexit.register(print, f"\n{Path(HEADLINE).read_text(encoding='utf-8')}\nReport: {REPORT}")
    if "plot_sweep" in asked:
        atexit.register(print, f"\nTable: {SWEEP_TABLES[0]}\nPlot: {SWEEP_PLOTS[0]} and .png")


def also_when_up_to_date(record):
    """A log filter, since Snakemake skips `onsuccess` when it has nothing to do."""
    if str(record.msg).startswith("Nothing to be done"):
        last_words()
    return True


logger.addFilter(also_when_up_to_date)


onsuccess:
    last_words()

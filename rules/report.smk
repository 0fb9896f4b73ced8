# The report, and the plot and report of a sweep.

from reserveflow.workflow.fingerprint import digest
from reserveflow.workflow.paths import PACKAGE

REPORT = f"{RESULTS}/report.html"
HEADLINE = f"{RESOURCES}/headline.txt"
SWEEP_PLOTS = [f"{RESULTS}/figures/sweep.{kind}" for kind in ("svg", "png")]
SWEEP_FILES = [*SWEEP_TABLES.values(), *SWEEP_PLOTS, RESOLVED_CONFIG]
TARGETS = [REPORT, *(SWEEP_FILES if SCENARIOS else RESULT_FILES)]
TARGETS += PROJECT_PAGES if VARIANTS else []
USES_SYSTEM = STUDIES != ["agents"] or bool(CONFIG.agents.case)
TEMPLATE = digest(PACKAGE / "report" / name for name in ("page.html", "explorer.js"))[:16]
REPORT_DATA = [DATA / f"{name}.csv" for name in ("countries", "headline")]
MAIN_TABLES = {
    *("costs", "savings", "welfare", "shedding", "reserve_exchange", "unprovided_frr"),
    *("balancing", "market_design", "market_design_system", "agents", "comparison", "audit"),
    *("emissions", "backtest", "benefits", "coverage", "projects", "project_values"),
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
        data=REPORT_DATA,
        networks=[network(CONFIG.name, c) for c in CONFIG.case_names if "procurement" in STUDIES],
        system=SYSTEM if USES_SYSTEM else [],
        warnings=f"{RESOURCES}/warnings.txt" if USES_SYSTEM else [],
    output:
        page=report(REPORT, category="Report"),
        figures=report(directory(f"{RESULTS}/figures"), patterns=["{name}.svg"], category="Figures"),
        headline=HEADLINE,
    log:
        f"{RESULTS}/logs/build_report.log",
    resources:
        mem_mb=by_steps(1000),
    params:
        code=code_of("build_report", *(f"reserveflow.studies.{study}.report" for study in STUDIES)),
        unused=lambda wildcards: UNUSED,
        template=TEMPLATE,
    script:
        "../scripts/build_report.py"


rule plot_sweep:
    """Savings and costs across the scenarios of a sweep."""
    input:
        report(SWEEP_TABLES["sweep"], category="Tables"),
    output:
        report(SWEEP_PLOTS[0], category="Figures"),
        SWEEP_PLOTS[1],
    log:
        f"{RESULTS}/logs/plot_sweep.log",
    params:
        code=code_of("plot_sweep"),
    script:
        "../scripts/plot_sweep.py"


if SCENARIOS:

    ruleorder: report_sweep > build_report

    rule report_sweep:
        """A page with the mean and spread of the saving, who gains, and what matters most."""
        input:
            tables=list(SWEEP_TABLES.values()),
            config=RESOLVED_CONFIG,
            data=REPORT_DATA,
            warnings=[f"resources/{scenario.run}/warnings.txt" for scenario in SCENARIOS],
        output:
            page=report(REPORT, category="Report"),
            figures=directory(f"{RESULTS}/figures/report"),
            headline=HEADLINE,
        log:
            f"{RESULTS}/logs/report_sweep.log",
        params:
            code=code_of("report_sweep"),
            unused=lambda wildcards: UNUSED,
            template=TEMPLATE,
        script:
            "../scripts/report_sweep.py"

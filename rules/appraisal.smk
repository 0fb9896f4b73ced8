# The appraisal: each project's runs against the base runs, and a page for each project.

from reserveflow.studies.appraisal import solved as appraised

APPRAISAL_TABLES = {name: f"{RESULTS}/tables/{name}.csv" for name in appraised.TABLES}
APPRAISAL_OUTPUTS = list(APPRAISAL_TABLES.values())
PROJECT_PAGES = [f"{RESULTS}/projects/{name}.html" for name in CONFIG.appraisal.active]
APPRAISED = [
    appraised.Files(
        *(variant.year, variant.climate, variant.project),
        system=system_in(variant.run),
        tables=f"results/{variant.run}/tables",
        cases=variant.cases,
        networks=tuple(network(variant.run, case) for case in variant.cases),
    )
    for variant in VARIANTS
]
APPRAISED_FILES = {
    "networks": sorted({file for run in APPRAISED for file in run.networks}),
    "systems": sorted({run.system for run in APPRAISED}),
}


rule appraise_projects:
    """Each project's gain by country and party, its range, its noise and its present value."""
    input:
        **APPRAISED_FILES,
        tables=[f"{run.tables}/{name}.csv" for run in APPRAISED for name in appraised.READ],
        audits=[f"resources/{variant.run}/audit/procurement.csv" for variant in VARIANTS],
    output:
        **APPRAISAL_TABLES,
        comparison=f"{RESOURCES}/comparison/appraisal.csv",
    log:
        f"{RESULTS}/logs/appraise_projects.log",
    resources:
        mem_mb=by_steps(1000),
    params:
        runs=[tuple(run) for run in APPRAISED],
        config=CONFIG.part("appraisal", "carriers"),
        code=code_of("appraise_projects"),
    script:
        "../scripts/appraise_projects.py"


rule audit_appraisal:
    """Check that the gains add up to the change in total cost."""
    input:
        **APPRAISED_FILES,
        projects=APPRAISAL_TABLES["projects"],
        parties=APPRAISAL_TABLES["project_parties"],
    output:
        f"{RESOURCES}/audit/appraisal.csv",
    log:
        f"{RESULTS}/logs/audit_appraisal.log",
    resources:
        mem_mb=by_steps(1000),
    params:
        runs=[tuple(run) for run in APPRAISED],
        code=code_of("audit_appraisal"),
    script:
        "../scripts/audit_appraisal.py"


rule build_project_page:
    """One self-contained page on a project, which can be sent as it is."""
    input:
        tables=[*APPRAISAL_OUTPUTS, f"{RESULTS}/tables/audit.csv"],
        config=f"{RESULTS}/config.yaml",
        system=SYSTEM,
        warnings=lambda w: [
            f"resources/{v.run}/warnings.txt" for v in VARIANTS if v.project in (None, w.project)
        ],
    output:
        page=report(f"{RESULTS}/projects/{{project}}.html", category="Report"),
        figures=directory(f"{RESOURCES}/project_figures/{{project}}"),
    log:
        f"{RESULTS}/logs/build_project_page/{{project}}.log",
    wildcard_constraints:
        project="|".join(map(re.escape, CONFIG.appraisal.active)),
    params:
        code=code_of("build_project_page"),
        template=lambda wildcards: TEMPLATE,
    script:
        "../scripts/build_project_page.py"

# What all studies share: the audit, the comparison with the papers, the config, and sweeps.

STUDIES = [study for study in STUDY_TABLES if study in CONFIG.studies]
AUDIT = f"{RESULTS}/tables/audit.csv"
COMPARISON = f"{RESULTS}/tables/comparison.csv"
RESOLVED_CONFIG = f"{RESULTS}/config.yaml"
RESULT_FILES = [
    *(table for study in STUDIES for table in STUDY_TABLES[study]),
    AUDIT,
    COMPARISON,
    RESOLVED_CONFIG,
]
SWEEP_TABLES = {
    name: f"{RESULTS}/tables/{name}.csv"
    for name in ("sweep", "sweep_summary", "sweep_gains", "sweep_effects")
}


rule join_studies:
    """Join the studies' audits and comparisons, and fail if any check did."""
    input:
        audits=expand(f"{RESOURCES}/audit/{{study}}.csv", study=STUDIES),
        comparisons=expand(f"{RESOURCES}/comparison/{{study}}.csv", study=STUDIES),
    output:
        audit=AUDIT,
        comparison=COMPARISON,
    log:
        f"{RESULTS}/logs/join_studies.log",
    params:
        code=code_of("join_studies"),
    script:
        "../scripts/join_studies.py"


rule save_config:
    """Keep the config with every default filled in. It works as a config file itself."""
    output:
        RESOLVED_CONFIG,
    log:
        f"{RESULTS}/logs/save_config.log",
    params:
        config=CONFIG.model_dump(mode="json"),
    script:
        "../scripts/save_config.py"


rule tabulate_sweep:
    """Costs and savings of every scenario, their spread, who gains, and what matters most."""
    input:
        costs=[f"results/{scenario.run}/tables/costs.csv" for scenario in SCENARIOS],
        savings=[f"results/{scenario.run}/tables/savings.csv" for scenario in SCENARIOS],
        welfare=[f"results/{scenario.run}/tables/welfare.csv" for scenario in SCENARIOS],
        audits=[f"resources/{scenario.run}/audit/procurement.csv" for scenario in SCENARIOS],
    output:
        **SWEEP_TABLES,
    log:
        f"{RESULTS}/logs/tabulate_sweep.log",
    params:
        scenarios=[(s.label, s.values, s.name, s.keys) for s in SCENARIOS],
        code=code_of("tabulate_sweep"),
    script:
        "../scripts/tabulate_sweep.py"

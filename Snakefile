# reserveflow: sources -> system tables -> market results -> audit, tables -> report.

from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"
include: "rules/settings.smk"
include: "rules/sources.smk"
include: "rules/series.smk"
include: "rules/europe.smk"
include: "rules/past_year.smk"
include: "rules/plan.smk"
include: "rules/system.smk"
include: "rules/procurement.smk"


STUDY_TABLES = {"procurement": PROCUREMENT_OUTPUTS}

if CONFIG.cable_values.days and "procurement" in CONFIG.studies and not SCENARIOS:

    include: "rules/cables.smk"


if VARIANTS:

    include: "rules/appraisal.smk"

    STUDY_TABLES["appraisal"] = APPRAISAL_OUTPUTS


if "backtest" in CONFIG.studies:

    include: "rules/backtest.smk"

    STUDY_TABLES["backtest"] = BACKTEST_OUTPUTS


if "balancing" in CONFIG.studies:

    include: "rules/balancing.smk"

    STUDY_TABLES["balancing"] = BALANCING_OUTPUTS


if "market_design" in CONFIG.studies:

    include: "rules/market_design.smk"

    STUDY_TABLES["market_design"] = MARKET_DESIGN_OUTPUTS


if "agents" in CONFIG.studies:

    include: "rules/agents.smk"

    STUDY_TABLES["agents"] = AGENTS_OUTPUTS


include: "rules/results.smk"
include: "rules/report.smk"


rule all:
    """The report with all that it rests on, for one run or for a sweep."""
    default_target: True
    input:
        TARGETS,


rule rebuild_data:
    """Compute the tables under data/ again from their sources, into resources/data/."""
    input:
        EUROPE_REBUILT,
        PLAN_REBUILT,
        SERIES_REBUILT,
        INFLOW_SHARES_REBUILT,


include: "rules/reruns.smk"

# 2030 or 2040 as it is planned today as system tables, and the rebuild of the figures behind them.

from reserveflow.config.plan import FIRST_YEAR
from reserveflow.inputs.tyndp import source_ids as plan_ids

PLAN_KEYS = ("plan", "calibration", *SERIES_KEYS, "reading")
PLAN_REBUILT = [f"resources/data/plan/{table}.csv" for table in plan_ids.COMPUTED]


def later_plan_files(wildcards):
    is_later = RUNS[wildcards.run].plan.year != FIRST_YEAR
    return [source(name) for name in plan_ids.BEHIND_LATER_YEAR if is_later]


rule build_plan:
    """Lay the plan's fleet, demand and grid on the year's series, by bidding zone."""
    input:
        **SERIES_OF_RUN,
        data=[
            *sorted(DATA.glob("plan/*.csv")),
            *sorted(DATA.glob("backtest/*.csv")),
            *(DATA / f"{name}.csv" for name in ("zones", "countries", "sources", "europe/siting")),
            *(DATA / f"inflow_{name}.csv" for name in ("profile", "history")),
        ],
        downloads=later_plan_files,
    output:
        directory("resources/{run}/plan"),
    log:
        "results/{run}/logs/build_plan.log",
    params:
        config=settings("plan", "calibration"),
        downloads=DOWNLOADS,
        code=code_of("build_plan"),
    script:
        "../scripts/build_plan.py"


rule rebuild_plan_data:
    """Compute the tables of data/plan/ again from the files of TYNDP 2024 and ERAA 2023."""
    input:
        [source(name) for name in plan_ids.BEHIND_DATA],
        DATA / "backtest/zones.csv",
        DATA / "countries.csv",
    output:
        PLAN_REBUILT,
    log:
        f"{RESULTS}/logs/rebuild_plan_data.log",
    params:
        downloads=DOWNLOADS,
        code=code_of("rebuild_plan_data"),
    script:
        "../scripts/rebuild_plan_data.py"

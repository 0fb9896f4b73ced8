# 2030 as it is planned today as system tables, and the rebuild of the figures behind them.

from reserveflow.inputs.tyndp import source_ids as plan_ids

PLAN_KEYS = ("plan", "calibration", *SERIES_KEYS, "reading")
PLAN_REBUILT = [f"resources/data/plan/{table}.csv" for table in plan_ids.COMPUTED]


rule build_plan:
    """Lay the plan's fleet, demand and grid on the year's series, in 15 bidding zones."""
    input:
        **SERIES_OF_RUN,
        data=[
            *sorted(DATA.glob("plan/*.csv")),
            *sorted(DATA.glob("backtest/*.csv")),
            *(DATA / f"{name}.csv" for name in ("zones", "sources", "europe/siting")),
            *(DATA / f"inflow_{name}.csv" for name in ("profile", "history")),
        ],
    output:
        directory("resources/{run}/plan"),
    log:
        "results/{run}/logs/build_plan.log",
    params:
        config=settings("plan", "calibration"),
        code=code_of("build_plan"),
    script:
        "../scripts/build_plan.py"


rule rebuild_plan_data:
    """Compute the tables of data/plan/ again from the files of TYNDP 2024 and ERAA 2023."""
    input:
        [source(name) for name in plan_ids.BEHIND_DATA],
        DATA / "backtest/zones.csv",
    output:
        PLAN_REBUILT,
    log:
        f"{RESULTS}/logs/rebuild_plan_data.log",
    params:
        downloads=DOWNLOADS,
        code=code_of("rebuild_plan_data"),
    script:
        "../scripts/rebuild_plan_data.py"

# Northern Europe in a past year as system tables.

from reserveflow.inputs.past_year import source_ids as past_year_ids

PAST_YEAR_KEYS = ("backtest.year", "calibration")
PAST_YEAR_DATA = [
    *sorted(DATA.glob("backtest/*.csv")),
    *(DATA / f"{name}.csv" for name in ("sources", "europe/technologies", "europe/countries")),
]


rule build_past_year:
    """Build the 15 bidding zones of `backtest.year` from what was measured then."""
    input:
        downloads=lambda w: [source(s) for s in past_year_ids.inputs(RUNS[w.run].backtest.year)],
        data=PAST_YEAR_DATA,
    output:
        directory("resources/{run}/past_year"),
    log:
        "results/{run}/logs/build_past_year.log",
    params:
        config=settings(*PAST_YEAR_KEYS),
        downloads=DOWNLOADS,
        code=code_of("build_past_year"),
    script:
        "../scripts/build_past_year.py"

# Northern Europe in a past year: from sources to observed tables, and from those to a system.

from reserveflow.config.backtest import CALIBRATED_YEARS
from reserveflow.inputs.past_year.published import source_ids as past_year_ids
from reserveflow.inputs.series.downloads import WEEKLY_INFLOW

OBSERVED_KEYS = ("backtest.year", "backtest.folder", "backtest.entsoe", "reading")
PAST_YEAR_KEYS = (*OBSERVED_KEYS, "backtest.reserve_markets", "calibration")
INFLOW_SHARES_REBUILT = "resources/data/backtest/inflow_shares.csv"
PAST_YEAR_DATA = [
    *sorted(DATA.glob("backtest/*.csv")),
    *(DATA / f"{name}.csv" for name in ("sources", "europe/technologies", "europe/countries")),
]


def observed_folders(wildcards):
    """Those that the run reads. The user's own comes last, and so has the last word."""
    backtest = RUNS[wildcards.get("run", CONFIG.name)].backtest
    if not backtest.folder:
        return [f"resources/observed/{backtest.year}"]
    return [*[f"resources/entsoe/{backtest.year}"] * backtest.entsoe, backtest.folder]


def observed_tables(wildcards):
    """Each table in a user's folder, so that editing one reruns the study."""
    *folders, last = observed_folders(wildcards)
    own = RUNS[wildcards.get("run", CONFIG.name)].backtest.folder
    return [*folders, *(table_files(last) if own else [last])]


rule build_observed:
    """Turn the public sources of 2017, 2018, 2023 or 2024 into observed tables."""
    input:
        downloads=lambda w: [
            source(name)
            for find in (past_year_ids.inputs, past_year_ids.prices, past_year_ids.reserves)
            for name in find(int(w.year))
        ],
        data=PAST_YEAR_DATA,
    output:
        directory("resources/observed/{year}"),
    log:
        f"{RESULTS}/logs/build_observed/{{year}}.log",
    wildcard_constraints:
        year=r"\d{4}",
    params:
        downloads=DOWNLOADS,
        code=code_of("build_observed"),
    script:
        "../scripts/build_observed.py"


rule retrieve_entsoe:
    """Fetch a year's observed tables from ENTSO-E, with the token in ENTSOE_API_KEY."""
    output:
        directory("resources/entsoe/{year}"),
    log:
        f"{RESULTS}/logs/retrieve_entsoe/{{year}}.log",
    wildcard_constraints:
        year=r"\d{4}",
    params:
        cache=lambda wildcards: f"{DOWNLOADS}/entsoe/{wildcards.year}",
    script:
        "../scripts/retrieve_entsoe.py"


rule build_past_year:
    """Build the bidding zones of a past year from its observed tables."""
    input:
        tables=observed_tables,
        downloads=[source(WEEKLY_INFLOW)],
        data=PAST_YEAR_DATA,
    output:
        directory("resources/{run}/past_year"),
    log:
        "results/{run}/logs/build_past_year.log",
    params:
        config=settings(*PAST_YEAR_KEYS),
        folders=observed_folders,
        downloads=DOWNLOADS,
        code=code_of("build_past_year"),
    script:
        "../scripts/build_past_year.py"


rule rebuild_inflow_shares:
    """Compute the zones' normal inflow again from the years of the calibration."""
    input:
        tables=[f"resources/observed/{year}" for year in CALIBRATED_YEARS],
        downloads=[source(WEEKLY_INFLOW)],
    output:
        INFLOW_SHARES_REBUILT,
    log:
        f"{RESULTS}/logs/rebuild_inflow_shares.log",
    params:
        downloads=DOWNLOADS,
        code=code_of("rebuild_inflow_shares"),
    script:
        "../scripts/rebuild_inflow_shares.py"

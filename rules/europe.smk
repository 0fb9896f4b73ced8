# Northern Europe 2030 as system tables, and the rebuild of the figures behind them.

from reserveflow.inputs.thesis import source_ids

EUROPE_COMPUTED = (
    "ac_corridors borders demand ptdf_flat ptdf_generation reservoirs siting technologies"
)
EUROPE_REBUILT = [f"resources/data/europe/{table}.csv" for table in EUROPE_COMPUTED.split()]


def scenario_files(wildcards):
    """The TYNDP files that the run's choice of capacities and NTCs reads."""
    choice = RUNS[wildcards.run].part("europe.capacities", "europe.ntc")
    return [source(name) for name in source_ids.needed_by(**choice)]


rule build_europe:
    """Spread a scenario over the 29 zones, and lay it on the year's series."""
    input:
        **SERIES_OF_RUN,
        data=[DATA / "zones.csv", DATA / "sources.csv", *sorted(DATA.glob("europe/*.csv"))],
        history=[
            DATA / f"{name}.csv" for name in ("inflow_profile", "inflow_history", "run_of_river")
        ],
        downloads=scenario_files,
    output:
        directory("resources/{run}/europe"),
    log:
        "results/{run}/logs/build_europe.log",
    params:
        config=settings("europe", "water.method"),
        downloads=DOWNLOADS,
        code=code_of("build_europe"),
    script:
        "../scripts/build_europe.py"


rule rebuild_europe_data:
    """Compute the tables of data/europe/ again from the grid, plant lists and TYNDP files."""
    input:
        [source(name) for name in source_ids.BEHIND_DATA],
        DATA / "zones.csv",
        DATA / "europe/classes.csv",
    output:
        EUROPE_REBUILT,
    log:
        f"{RESULTS}/logs/rebuild_europe_data.log",
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        downloads=DOWNLOADS,
        code=code_of("rebuild_europe_data"),
    script:
        "../scripts/rebuild_europe_data.py"

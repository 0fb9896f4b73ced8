# Hourly weather, load and inflow of Northern Europe 2030.

from reserveflow.inputs.thesis.source_ids import SHAPES
from reserveflow.inputs.series.downloads import (
    FITTED_FROM,
    FITTED_TABLES,
    needed_sources,
    recent_year,
    users_files,
)

SERIES_KEYS = ("weather", "load", "inflow")
SERIES_TABLES = "capacity_factors load_shares inflow inflow_wet inflow_dry provenance".split()
SERIES_REBUILT = [f"resources/data/{table}.csv" for table in FITTED_TABLES]

SERIES_OF_RUN = {
    name: shared(
        f"resources/{{run}}/series/{name}.csv",
        *SERIES_KEYS,
        *("reading", "plan.name", "plan.curtailed", "plan.year", "plan.add_countries"),
    )
    for name in SERIES_TABLES
}

series_settings = settings(*SERIES_KEYS)


def reading_of_series(wildcards):
    """The section `reading`, if the run lists any file to read."""
    run = series_settings(wildcards)
    listed = users_files(run)
    return RUNS[wildcards.run].part("reading")["reading"] if listed else None


def cutout_of_run(wildcards):
    """The user's cutout, or else the one that `prepare_cutout` makes."""
    weather = series_settings(wildcards)["weather"]
    return weather["atlite"]["cutout"] or f"{CUTOUTS}era5-{weather['year']}.nc"


def cutout_factors(wildcards):
    """The output of `convert_cutout`, if the run uses atlite."""
    wanted = series_settings(wildcards)["weather"]["source"] == "atlite"
    return [f"resources/{wildcards.run}/series/cutout_factors.csv"] if wanted else []


def planned_series(wildcards):
    """The arguments of `build_series` for the plan's system."""
    plan = RUNS[wildcards.run].plan
    own = {"curtailed": plan.curtailed, "plan_year": plan.year, "added": plan.add_countries}
    return own if plan.name else {}


rule build_series:
    """Capacity factors, load shares and inflow for every hour of the weather year."""
    input:
        downloads=lambda wildcards: [source(s) for s in needed_sources(series_settings(wildcards))],
        files=lambda wildcards: users_files(series_settings(wildcards)),
        cutout_factors=cutout_factors,
        observed=lambda w: expand("resources/observed/{year}", year=recent_year(series_settings(w))),
        tables=[
            DATA / f"{table}.csv"
            for table in ("zones", "countries", "plan/factors", *FITTED_TABLES)
        ],
    output:
        **{table: f"resources/{{run}}/series/{table}.csv" for table in SERIES_TABLES},
    log:
        "results/{run}/logs/build_series.log",
    params:
        config=series_settings,
        reading=reading_of_series,
        planned=planned_series,
        downloads=DOWNLOADS,
        code=code_of("build_series"),
    script:
        "../scripts/build_series.py"


rule prepare_cutout:
    """Download a year of ERA5 with atlite. It needs a Copernicus account, and takes hours."""
    input:
        ancient([source(name) for name in SHAPES]),
    output:
        update(f"{CUTOUTS}era5-{{year}}.nc"),
    log:
        f"{RESULTS}/logs/prepare_cutout/{{year}}.log",
    wildcard_constraints:
        year=r"\d{4}",
    resources:
        mem_mb=8000,
        runtime=1440,
    params:
        downloads=DOWNLOADS,
    script:
        "../scripts/prepare_cutout.py"


rule convert_cutout:
    """Wind and solar capacity factors per zone, from an atlite cutout and the zone shapes."""
    input:
        cutout=cutout_of_run,
        shapes=[source(name) for name in SHAPES],
        zones=DATA / "zones.csv",
    output:
        "resources/{run}/series/cutout_factors.csv",
    log:
        "results/{run}/logs/convert_cutout.log",
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        config=settings("weather.year", "weather.atlite"),
        downloads=DOWNLOADS,
        code=code_of("convert_cutout"),
    script:
        "../scripts/convert_cutout.py"


rule fit_series_tables:
    """Rebuild the load, inflow and weather tables of data/, into resources/data/."""
    input:
        [source(name) for name in FITTED_FROM],
    output:
        SERIES_REBUILT,
    log:
        f"{RESULTS}/logs/fit_series_tables.log",
    params:
        downloads=DOWNLOADS,
        code=code_of("fit_series_tables"),
    script:
        "../scripts/fit_series_tables.py"

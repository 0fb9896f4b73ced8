# The system that a run solves, and its water values.

from reserveflow.config.changes import CHANGE_KEYS

EUROPE_KEYS = ("europe", *SERIES_KEYS, "reading", "water.method")
BUILD_KEYS = (*EUROPE_KEYS, *PAST_YEAR_KEYS, "plan")
VALUING_KEYS = ("water", "penalties.load_shedding")
SYSTEM_KEYS = (*BUILD_KEYS, *CHANGE_KEYS)
WATER_KEYS = (*SYSTEM_KEYS, *VALUING_KEYS)


def system_in(run):
    """A part of a system has its neighbours' prices from the water values of the whole."""
    keys = WATER_KEYS if RUNS[run].kept_countries else SYSTEM_KEYS
    return shared_path("resources/{run}/system", run, *keys)


def system_of(wildcards):
    return system_in(wildcards.run)


WATER_OWNERS = owners(RUNS, lambda run: energy_side(RUNS[run], WATER_KEYS))


def water_of(wildcards):
    return f"resources/{WATER_OWNERS[wildcards.run]}/water_values.csv"


def whole_folder(wildcards):
    config = RUNS[wildcards.run]
    if config.backtest.active:
        return shared_path("resources/{run}/past_year", wildcards.run, *PAST_YEAR_KEYS)
    if config.plan.name:
        return shared_path("resources/{run}/plan", wildcards.run, *PLAN_KEYS)
    return config.system or shared_path("resources/{run}/europe", wildcards.run, *EUROPE_KEYS)


def source_folder(wildcards):
    if RUNS[wildcards.run].kept_countries:
        return shared_path("resources/{run}/part", wildcards.run, *BUILD_KEYS, *VALUING_KEYS)
    return whole_folder(wildcards)


def source_tables(wildcards):
    """The built folder, or each table in a user's folder so that editing one reruns the study."""
    config = RUNS[wildcards.run]
    own = [config.sizing, *filter(None, config.providers.bid_lists.values())]
    files = [section.file for section in own if section.file]
    files += [source.file for source in config.sizing.recorded if config.sized_for]
    if not config.system:
        return [source_folder(wildcards), *files]
    return [*table_files(config.system), *files]


rule keep_countries:
    """Keep `europe.countries`, and turn the others into neighbours at the whole system's prices."""
    input:
        whole_folder,
    output:
        directory("resources/{run}/part"),
    log:
        "results/{run}/logs/keep_countries.log",
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        config=settings("europe.countries", *VALUING_KEYS),
        code=code_of("keep_countries"),
    script:
        "../scripts/keep_countries.py"


rule prepare_system:
    """Read the system tables, apply overrides, providers and sizing, and validate the result."""
    input:
        source_tables,
    output:
        directory("resources/{run}/system"),
    log:
        "results/{run}/logs/prepare_system.log",
    params:
        folder=source_folder,
        config=settings(*CHANGE_KEYS),
        code=code_of("prepare_system"),
    script:
        "../scripts/prepare_system.py"


rule check_config:
    """Check the period and the names in every case against the system, before any solve.

    Priority puts it first. As an input of the solves it would rerun them all whenever one case
    changes; as an `ancient` input, Snakemake would miss the changes of their own params.
    """
    input:
        system=system_of,
        function=users_function,
    output:
        "resources/{run}/warnings.txt",
    log:
        "results/{run}/logs/check_config.log",
    priority: 3
    params:
        cases=lambda w: {
            case: RUNS[w.run].case(case).model_dump(mode="json") for case in RUNS[w.run].case_names
        },
        countries=lambda w: RUNS[w.run].responding_countries,
        changed=changed_keys("water", "operation", "commitment", "market", "cases"),
        code=code_of("check_config"),
    script:
        "../scripts/check_config.py"


def water_threads(wildcards):
    """One for each future, unless other runs have water values of their own to fill the cores."""
    water = RUNS[wildcards.run].water
    alone = all(owner == wildcards.run for owner in WATER_OWNERS.values())
    return water.futures if water.method == "rolling" and alone else 1


rule compute_water_values:
    """Water values and guide levels from a coarse market, with foresight or day by day."""
    input:
        system=system_of,
    output:
        "resources/{run}/water_values.csv",
    log:
        "results/{run}/logs/compute_water_values.log",
    threads: water_threads
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        config=settings(*VALUING_KEYS),
        code=code_of("compute_water_values"),
    script:
        "../scripts/compute_water_values.py"

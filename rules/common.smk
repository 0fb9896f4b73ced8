# The validated config, and the helpers that all rules use.

from functools import cache

from reserveflow.config.duplicates import refuse_duplicate_keys
from reserveflow.config.files import found_beside
from reserveflow.config.load import load_config
from reserveflow.errors import InputError
from reserveflow.workflow.fingerprint import code_of
from reserveflow.workflow.job import short_errors, warn
from reserveflow.workflow.paths import DATA
from reserveflow.config.runs import energy_side, owners, sweep_scenarios
from reserveflow.config.variants import appraisal_variants

with short_errors():
    # Snakemake has parsed these by now, and has dropped the first of two equal keys.
    CONFIG_FILES = list(filter(Path.is_file, map(Path, workflow.configfiles)))
    for config_file in CONFIG_FILES:
        refuse_duplicate_keys(config_file)
    OVERRIDES = found_beside(config, CONFIG_FILES)
    CONFIG = load_config(OVERRIDES)
    SCENARIOS = sweep_scenarios(OVERRIDES, CONFIG)
    VARIANTS = appraisal_variants(OVERRIDES, CONFIG)

# Those of a sweep and of an appraisal are runs in folders of their own, below that of the main run.
RUNS = {CONFIG.name: CONFIG} | {other.run: other.config for other in (*SCENARIOS, *VARIANTS)}
RESOURCES = f"resources/{CONFIG.name}"
RESULTS = f"results/{CONFIG.name}"
SYSTEM = f"{RESOURCES}/system"
PRODUCTS = CONFIG.part("products")["products"]


wildcard_constraints:
    run=rf"{re.escape(CONFIG.name)}(?:/(?:sweep|appraisal)/[^/]+)?",


def settings(*keys):
    """A params function: the run's config under the given dotted keys, as plain data."""
    return lambda wildcards: RUNS[wildcards.run].part(*keys)


def users_function(wildcards):
    """An input function: the file that `solver.extra_functionality` names, if any."""
    file = RUNS[wildcards.get("run", CONFIG.name)].solver.extra_functionality
    return [file] if file else []


def by_steps(hourly):
    """A resource function: what a run in hours needs, times the run's steps per hour."""
    return lambda w: hourly * 60 // RUNS[w.get("run", CONFIG.name)].period.minutes


@cache
def owners_by(*keys):
    return owners(RUNS, lambda run: RUNS[run].part(*keys))


def shared_path(path, run, *keys):
    """`path` in the first run that agrees with `run` on the given dotted keys."""
    return path.format(run=owners_by(*keys)[run])


def shared(path, *keys):
    """`shared_path` as an input function."""
    return lambda wildcards: shared_path(path, wildcards.run, *keys)

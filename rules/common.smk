"""The validated config, and the helpers that all rules use."""

import sys

from reserveflow.config.load import load_config
from reserveflow.errors import ReserveflowError
from reserveflow.fingerprint import code_of
from reserveflow.paths import DATA
from reserveflow.runs import owner

try:
    CONFIG = load_config(config)
    RUNS = {CONFIG.name: CONFIG}
except ReserveflowError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(1)

RESOURCES = f"resources/{CONFIG.name}"
RESULTS = f"results/{CONFIG.name}"
SYSTEM = f"{RESOURCES}/system"


wildcard_constraints:
    run="|".join(re.escape(run) for run in RUNS),


def settings(*keys):
    """A params function: the run's config under the given dotted keys, as plain data."""
    return lambda wildcards: RUNS[wildcards.run].part(*keys)


def shared(path, *keys):
    """An input function: `path` in the first run that agrees with this one on `keys`."""
    return lambda wildcards: path.format(
        **{**wildcards, "run": owner(RUNS, wildcards.run, keys)}
    )

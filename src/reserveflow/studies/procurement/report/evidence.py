"""What other runs say about the saving of 2030 as planned: its range, its noise, and the back-test.

`python -m benchmarks.headline` writes their figures to data/headline.csv.
"""

import math
from functools import cache
from typing import Any

import pandas as pd

from reserveflow.config.load import load_config
from reserveflow.config.schema import Config
from reserveflow.figures.words import HOURS_OF_A_YEAR, amount, number
from reserveflow.studies.common.run import Run
from reserveflow.workflow.paths import DATA

NOTHING = 0.5
"""EUR below which a difference is the solver's rounding."""
FIGURES = DATA / "headline.csv"
_NO_BEARING = {
    "name",
    "cable_values",
    "studies",
    "balancing",
    "market_design",
    "agents",
    "appraisal",
}


@cache
def measured() -> dict[str, float]:
    return pd.read_csv(FIGURES, index_col="figure")["value"].to_dict()


@cache
def _shipped() -> Config:
    return load_config({"extends": "tyndp2024", "name": "tyndp2024"})


def has_todays_reference(config: dict[str, Any]) -> bool:
    own, shipped = load_config(config), _shipped()
    theirs = shipped.cases[str(shipped.reference_case)]
    return own.system_kind == "plan" and own.cases.get(str(own.reference_case)) == theirs


def is_shipped(config: dict[str, Any]) -> bool:
    """Whether the run's saving is the one whose range was measured."""
    own, shipped = (c.model_dump(exclude=_NO_BEARING) for c in (load_config(config), _shipped()))
    for whole in (own, shipped):
        whole["cases"] = [whole["cases"].get(n) for n in (whole["reference_case"], "integrated")]
    return own == shipped


def resolution(config: dict[str, Any], hours: float) -> float:
    """The power of ten, in EUR, that is nearest to the numerical noise in a saving of the plan.

    The days' errors are taken to be independent. It is a cent for other systems, which have
    little storage, and whose noise was not measured.
    """
    if not config.get("plan", {}).get("name"):
        return 0.01
    return 10.0 ** round(math.log10(measured()["noise"] * math.sqrt(hours / HOURS_OF_A_YEAR[0])))


def resolution_of(run: Run) -> float:
    """The same over the period of the run's cases."""
    return resolution(run.config, run["costs"]["hours"].iloc[0])


def spread(saving: float, resolution: float) -> list[str]:
    """The measured changes, applied to this run's saving."""

    def between(cause: str) -> str:
        low, high = (saving * measured()[f"{cause}_{end}"] for end in ("low", "high"))
        return f"{amount(low, to=resolution).split()[0]} to {amount(high, to=resolution)}"

    return [
        f"It is {between('weather')} over {measured()['years']:.0f} years of weather and inflow, "
        f"and {between('batteries')} with twice or half the planned batteries.",
        f"Numerical noise moves it by about {amount(measured()['noise'], to=resolution)}.",
    ]


def tested() -> list[str]:
    """For the plan on the back-test's markets."""
    found = measured()
    error, guess = (number(found[name], 1) for name in ("price_error", "error_of_the_mean"))
    return [
        f"In a back-test of 2024, the model's hourly energy prices are off by {error} EUR/MWh, "
        f"where guessing each zone's mean is off by {guess}. Its mean reserve prices are off by a "
        f"factor of {number(found['reserve_factor'], 2)} in {found['reserve_markets']:.0f} German "
        "and Nordic markets, and it misses their hourly swings. It was fitted to that year.",
        "It was never tested on Dutch, British or Finnish reserve, on German mFRR, on FCR, on "
        "reserve from flexible load, on reserve traded between the Nordic countries and Germany, "
        "or on as many batteries as the plan has. The offers are those of 2024.",
    ]

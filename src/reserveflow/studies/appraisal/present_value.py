"""A project's gains and costs over its life, discounted to the start of its first year."""

import numpy as np
import pandas as pd

from reserveflow.config.appraisal import Project


def _discounted(amounts: np.ndarray, rate: float) -> float:
    """Each year's amount falls due at that year's end."""
    return float(amounts @ (1 + rate) ** -np.arange(1.0, len(amounts) + 1))


def present_value(project: Project, gain: pd.DataFrame, noise: pd.Series, rate: float) -> dict:
    """From EUR a year: `gain` has a row for each solved year and a column for each climate.

    The gain follows a straight line between the solved years, and is level before and after.
    """
    first = project.first_year or int(gain.index.min())
    life = first + np.arange(project.lifetime)

    def over_its_life(by_year: pd.Series) -> float:
        return project.availability * _discounted(np.interp(life, by_year.index, by_year), rate)

    benefits = gain.apply(over_its_life)
    investment = np.nan if project.investment is None else project.investment
    costs = investment + _discounted(np.full(project.lifetime, project.running_cost), rate)
    return {
        "first_year": first,
        "lifetime": project.lifetime,
        "discount_rate": rate,
        "benefits": benefits.mean(),
        "costs": costs,
        "npv": benefits.mean() - costs,
        "npv_low": benefits.min() - costs,
        "npv_high": benefits.max() - costs,
        "noise": over_its_life(noise),
        "benefit_cost_ratio": benefits.mean() / (costs or np.nan),
    }

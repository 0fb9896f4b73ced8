"""One run with a project against its base. Gains are positive, and in EUR over the period."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from reserveflow.studies.appraisal.solved import ENERGY, GAIN, READ, RESERVE, Files
from reserveflow.studies.appraisal.stocks import Stocks, correction, read_stocks
from reserveflow.studies.common.welfare import PARTIES
from reserveflow.workflow.output import read_result

_DAYS_A_WEEK = 7


@dataclass(frozen=True)
class Difference:
    files: Files
    hours: int
    parties: pd.DataFrame
    """`energy`, `reserve` and `gain`, by country and party. `weeks` has the same by week."""
    weeks: pd.DataFrame
    unproven: pd.Series
    """By how much each of the three may be off, since the solver stops near the optimum."""
    effects: pd.DataFrame
    """By country: the change in `co2`, `curtailment` and `unserved` energy."""


def _in_parts(without_reserve: pd.Series, whole: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({ENERGY: without_reserve, RESERVE: whole - without_reserve, GAIN: whole})


def _of_case(files: Files, position: int) -> dict[str, pd.DataFrame]:
    tables = {name: read_result(Path(files.tables, f"{name}.csv")) for name in READ}
    return {name: t[t["case"] == files.cases[position]] for name, t in tables.items()}


def _surplus(welfare: pd.DataFrame, own: Stocks, other: Stocks) -> tuple[pd.Series, pd.Series]:
    """By country and party, and by week. The stocks are the producers'."""
    added, days = correction(own, other), own.schedule.windows
    table = welfare.set_index("country")[PARTIES].rename_axis(columns="party")
    by_country = added.sum().groupby(own.country[added.columns]).sum()
    table["producers"] -= by_country.reindex(table.index, fill_value=0.0)
    day = days["time"].searchsorted(added.index, side="right") - 1
    cost = days["cost"] + np.bincount(day, added.sum(axis="columns").to_numpy(float))
    return table.stack(), -cost.groupby(days.index // _DAYS_A_WEEK).sum()


def _effects(tables: dict[str, pd.DataFrame], weather: list[str]) -> pd.DataFrame:
    countries = tables["emissions"].set_index("country")
    made = tables["generation"][tables["generation"]["carrier"].isin(weather)]
    curtailed = (made["available"] - made["generation"]).groupby(made["country"]).sum()
    return countries[["co2"]].assign(
        curtailment=curtailed.reindex(countries.index, fill_value=0.0),
        unserved=tables["zones"].groupby("country")["shed"].sum(),
    )


def difference(base: Files, project: Files, *, weather: list[str], tolerance: float) -> Difference:
    """`weather` lists the carriers that can be curtailed. `tolerance` is a share of the total."""
    parties, weeks, unproven = [], [], []
    for position in range(2):
        tables = [_of_case(files, position) for files in (base, project)]
        old, new = (
            read_stocks(files.networks[position], files.system) for files in (base, project)
        )
        before = _surplus(tables[0]["welfare"], old, new)
        after = _surplus(tables[1]["welfare"], new, old)
        parties.append(after[0] - before[0])
        weeks.append(after[1] - before[1])
        costs = pd.concat([own["costs"] for own in tables])
        gap = (costs["total"] - costs["lower_bound"]).max()
        unproven.append(gap + tolerance * max(costs["total"].abs().max(), 1.0))
    return Difference(
        files=project,
        hours=int(costs["hours"].iloc[0]),
        parties=_in_parts(*parties),
        weeks=_in_parts(*weeks),
        unproven=pd.Series({ENERGY: unproven[0], RESERVE: sum(unproven), GAIN: unproven[1]}),
        effects=_effects(tables[1], weather) - _effects(tables[0], weather),
    )

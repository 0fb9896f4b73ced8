"""What integration gains at each stage, as steps from the reference case with separate balancing.

capacity:   the reference's total cost of energy and reserve, less the case's
netting:    on the reference's reserve, the cost of balancing separately less that with netting
activation: that cost with netting, less that of the case's reserve in a common merit order

Each step starts where the one before ends, so nothing is counted twice.
"""

from collections.abc import Iterator

import pandas as pd

from reserveflow.figures.words import HOURS_OF_A_YEAR
from reserveflow.studies.common.comparison import Finding
from reserveflow.studies.common.welfare import total_welfare
from reserveflow.system.tables import sum_by
from reserveflow.workflow.paths import DATA

COLUMNS = ["stage", "country", "gain", "case", "reference"]
_FARAHMAND = "Farahmand and Doorman (2012), abstract"
_MODEL_YEAR = "Ours is scaled from its sample to a year."


def _steps(reference: str, case: str) -> dict[str, list[tuple[str, str]]]:
    """The case and mode from which each later stage starts, and those in which it ends."""
    return {
        "netting": [(reference, "separate"), (reference, "netting")],
        "activation": [(reference, "netting"), (case, "common")],
    }


def stage_gains(activation: pd.DataFrame, reference: str, case: str, by: str) -> pd.Series:
    """EUR over the sampled weeks, by stage and by the column `by`."""
    costs = activation.groupby(["case", "mode", by])["cost"].sum().rename("gain")
    gains = {
        s: costs.loc[start] - costs.loc[end] for s, (start, end) in _steps(reference, case).items()
    }
    return pd.concat(gains, names=["stage"])


def benefits(
    activation: pd.DataFrame,
    welfare: pd.DataFrame | None,
    *,
    reference: str | None,
    case: str | None,
    to_period: float,
) -> pd.DataFrame:
    """EUR over the period, to which `to_period` scales the weeks that were activated."""
    if reference is None or case is None:
        return pd.DataFrame(columns=COLUMNS)
    table = (to_period * stage_gains(activation, reference, case, "country")).reset_index()
    if welfare is not None and case != reference:
        total = total_welfare(welfare)
        capacity = (total[case] - total[reference]).rename("gain").reset_index()
        table = pd.concat([capacity.assign(stage="capacity"), table])
    return table.assign(case=case, reference=reference)[COLUMNS]


def findings(
    tables: dict[str, pd.DataFrame],
    *,
    imbalances: pd.DataFrame,
    country: pd.Series,
    hours: int,
    sampled: int,
    reference: str | None,
) -> Iterator[Finding]:
    """For Northern Europe: the sum of the stages, and what Germany activates.

    `imbalances` and `country` are by zone. Germany's imbalance was measured net of its areas.
    """
    gains, used = tables["benefits"], tables["activation"]
    if "capacity" in set(gains["stage"]):
        note = f"{_FARAHMAND}. Theirs is for the Nordic countries, Germany and the Netherlands. "
        note += f"Ours covers {hours} hours. " * (hours not in HOURS_OF_A_YEAR)
        yield Finding(
            "gain at all stages", "million EUR", 400, gains["gain"].sum() / 1e6, note.strip()
        )
    german = used[(used["country"] == "DE") & (used["case"] == reference)]
    ours = german.groupby("mode")[["up", "down"]].sum() / sampled
    ours["imbalance"] = sum_by(imbalances, country, pd.Index(["DE"]))["DE"].abs().mean()
    for row in pd.read_csv(DATA / "balancing/activated.csv").itertuples() if len(ours) else ():
        value = ours.at[row.mode, row.column] * HOURS_OF_A_YEAR[0] / 1e6
        yield Finding(row.metric, "TWh", row.twh, value, f"{row.source}. {_MODEL_YEAR}")

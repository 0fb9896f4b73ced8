"""The plan's figures for one year, by market node."""

from dataclasses import dataclass, field, fields

import pandas as pd

from reserveflow.config.plan import FIRST_YEAR
from reserveflow.inputs.common.tables import read_data


@dataclass(frozen=True)
class Figures:
    """Each is laid out as its table under data/plan/."""

    fleet: pd.DataFrame
    storage: pd.DataFrame
    response: pd.DataFrame
    nodes: pd.DataFrame
    borders: pd.DataFrame
    generation: pd.DataFrame
    inflow_growth: dict[str, float] = field(default_factory=dict)
    """By country, the inflow as a share of the first year's."""

    def twh(self, carrier: str) -> pd.Series:
        """The plan's own result, by country."""
        return self.generation[self.generation["carrier"] == carrier].set_index("country")["twh"]


def first_year() -> Figures:
    tables = {
        f.name: read_data(f"plan/{f.name}") for f in fields(Figures) if f.type is pd.DataFrame
    }
    tables["generation"] = tables["generation"][tables["generation"]["year"] == FIRST_YEAR]
    return Figures(**tables | {"nodes": tables["nodes"].set_index("node")})

"""What the report reads: a run's tables, config and system."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from reserveflow.figures.words import period
from reserveflow.system.tables import System
from reserveflow.workflow.output import is_synthetic, read_result

UNREAD = ("reservation_values", "backtest_reserve_prices")
"""Large hourly tables that no part of the report shows."""


@dataclass(frozen=True)
class Run:
    """`synthetic` names the tables that rest on synthetic weather, and `system` if it does."""

    tables: dict[str, pd.DataFrame]
    config: dict[str, Any]
    system: System | None
    synthetic: frozenset[str]
    warnings: list[str]
    networks: dict[str, Path] = field(default_factory=dict)
    """By case."""

    def __getitem__(self, table: str) -> pd.DataFrame:
        return self.tables[table]

    @property
    def cases(self) -> list[str]:
        return self["costs"]["case"].tolist()

    @property
    def focus(self) -> str:
        """The case that figures show: `integrated`, else the best rival of the reference."""
        with_reserves = self["reserves"]["case"].unique().tolist()
        rivals = self["savings"].sort_values("saving", kind="stable")["case"].tolist()
        candidates = rivals or with_reserves or self.cases
        return "integrated" if "integrated" in candidates else candidates[-1]

    def of_focus(self, table: str) -> pd.DataFrame:
        return self[table][self[table]["case"] == self.focus]

    def prices(self, case: str) -> pd.DataFrame:
        """Steps x zones."""
        table = self["energy_prices"]
        rows = table[table.iloc[:, 0] == case]
        return rows.iloc[:, 2:].set_axis(pd.DatetimeIndex(rows.iloc[:, 1]))

    @property
    def period(self) -> str:
        """The hours of the procurement study, as words that follow an amount."""
        steps = self.of_focus("daily_costs")["time"].diff()
        return period(self["costs"]["hours"].iloc[0], sample=(steps > pd.Timedelta(days=1)).any())


def read_run(
    tables: Iterable[str | Path],
    config: str | Path,
    *,
    system: System | None,
    warnings: Iterable[str] = (),
    networks: Iterable[str | Path] = (),
) -> Run:
    """Read the result tables, which go by their file names, and the resolved config."""
    files = {path.stem: path for path in map(Path, tables) if path.stem not in UNREAD}
    synthetic = {name for name, path in files.items() if is_synthetic(path)}
    return Run(
        tables={name: read_result(path) for name, path in files.items()},
        config=yaml.safe_load(Path(config).read_text(encoding="utf-8")),
        system=system,
        synthetic=frozenset(synthetic | ({"system"} if system and system.synthetic else set())),
        warnings=[line for line in warnings if line.strip()],
        networks={path.stem: path for path in map(Path, networks)},
    )

"""A finished run's folder, of this release or an earlier one."""

import warnings
from dataclasses import replace
from datetime import datetime
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from reserveflow.api.explaining import Explanation, explain, step_at
from reserveflow.config.load import read_yaml
from reserveflow.errors import InputError
from reserveflow.market.results.dispatch import Dispatch, read_dispatch
from reserveflow.reading.problems import listed
from reserveflow.workflow.folder import NOTICE
from reserveflow.workflow.output import damaged, is_synthetic, read_result
from reserveflow.workflow.quiet import libraries_quiet

if TYPE_CHECKING:
    import pypsa


def _require(kind: str, name: str, known: list[str]) -> None:
    if name not in known:
        raise InputError(f"There is no {kind} {name!r}. These results have {', '.join(known)}.")


class Results:
    """Tables, hourly series and PyPSA networks. Files are read when they are asked for."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self._dispatch = lru_cache(1)(self._read_dispatch)
        if not self.tables:
            raise InputError(
                f"{folder} has no result tables. Name a run's folder, such as results/default."
            )
        if (self.folder / NOTICE).exists():
            text = f"{folder} may mix the results of two runs: see {self.folder / NOTICE}."
            warnings.warn(text, stacklevel=3)

    def __repr__(self) -> str:
        return f"<Results: {len(self.tables)} tables, cases {listed(self.cases or ['none'])}>"

    @cached_property
    def config(self) -> dict[str, Any]:
        """Every setting of the run. Empty for a scenario of a sweep, which saves none."""
        file = self.folder / "config.yaml"
        return read_yaml(file) if file.exists() else {}

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes."""
        return sorted(file.stem for file in self.folder.glob("tables/*.csv"))

    @property
    def cases(self) -> list[str]:
        """The names of the solved cases."""
        if "costs" not in self.tables:
            return []
        return columns_of(self, "costs", ["case"], "hours")["case"].tolist()

    @property
    def synthetic(self) -> bool:
        """Whether the results rest on synthetic weather, and so describe no real year."""
        return any(is_synthetic(self.folder / f"tables/{name}.csv") for name in self.tables)

    def table(self, name: str) -> pd.DataFrame:
        """A result table, such as `costs`."""
        _require("table", name := name.removesuffix(".csv"), self.tables)
        return read_result(self.folder / f"tables/{name}.csv")

    def _file(self, case: str) -> Path:
        _require("case", case, self.cases or ["no case of the procurement study"])
        if not (file := self.folder / f"networks/{case}.nc").exists():
            raise InputError(
                f"{file} is missing. In a sweep, it is with the first scenario that has the same "
                "case; otherwise run the workflow again."
            )
        return file

    def _read_dispatch(self, case: str) -> Dispatch:
        return read_dispatch(self._file(case))

    def network(self, case: str) -> "pypsa.Network":
        """A solved case as a PyPSA network."""
        import pypsa  # takes seconds

        with libraries_quiet(), pypsa.option_context("api.legacy_string_dtype", False):
            return pypsa.Network(self._file(case))

    def zones(self, case: str) -> list[str]:
        """The names that `hourly` takes."""
        return list(self._dispatch(case).zones.index)

    @cached_property
    def _prices(self) -> dict[str, pd.DataFrame]:
        return {name: self.table(name) for name in ("energy_prices", "reserve_prices")}

    def hourly(self, case: str, zone: str) -> pd.DataFrame:
        """A zone's load, generation, imports and reserve in MW, and its prices, for each step.

        Prices are those of the result tables; reserve prices are those of the zone's area.
        """
        dispatch, zones = self._dispatch(case), [zone]
        _require("zone", zone, self.zones(case))
        schedule = dispatch.schedule
        energy, reserve = (t[t.iloc[:, 0] == case] for t in self._prices.values())
        parts = [
            dispatch.load(zones).rename("load"),
            schedule["shed"][zone].rename("shed"),
            schedule["loss"].reindex(columns=zones).dropna(axis=1).rename(columns={zone: "losses"}),
            dispatch.generation(zones).add_prefix("generation "),
            dispatch.imports(zones).add_prefix("import "),
            dispatch.reserve(zones).add_prefix("reserve "),
            pd.Series(energy.iloc[:, 2:][zone].to_numpy(), schedule.times, name="price"),
        ]
        for key, (product, direction) in schedule.services.items():
            rows = reserve[(reserve.iloc[:, 2] == product) & (reserve.iloc[:, 3] == direction)]
            prices = rows.iloc[:, 4:][dispatch.zones.at[zone, "area"]].to_numpy()
            parts.append(pd.Series(prices, schedule.times, name=f"reserve price {key}"))
        return pd.concat(parts, axis="columns", sort=False).rename_axis("time")

    def explain(self, case: str, area: str, time: str | datetime) -> Explanation:
        """Why an area's reserve prices are what they are in the step that holds `time`.

        It names the marginal providers, splits each price into offer, lost sales and penalty, and
        lists the borders and local shares that bind. A time without an offset is in UTC.
        """
        dispatch = self._dispatch(case)
        _require("area", area, list(dispatch.zones["area"].unique()))
        found = explain(dispatch, case, area, step_at(dispatch.schedule, time))
        table = self._prices["reserve_prices"]
        rows = table[(table.iloc[:, 0] == case) & (table.iloc[:, 1] == found.time)]
        if (abs(rows.iloc[:, 4:][area].to_numpy() - found.prices["price"]) > 0.01).any():
            note = "Load relief acts in this step, so the result tables have the prices of "
            return replace(found, notes=(f"{note}`demand_response.case` before it.",))
        return found


def columns_of(results: Results, name: str, keys: list[str], numbers: str) -> pd.DataFrame:
    """Columns of a table that every release writes."""
    table, file = results.table(name), results.folder / f"tables/{name}.csv"
    if lacking := [column for column in (*keys, numbers) if column not in table]:
        raise damaged(file, f"it lacks the column {listed(lacking)}")
    if table[numbers].dtype.kind not in "if" and len(table):
        raise damaged(file, f"its column {numbers} holds text")
    return table[[*keys, numbers]]


def load_results(folder: str | Path) -> Results:
    """Open the results of a run, such as `results/default`."""
    return Results(folder)

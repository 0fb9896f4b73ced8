"""The gains of all countries and parties against the change in total cost, from the saved files."""

import json
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd

from reserveflow.studies.appraisal.solved import ENERGY, RESERVE, Files, pairs
from reserveflow.studies.common.verdict import verdicts, worst
from reserveflow.workflow.output import read_result

TOLERANCE = 1e-8, "share of total"


class _Saved:
    """A network file, cut into its stretches of consecutive steps."""

    def __init__(self, network: str) -> None:
        with netCDF4.Dataset(network) as file:
            file.set_auto_mask(False)
            self._data = {name: file[name][:] for name in file.variables if _is_read(name)}
            meta = json.loads(file.meta)["reserveflow"]
        self.total, self.settings = sum(meta["windows"]["cost"]), meta["settings"]
        self.step, days = self.settings["period"]["minutes"] / 60, meta["windows"]["time"]
        days = pd.to_datetime(days)
        firsts = np.flatnonzero(days[1:] - days[:-1] > pd.Timedelta(days=1)) + 1
        steps = np.arange(len(self._data["snapshots_snapshot"]))
        self.stretches = np.split(steps, firsts * round(24 / self.step))
        self.lakes = meta["columns"]["release"]

    def series(self, key: str, names: list[str]) -> np.ndarray:
        rows = range(len(self._data["snapshots_snapshot"]))
        table = pd.DataFrame(self._data.get(key), rows, self._data.get(f"{key}_i"))
        return table.reindex(columns=names, fill_value=0.0).to_numpy(float)


def _is_read(name: str) -> bool:
    words = ("snapshots", "release", "spill", "_reference", "premium", "charge", "marginal_price")
    return any(word in name for word in words)


def _cost(own: _Saved, other: _Saved, system: str) -> float:
    """The run's total, with what it leaves behind at the mean of both runs' values."""
    release, spill, premium, value = (
        own.series(f"generators_t_{name}", own.lakes)
        for name in ("release", "spill", "curve_premium", "water_value_reference")
    )
    common = (value + other.series("generators_t_water_value_reference", own.lakes)) / 2
    cost = own.total + own.step * (premium * (common - value) - (release + spill) * value).sum()
    for steps in own.stretches:
        cost += own.step * (release + spill)[steps].sum(axis=0) @ common[steps[-1]]
    file = Path(system, "storage.csv")
    for store in read_result(file).query("p_max > 0").itertuples() if file.exists() else ():
        level = own.series("storage_units_t_state_of_charge", [store.unit])[:, 0]
        price = np.mean([r.series("buses_t_marginal_price", [store.zone]) for r in (own, other)], 0)
        start = own.settings["operation"]["storage_level"] * store.capacity
        for steps in own.stretches:
            worth = np.median(price[steps[-round(24 / own.step) :]]) * store.efficiency**0.5
            cost -= (level[steps[-1]] - start) * worth
    return float(cost)


def audit(runs: list[Files], parties: pd.DataFrame, projects: pd.DataFrame) -> pd.DataFrame:
    """`parties` is project_parties.csv, and `projects` its mean over the climates."""
    rows, falls = [], []
    for base, run in pairs(runs):
        if run.project not in set(projects["project"]):
            continue
        key = parties[["project", "year", "climate"]] == [run.project, run.year, run.climate]
        energy, reserve = parties.loc[key.all(axis="columns"), [ENERGY, RESERVE]].sum()
        checks = {"energy_adds_up": energy, "gain_adds_up": energy + reserve}
        for position, (check, gain) in enumerate(checks.items()):
            old, new = (_Saved(files.networks[position]) for files in (base, run))
            fall = _cost(old, new, base.system) - _cost(new, old, run.system)
            size = max(abs(old.total), 1.0)
            label = f"project {run.project}, {run.year}, {run.climate}"
            rows.append((label, check, worst(abs(gain - fall) / size), *TOLERANCE))
        falls.append((run.project, run.year, fall, size))
    means = pd.DataFrame(falls).groupby([0, 1]).mean()
    for (project, year), fall, size in means.itertuples():
        own = projects[(projects["project"] == project) & (projects["year"] == year)]
        off = abs(own[[ENERGY, RESERVE]].to_numpy().sum() - fall) / size
        rows.append((f"project {project}, {year}", "countries_add_up", worst(off), *TOLERANCE))
    return verdicts(rows)

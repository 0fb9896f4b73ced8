"""Some assets of one PyPSA component, and the limits that PyPSA's model puts on them.

The limits are read back from PyPSA's own constraints, not derived again from attributes. So
reserve sees the same availability, commitment, modules, expansion and maintenance as energy.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pypsa
import xarray as xr
from linopy import LinearExpression, Variable

from reserveflow.errors import InputError
from reserveflow.reading.problems import listed

RISE, FALL = 1, -1
"""The two ways in which an asset's power can move."""

_CAPACITY = {
    RISE: [
        *(f"{kind}-{{}}-upper" for kind in ("fix", "ext", "com", "com-mod")),
        "com-ext-{}-upper-cap",
        "com-ext-{}-upper-bigM",
    ],
    FALL: [
        *(f"{kind}-{{}}-lower" for kind in ("fix", "ext", "com", "com-mod", "com-ext")),
        "com-ext-{}-lower-nonneg",
    ],
}
_RAMPS_AND_ANGLES = {
    RISE: [
        *(f"{{}}-ramp_limit_up{kind}" for kind in ("", "-run-bigM", "-start-bigM")),
        "v_ang-upper",
        "v_ang-var-upper",
    ],
    FALL: [
        *(f"{{}}-ramp_limit_down{kind}" for kind in ("", "-run-bigM", "-shut-bigM")),
        "v_ang-lower",
        "v_ang-var-lower",
    ],
}


@dataclass(frozen=True)
class Limit:
    """way x variable <= `most`, in the snapshots and for the assets where it `applies`."""

    key: str
    most: LinearExpression
    applies: xr.DataArray


@dataclass(frozen=True)
class Assets:
    """Active assets of one component. Every array and expression is snapshots x names."""

    n: pypsa.Network
    snapshots: pd.Index
    component: str
    names: pd.Index

    @property
    def static(self) -> pd.DataFrame:
        return self.n.c[self.component].static.loc[self.names]

    def only(self, chosen: pd.Series | np.ndarray) -> "Assets":
        return replace(self, names=self.names[np.asarray(chosen, dtype=bool)])

    def refuse(self, chosen: pd.Series | np.ndarray, problem: str) -> None:
        if len(names := self.only(chosen).names):
            raise InputError(
                f"add_reserve_constraints cannot handle {self.component} {listed(names)}: "
                f"{problem}."
            )

    def spread(self, values: float | pd.Series | pd.DataFrame) -> xr.DataArray:
        """One number, one for each name, or a table by snapshot and name."""
        if isinstance(values, pd.DataFrame):
            values = values.loc[self.snapshots, self.names]
        elif isinstance(values, pd.Series):
            values = values[self.names]
        shape = len(self.snapshots), len(self.names)
        array = np.broadcast_to(np.asarray(values, dtype=float), shape).copy()
        return xr.DataArray(array, {"snapshot": self.snapshots, "name": self.names})

    def value(self, attribute: str) -> xr.DataArray:
        """An input, whether it is static or a series."""
        if attribute in self.n.c[self.component].dynamic:
            table = self.n.get_switchable_as_dense(self.component, attribute, self.snapshots)
            return self.spread(table)
        return self.spread(self.static[attribute])

    def variable(self, attribute: str) -> Variable:
        return self.n.model[f"{self.component}-{attribute}"].sel(name=self.names)

    def add_variable(self, attribute: str, allowed: xr.DataArray) -> Variable:
        """At least 0, and exactly 0 where not `allowed`. PyPSA stores it as `attribute`."""
        upper = self.spread(np.inf).where(allowed, 0.0)
        return self.n.model.add_variables(0.0, upper, name=f"{self.component}-{attribute}")

    def add_constraint(
        self, label: str, excess: LinearExpression, where: xr.DataArray | None = None
    ) -> None:
        """excess <= 0"""
        if where is None or where.any():
            self.n.model.add_constraints(excess <= 0, name=f"{self.component}-{label}", mask=where)

    def capacity(self, attribute: str, way: int) -> list[Limit]:
        """What is built, available, online and not in maintenance. A line's losses are left in."""
        limits = list(self._limits(_CAPACITY[way], attribute, way, without=[attribute, "loss"]))
        covered = [name for limit in limits for name in limit.applies.indexes["name"]]
        self.refuse(
            ~self.names.isin(covered),
            "the model lacks PyPSA's limits on it. Create the model again, and leave those in",
        )
        return limits

    def room(self, attribute: str, way: int) -> list[Limit]:
        """The capacity less losses, and any limit on ramps or voltage angles."""
        patterns = _CAPACITY[way] + _RAMPS_AND_ANGLES[way]
        return list(self._limits(patterns, attribute, way, without=[attribute]))

    def _limits(
        self, patterns: list[str], attribute: str, way: int, *, without: list[str]
    ) -> Iterator[Limit]:
        """PyPSA's constraints of these names, with all but `without` moved to the right."""
        model = self.n.model
        for key in (pattern.format(attribute) for pattern in patterns):
            if f"{self.component}-{key}" not in model.constraints:
                continue
            rows = model.constraints[f"{self.component}-{key}"].data
            some = self.only(self.names.isin(rows.indexes["name"]))
            if some.names.empty:
                continue
            rows = rows.sel(name=some.names).transpose("snapshot", "name", ...)
            applies = (rows["labels"] >= 0) & np.isfinite(rows["rhs"])
            kept = applies & (rows["vars"] >= 0)
            for left in without:
                if f"{self.component}-{left}" in model.variables:
                    kept = kept & (rows["vars"] != some.variable(left).labels)
            terms = {
                "vars": rows["vars"].where(kept, -1),
                "coeffs": -way * rows["coeffs"].where(kept, 0.0),
                "const": way * rows["rhs"].where(applies, 0.0),
            }
            yield Limit(key.replace("-", "_"), LinearExpression(xr.Dataset(terms), model), applies)

    def keep_within(
        self,
        label: str,
        amount: LinearExpression,
        limits: Iterable[Limit],
        *,
        share: float | pd.Series = 1.0,
        where: xr.DataArray | None = None,
    ) -> None:
        """amount <= share x limit, for each of the limits"""
        for limit in limits:
            names = {"name": limit.applies.indexes["name"]}
            excess = amount.sel(names) - limit.most * self.spread(share).sel(names)
            applies = limit.applies if where is None else limit.applies & where.sel(names)
            self.add_constraint(f"{label}_{limit.key}", excess, applies)


def active(n: pypsa.Network, snapshots: pd.Index, component: str) -> Assets:
    static = n.c[component].static
    return Assets(n, snapshots, component, static.index[static["active"].astype(bool)])

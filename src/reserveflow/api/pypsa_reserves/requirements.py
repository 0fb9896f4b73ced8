"""Each area's reserve requirement, and the part that must be on its own units."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd
import xarray as xr
from linopy import LinearExpression, Model


@dataclass(frozen=True)
class Requirement:
    """What the areas need in one direction. Every expression is snapshots x areas."""

    model: Model
    direction: str
    mw: xr.DataArray
    area: pd.Series
    """The area of each bus."""

    def total(self, parts: Iterable[tuple[LinearExpression, pd.Series]]) -> LinearExpression:
        """The sum by area of expressions over assets, each given with its assets' buses."""
        total = LinearExpression.from_constant(self.model, 0 * self.mw)
        for amount, bus in parts:
            groups = xr.DataArray(bus.map(self.area).to_numpy(object), {"name": bus.index})
            summed = amount.groupby(groups.rename("area")).sum().rename(area="name")
            total = total + summed.reindex(name=self.mw.indexes["name"]).fillna(0)
        return total


def allow_shortfall(need: Requirement) -> LinearExpression:
    """0 <= shortfall <= requirement

    PyPSA has no areas, so the variable stands at each area's first bus.
    """
    first = need.area.drop_duplicates()
    most = need.mw.sel(name=first.to_numpy()).assign_coords(name=first.index)
    shortfall = need.model.add_variables(0.0, most, name=f"Bus-shortfall_{need.direction}")
    return need.total([(shortfall.to_linexpr(), first.index.to_series())])


def meet_requirement(
    need: Requirement, own: LinearExpression, imported: LinearExpression, short: LinearExpression
) -> None:
    """own reserve + net import + shortfall = requirement"""
    name = f"area-requirement_{need.direction}"
    need.model.add_constraints(own + imported + short == need.mw, name=name)


def keep_local_share(
    need: Requirement, own: LinearExpression, short: LinearExpression, local_share: float
) -> None:
    """own reserve + shortfall >= local_share requirement"""
    name = f"area-local_{need.direction}"
    need.model.add_constraints(own + short >= local_share * need.mw, name=name)

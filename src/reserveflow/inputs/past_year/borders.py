"""The corridors of a past year, and their limits."""

import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.errors import InputError
from reserveflow.inputs.past_year.record import Record, read_corridors
from reserveflow.system.tables import WAYS

FROM_FLOWS = "limits from flows"
"""Their row in provenance.csv."""


def weekly_limits(flow: pd.Series, quantile: float) -> dict[str, pd.Series]:
    """Each way, the quantile of a week's flow in the hours in which it went that way."""
    week, limits = flow.index.to_period("W"), {}
    for way, sign in zip(WAYS, (1, -1), strict=True):
        along = (sign * flow).where(sign * flow > 0)
        limits[way] = along.groupby(week).transform("quantile", quantile).fillna(0.0).round()
    return limits


def limits_provenance(record: Record, calibration: Calibration) -> list[tuple[str, str, str, str]]:
    columns = {f"{c} {way}" for c in read_corridors().index if c in record.flows for way in WAYS}
    derived = columns - {*record.ntc, *_fitted(calibration)}
    note = f"{len(derived)} limits, by week, so flows are only partly a test"
    return [(FROM_FLOWS, "derived", "flows.csv", note)] if derived else []


def _fitted(calibration: Calibration) -> dict[str, float]:
    limits = {"DE-NL forward": calibration.ntc_de_nl, "DK1-DE forward": calibration.ntc_dk1_de}
    return {name: limit for name, limit in limits.items() if limit is not None}


def corridor_tables(record: Record, calibration: Calibration) -> dict[str, pd.DataFrame]:
    """A limit is the recorded NTC, or else the calibrated one, or else follows from the flows.

    The corridors out of the hydro zones are congested in most hours, and have their own quantile.
    """
    table = read_corridors()
    table = table[table[["from_zone", "to_zone"]].isin(list(record.zones.index)).all(axis=1)]
    lakes = table[["from_zone", "to_zone"]].isin(list(record.levels.columns))
    exports = lakes["from_zone"] != lakes["to_zone"]
    quantile = exports.map({True: calibration.export_quantile, False: calibration.flow_quantile})
    limits = {
        f"{name} {way}": limit
        for name in table.index.intersection(record.flows.columns)
        for way, limit in weekly_limits(record.flows[name], quantile[name]).items()
    }
    ntc = pd.DataFrame(limits | _fitted(calibration) | dict(record.ntc), record.hours)
    highest = pd.DataFrame({way: ntc.max().reindex(table.index + f" {way}").array for way in WAYS})
    known = highest.set_axis(table.index).dropna(how="all")
    if len(lacking := known.isna().stack().loc[lambda gap: gap]):
        corridor, way = lacking.index[0]
        raise InputError(
            f"The observed tables have no limit for {corridor} {way}. Add that column to ntc.csv, "
            f"or {corridor} to flows.csv."
        )
    table = table.loc[known.index].assign(**known.add_prefix("ntc_"))
    varies = [f"{name} {way}" for name in table.index for way in WAYS]
    return {"corridors": table, "ntc": ntc[varies].loc[:, lambda limit: limit.nunique() > 1]}

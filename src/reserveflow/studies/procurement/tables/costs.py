"""What each case costs, and what it saves against the reference case."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from reserveflow.config.common import Carriers
from reserveflow.studies.procurement.tables.case import Solved
from reserveflow.system.period import DAY

_PARTS = ["load_shedding", "unprovided_frr", "frr_procurement"]


def case_costs(solved: Solved) -> pd.DataFrame:
    """One row. `day_ahead` and `frr_procurement` need the other cases: see `split_costs`."""
    schedule = solved.schedule
    shedding, shortfall = solved.shedding_cost().sum(), solved.shortfall_cost().sum()
    extra = solved.total(schedule["extra_cost"]).sum()
    total = solved.running_cost().sum() + solved.trade_cost().sum() + shedding + shortfall + extra
    row = {
        "total": total,
        "load_shedding": shedding,
        "unprovided_frr": shortfall,
        "lower_bound": total - schedule.windows["gap"].sum(),
        "commitment": schedule.settings["commitment"],
        "hours": schedule.hours,
        "windows_cut_short": int(schedule.windows["timed_out"].sum()),
        "extra_cost": extra,
        "markup": solved.total(schedule["output"]) @ solved.system.units["markup"].clip(lower=0.0),
        "offer_cost": solved.offer_cost().sum(),
        "reserves": schedule.settings["market"]["reserves"],
        "flow_based": schedule.settings["market"]["flow_based"],
    }
    return pd.DataFrame([row])


def split_costs(costs: pd.DataFrame) -> pd.DataFrame:
    """`day_ahead` is the total, less shedding, of the first case without reserves on the same grid.

    `frr_procurement` is what is left of a case's total. Without such a case, both are empty.
    """
    plain = costs[~costs["reserves"]].drop_duplicates("flow_based").set_index("flow_based")
    energy = costs["total"] - costs["load_shedding"]
    day_ahead = costs["flow_based"].map(plain["total"] - plain["load_shedding"])
    day_ahead = day_ahead.where(costs["reserves"], energy)
    costs = costs.assign(
        day_ahead=day_ahead, frr_procurement=energy - day_ahead - costs["unprovided_frr"]
    )
    return costs[
        [
            "case",
            "total",
            "day_ahead",
            *_PARTS,
            "lower_bound",
            "commitment",
            "hours",
            "windows_cut_short",
            "extra_cost",
            "markup",
            "offer_cost",
        ]
    ]


def savings(costs: pd.DataFrame, reference: str | None, cases: list[str]) -> pd.DataFrame:
    """How much less than `reference` each of `cases` costs, and the range that the bounds allow."""
    by_case = costs.set_index("case")
    own = by_case.loc[[case for case in cases if reference and case != reference]]
    base = by_case.loc[reference] if reference else by_case.iloc[0]
    saving = base["total"] - own["total"]
    return pd.DataFrame(
        {
            "reference": reference,
            "saving": saving,
            "saving_low": base["lower_bound"] - own["total"],
            "saving_high": base["total"] - own["lower_bound"],
            "share_of_total": saving / (base["total"] or np.nan),
            **{part: base[part] - own[part] for part in _PARTS},
            "saving_without_offers": saving - (base["offer_cost"] - own["offer_cost"]),
        }
    ).reset_index()


def daily_costs(solved: Solved, carriers: Carriers) -> pd.DataFrame:
    """Each window's cost and gap, and its mean load less available wind and solar."""
    system, schedule = solved.system, solved.schedule
    weather = system.units["carrier"].isin([*carriers.wind, *carriers.solar])
    renewable = system.available(schedule.times) @ (system.capacity * weather)
    net_load = solved.daily((solved.load.sum(axis="columns") - renewable).to_frame()).mean()
    days = schedule.windows.rename(columns={"timed_out": "cut_short"})
    return days[["time", "cost", "gap", "cut_short"]].assign(net_load=net_load.to_numpy().ravel())


class Stock(NamedTuple):
    """Windows x storage, at each window's end."""

    stored: pd.DataFrame
    value: pd.DataFrame
    """EUR/MWh. It is zero where no window follows, since a case's total credits nothing there."""


def stock(solved: Solved) -> Stock:
    """Stored energy is worth the zone's mean price in the two days around that moment."""
    schedule, system = solved.schedule, solved.system
    price = schedule["price"][system.storage["zone"]].set_axis(system.storage.index, axis="columns")
    around = price.rolling(2 * DAY * system.per_hour, center=True, min_periods=1).mean()
    stored, value = (solved.daily(series).last() for series in (schedule["stored"], around))
    follows = stored.index.to_series().diff(-1) == -pd.Timedelta(hours=DAY)
    return Stock(stored, value.mul(follows, axis="index"))


def with_daily_saving(
    daily: pd.DataFrame, reference: str | None, stocks: Mapping[str, Stock]
) -> pd.DataFrame:
    """saving = the reference's cost - cost + the day's rise in (stored - the reference's) x value

    A case that fills its storage pays for that today and gains tomorrow. The credit moves the
    gain to the day that paid for it, and sums to nothing over the period.
    """
    if reference is None:
        return daily.assign(saving=np.nan, storage_credit=np.nan)
    base, theirs = daily[daily["case"] == reference].set_index("time")["cost"], stocks[reference]
    ahead = [((stocks[c].stored - theirs.stored) * theirs.value).sum(axis=1) for c in stocks]
    credit = np.concatenate([np.diff(worth, prepend=0.0) for worth in ahead])
    saving = base.reindex(daily["time"]).to_numpy() - daily["cost"] + credit
    return daily.assign(saving=saving, storage_credit=credit)

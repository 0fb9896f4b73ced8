"""Where reserve is held, and where it is short."""

import pandas as pd

from reserveflow.market.results.price_setters import NOISE, PARTS
from reserveflow.studies.procurement.tables.case import Solved, joined, stacked
from reserveflow.system.period import DAY
from reserveflow.system.tables import WAYS, sum_by

_SERVICE = ["product", "direction"]


def by_area(solved: Solved) -> pd.DataFrame:
    """Means over the period, in MW and EUR/MW/h."""
    schedule, parts = solved.schedule, []
    for key, names in solved.services():
        short = schedule[f"shortfall_{key}"]
        table = solved.areas.assign(
            **names,
            requirement=schedule[f"requirement_{key}"].mean(),
            procured=solved.own_reserve(key).mean(),
            shortfall=short.mean(),
            hours_short=solved.total(short > NOISE),
            mean_price=schedule[f"price_{key}"].mean(),
            median_price=schedule[f"price_{key}"].median(),
            **{f"{name}_part": part.mean() for name, part in solved.price_parts(key).items()},
        )
        parts.append(table.reset_index())
    values = ["requirement", "procured", "shortfall", "hours_short", "mean_price", "median_price"]
    values += [f"{name}_part" for name in PARTS]
    return joined(parts, ["area", "country", "region", *_SERVICE, *values])


def unprovided(areas: pd.DataFrame) -> pd.DataFrame:
    """Shortfall as a share of the requirement, and as the thesis appears to have computed it."""
    by_country = areas.groupby(["country", *_SERVICE], sort=False)[
        ["shortfall", "requirement"]
    ].sum()
    share = by_country["shortfall"] / by_country["requirement"].where(by_country["requirement"] > 0)
    return pd.DataFrame({"share": share, "share_times_24": share * DAY}).reset_index()


def daily_by_region(solved: Solved) -> pd.DataFrame:
    region, parts = solved.areas["region"], []
    for key, names in solved.services():
        hourly = {
            "requirement": solved.schedule[f"requirement_{key}"],
            "procured": solved.own_reserve(key),
        }
        daily = {
            n: solved.daily(sum_by(t, region, pd.Index(region.unique()))).mean()
            for n, t in hourly.items()
        }
        parts.append(stacked("region", **daily).assign(**names))
    return joined(parts, ["time", "region", *_SERVICE, "requirement", "procured"])


def exchange(solved: Solved) -> pd.DataFrame:
    """Mean MW that one region holds for a neighbour: gross, net of the reverse, and shared."""
    corridors, region = solved.system.corridors, solved.system.zones["region"]
    ends = [corridors[end].map(region) for end in ("from_zone", "to_zone")]
    keys, parts = ["from_region", "to_region"], []
    for key, names in solved.services():
        for way, back, order in ((*WAYS, 1), (*WAYS[::-1], -1)):
            table = pd.DataFrame(dict(zip(keys, ends[::order], strict=True)))
            means = {
                "exported": solved.schedule[f"export_{key}_{way}"].mean(),
                "imported": solved.schedule[f"export_{key}_{back}"].mean(),
                "shared": solved.schedule[f"shared_{key}_{way}"].mean(),
            }
            table = table.assign(**means, **names).fillna(dict.fromkeys(means, 0.0))
            parts.append(
                table.assign(net=table["exported"] - table["imported"])[ends[0] != ends[1]]
            )
    table = joined(parts, [*keys, *_SERVICE, "exported", "net", "shared"])
    return table.groupby([*keys, *_SERVICE], sort=False).sum().reset_index()

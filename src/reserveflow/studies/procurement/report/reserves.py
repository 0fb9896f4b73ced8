"""Where reserve is held, what crosses borders, and the corridor capacity kept for it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, labelled, wide
from reserveflow.figures.words import DIRECTIONS
from reserveflow.studies.common.run import Run

MOST_CORRIDORS = 6
"""How many corridors the figures show; the tables hold all."""
_SERVICE = {"product": "Product", "direction": "Direction"}
_REQUIREMENT = {"Requirement": style.line(style.INK, "--")}


def _scope(run: Run) -> str:
    products = run.of_focus("reserves")["product"].nunique()
    return f"Case {run.focus}" + (", all products together" if products > 1 else "")


def _daily(run: Run, direction: str, figure_number: str) -> Iterator[Chart]:
    days = run.of_focus("daily_reserves")
    days = days[days["direction"] == direction]
    if days.empty:
        return
    procured, required = (wide(days, "time", "region", v) for v in ("procured", "requirement"))
    colour = style.colours("region", run.system.zones["region"] if run.system else procured)
    figure, axes = style.panels(len(procured.columns), height=1.9)
    for ax, region in zip(axes, procured, strict=True):
        style.steps(ax, procured[region], colour[region], fill=True, alpha=0.75)
        style.steps(ax, required[region], style.INK, linestyle="--")
        style.time_axis(ax, procured.index)
        ax.set(title=style.short(region, 45), ylabel="MW, daily mean", ylim=(0, None))
    style.legend(figure, _REQUIREMENT)
    title = f"{DIRECTIONS[direction]} reserve held in each region"
    note = "A region exports where its colour rises above the requirement. Scales differ."
    scope = f"{_scope(run)}; {DIRECTIONS[direction].lower()} reserve held"
    yield Chart(
        f"reserve_{direction}",
        title,
        figure,
        "daily_reserves",
        note,
        scope,
        like=f"the thesis's Figure {figure_number}",
    )


def _by_country(run: Run) -> Chart:
    reserves, colour = run["reserves"], style.colours("case", run.cases)
    directions = [d for d in DIRECTIONS if d in set(reserves["direction"])]
    figure, axes = style.panels(len(directions), sharey=True)
    for ax, direction in zip(axes, directions, strict=True):
        rows = reserves[reserves["direction"] == direction]
        style.bars(ax, wide(rows, "country", "case", "procured"), colour, room=50)
        required = wide(rows, "country", "case", "requirement").max(axis="columns")
        x = np.arange(len(required))
        ax.hlines(required, x - 0.45, x + 0.45, color=style.INK, linestyle="--", linewidth=1.2)
        ax.set_title(DIRECTIONS[direction])
    axes[0].set_ylabel("Reserve held (mean MW)")
    style.legend(figure, {case: colour[case] for case in reserves["case"]} | _REQUIREMENT)
    title = "Reserve held in each country"
    return Chart(
        "reserve_by_country",
        title,
        figure,
        "reserves",
        "All products together.",
        like="the thesis's Figure 4.4",
    )


def _exchange(run: Run) -> Iterator[Block]:
    rows = run["reserve_exchange"]
    rows = rows[rows["case"].isin(rows.loc[rows["exported"] > 0, "case"])]
    if rows.empty:
        yield Text("No case exchanges reserve between regions.")
        return
    table = wide(rows, ["case", "from_region", *_SERVICE], "to_region", "net")
    table = table[table.any(axis="columns")]
    table = pd.concat([table, table.sum(axis="columns").rename("Total")], axis="columns")
    table = labelled(table, "Case", "From", *_SERVICE.values())
    for key in (1, 0):
        order = pd.factorize(table.iloc[:, key])[0]
        table = table.iloc[np.argsort(order, kind="stable")]
    title = "Net reserve that a region holds for each neighbour, mean MW"
    yield Table(
        title,
        table,
        "reserve_exchange",
        "Negative values are imports.",
        decimals=0,
        like="the thesis's Table 4.3",
    )


def _unprovided(run: Run) -> Table:
    table = 100 * wide(run["unprovided_frr"], ["case", *_SERVICE], "country", "share")
    title = "Reserve not provided, % of the requirement"
    note = "The thesis's shares appear 24 times too high; the file also has ours on that basis."
    table = labelled(table, "Case", *_SERVICE.values())
    return Table(title, table, "unprovided_frr", note, decimals=3, like="the thesis's Table 4.4")


def _reservations(run: Run) -> Iterator[Block]:
    duration, daily = run.of_focus("reservation_duration"), run.of_focus("daily_reservation")
    mean = daily.groupby("corridor", sort=False)["reserved_share"].mean()
    names = mean[mean > 0].sort_values(ascending=False, kind="stable").index[:MOST_CORRIDORS]
    if names.empty:
        yield Text(f"Case {run.focus} keeps no capacity for reserve between regions.")
        return
    colour = style.colours("corridor", names)
    note = (
        f"The {len(names)} of {len(mean)} corridors between regions with the largest share "
        "reserved, in the direction where it is larger."
    )
    figure, (ax,) = style.panels()
    for name in names:
        curve = 100 * duration[duration["corridor"] == name][["share_of_hours", "reserved_share"]]
        ax.plot(*curve.to_numpy().T, color=colour[name])
    ax.set(xlabel="Share of hours (%)", ylabel="Capacity reserved (% of NTC)", xlim=(0, 100))
    style.legend(figure, {name: style.line(colour[name]) for name in names})
    title, scope = "Corridor capacity kept for reserve", f"Case {run.focus}"
    yield Chart(
        "reservation_duration",
        title,
        figure,
        "reservation_duration",
        note,
        scope,
        like="the thesis's Figure 4.5",
    )

    shares = 100 * wide(daily, "time", "corridor", "reserved_share")
    has_trend = len(shares) >= 28 and shares.index.diff().max() == pd.Timedelta(days=1)
    figure, axes = style.panels(len(names), columns=3, height=1.9, sharey=True)
    for ax, name in zip(axes, names, strict=True):
        style.steps(ax, shares[name], colour[name], fill=True, alpha=0.75)
        if has_trend:
            x = np.arange(len(shares)) + 0.5
            trend = np.polynomial.Polynomial.fit(x, shares[name].fillna(0), 3)
            ax.plot(x, trend(x), color=style.INK)
        style.time_axis(ax, shares.index, most=4)
        ax.set_title(style.short(name))
    axes[0].set_ylim(bottom=0)
    for ax in axes[::3]:
        ax.set_ylabel("% of NTC, daily mean")
    if has_trend:
        style.legend(figure, {"Cubic trend": style.line(style.INK)})
    title = "Corridor capacity kept for reserve, day by day"
    yield Chart(
        "reservation_daily",
        title,
        figure,
        "daily_reservation",
        scope=scope,
        like="the thesis's Figure 4.6",
    )


def blocks(run: Run) -> Iterator[Block]:
    if run.of_focus("reserves").empty:
        yield Text("No case of this run holds reserve.")
        return
    yield from _daily(run, "up", "4.2")
    yield from _daily(run, "down", "4.3")
    yield _by_country(run)
    yield from _exchange(run)
    yield _unprovided(run)
    yield from _reservations(run)

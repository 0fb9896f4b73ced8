"""The back-test's section on reserve: prices, duration curves and volumes by zone."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, pick
from reserveflow.figures.words import count, number, percent
from reserveflow.studies.backtest.reserves import SCORED, score
from reserveflow.studies.common.run import Run

COLOURS = {"Observed": style.INK, "Model": style.RED}
SIDES = {"observed": "Observed", "model": "Model"}
_UNIT = "EUR/MW/h"
_HIGHEST_HOURS = 0.01
"""The share of the hours that the duration curves leave out, since spikes would hide the rest."""


def _rows(run: Run, quantity: str) -> pd.DataFrame:
    return run["backtest"][run["backtest"]["quantity"] == quantity].set_index("name")


def headline(run: Run) -> list[str]:
    found = score(run["backtest"])
    text = (
        f"Mean reserve prices are off by a factor of {number(found.factor, 2)} over "
        f"{count(found.markets, 'market')}, and their weekly means correlate by "
        f"{number(found.correlation, 2)}."
    )
    return [text] * bool(found.markets)


def _label(name: str) -> str:
    return name.replace("afrr", "aFRR").replace("mfrr", "mFRR")


def _panels(rows: pd.DataFrame, names: list[str], x: str) -> object:
    figure, axes = style.panels(len(names), columns=4, height=1.45, sharex=True)
    for ax, name in zip(axes, names, strict=True):
        own = rows[rows["name"] == name]
        for column, label in SIDES.items():
            ax.plot(
                own[x],
                own[column],
                color=COLOURS[label],
                linewidth=0.9,
                marker="." * (len(own) < 9),
            )
        ax.set(title=_label(name), ylim=(0, None))
        ax.locator_params(nbins=4)
    figure.supylabel(_UNIT, size="medium")
    style.legend(figure, {label: style.line(colour) for label, colour in COLOURS.items()})
    return figure


def _price_charts(run: Run, names: list[str]) -> Iterator[Chart]:
    weeks = run["backtest_series"].query("quantity == 'reserve_price'")
    weeks = weeks.assign(week=(weeks["time"].dt.day_of_year + 6) // 7)
    weeks = weeks[weeks["time"].dt.year == run["backtest_prices"]["time"].iloc[0].year]
    note = "By week of the year, over the hours with an observed price above zero."
    figure = _panels(weeks, names, "week")
    yield Chart("backtest_reserve_prices", "Reserve prices", figure, "backtest_series", note)
    curves = run["backtest_reserve_duration"].query(f"share_of_hours >= {_HIGHEST_HOURS}")
    figure = _panels(curves.assign(percent=100 * curves["share_of_hours"]), names, "percent")
    note = f"By percent of the same hours, without the dearest {percent(_HIGHEST_HOURS)}."
    name = "backtest_reserve_duration"
    yield Chart(name, "Duration curves of the reserve prices", figure, name, note)


def _volumes(volumes: pd.DataFrame) -> Chart:
    place = volumes.index.str.split(" ", n=1, expand=True)
    groups = volumes[list(SIDES)].rename(columns=SIDES).set_axis(place).groupby(level=1, sort=False)
    figure, axes = style.panels(len(groups), height=1.9)
    for ax, (service, table) in zip(axes, groups, strict=True):
        style.bars(ax, table.droplevel(1), COLOURS, room=55)
        ax.set(title=_label(str(service)), ylabel="MW")
    style.legend(figure, COLOURS)
    note = "Mean MW on each zone's own providers, over the hours on record."
    return Chart("backtest_reserve_volumes", "Where reserve was bought", figure, "backtest", note)


def blocks(run: Run) -> Iterator[Block]:
    if not run.config["backtest"].get("reserve_markets"):
        return
    prices, volumes = _rows(run, "reserve_price"), _rows(run, "reserve_volume")
    if prices.empty:
        return
    seen = prices["observed"].notna()
    yield Text(
        "Each zone buys aFRR and mFRR in the volumes and under the rules of the year. A price is "
        "the marginal provider's offer, which is fitted, and the sales that it or a border loses, "
        "which are not. No observed reserve price is an input. "
        + (
            ""
            if seen.any()
            else "None is at hand for this year, so the table has the model's alone."
        )
    )
    if names := [name for name in SCORED if name in prices.index[seen]]:
        yield from _price_charts(run, names)
    table = prices.assign(share_at_penalty=100 * prices["share_at_penalty"])
    shown = pick(
        table.sort_values("observed", key=pd.Series.isna, kind="stable")
        .rename(_label)
        .reset_index(),
        name="Market",
        observed="Observed mean",
        model="Model's mean",
        offer_part="Of which offer",
        lost_sales_part="Lost sales",
        penalty_part="Penalty",
        weekly_correlation="Correlation by week",
        share_at_penalty="Hours at the penalty (%)",
    )
    note = "Over the hours with an observed price, or else those in which the zone buys."
    yield Table(
        f"Reserve prices in {_UNIT}", shown, "backtest", note, decimals=2, folded=seen.any()
    )
    if len(volumes := volumes.dropna(subset="observed")):
        yield _volumes(volumes)

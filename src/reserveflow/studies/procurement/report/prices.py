"""Energy prices, with and without the hours of scarcity."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, labelled, pick
from reserveflow.figures.words import amount, count, listed, number, percent, readable
from reserveflow.studies.common.run import Run

SCARCE = 0.9
"""Share of the shedding price from which a price counts as one of scarcity."""
LARGE = 0.25
ALL, USUAL, HOURS = "All hours", "Without scarcity hours", "Scarcity hours"


def _by_country(run: Run, case: str) -> pd.DataFrame:
    """Steps x countries, whose zones are weighted by their load over the period."""
    prices, found = run.prices(case), {}
    for country, zones in run.of_focus("zones").groupby("country", sort=False):
        weights = zones["load"].to_numpy() if zones["load"].sum() > 0 else None
        found[country] = np.average(prices[zones["zone"]], axis=1, weights=weights)
    return pd.DataFrame(found, prices.index)


def means(run: Run) -> pd.DataFrame:
    """By country. In a scarcity hour, some zone of the system is at or near the shedding price."""
    limit = SCARCE * run.config["penalties"]["load_shedding"]
    scarce, prices = run.prices(run.focus) >= limit, _by_country(run, run.focus)
    country = run.of_focus("zones").set_index("zone")["country"]
    step = run.config["period"]["minutes"] / 60
    return pd.DataFrame(
        {
            ALL: prices.mean(),
            USUAL: prices[~scarce.any(axis="columns")].mean(),
            "Median": prices.median(),
            HOURS: step * scarce.T.groupby(country, sort=False).any().sum(axis="columns"),
        }
    ).loc[prices.columns]


def _scarcity(run: Run, table: pd.DataFrame) -> Iterator[Text]:
    price = run.config["penalties"]["load_shedding"]
    if not table[HOURS].any():
        yield Text(f"No price comes near the shedding price of {price:,.0f} EUR/MWh.")
        return
    text = (
        f"In a scarcity hour, some zone is at or near the shedding price of {price:,.0f} EUR/MWh."
    )
    if (lift := table[ALL] - table[USUAL]).notna().any():
        row = table.loc[most := lift.idxmax()]
        text += (
            f" Such hours matter most in {most}, which has {count(round(row[HOURS]), 'hour')} at "
            f"that price. They lift its mean from {number(row[USUAL], 0)} to "
            f"{number(row[ALL], 0)} EUR/MWh."
        )
    yield Text(text)
    if "before_response" in set(run["shedding"]["stage"]):
        yield Text(
            "In the hours when load relief acts, this page and the tables give every case with "
            "reserve the prices of the solve before it, as if the relieved load set the price. The "
            "PyPSA networks keep each case's own prices, so their means are lower."
        )


def _flexible_load(run: Run) -> Iterator[Text]:
    """Where it is large, it sets the price, and can turn the usual order of the zones round."""
    zones = run.of_focus("zones")
    large = zones[zones["flexible_load"] > LARGE * zones["load"].clip(lower=1)]
    if len(large):
        places = listed(
            f"{row.zone} ({amount(row.flexible_load, 'MWh')})" for row in large.itertuples()
        )
        yield Text(
            f"Flexible load, such as electrolysers, adds over {percent(LARGE)} to the load in "
            f"{places}. It takes up the surplus and lifts the price towards its bids, there and in "
            "the zones around. So a zone with much cheap generation need not be the cheapest."
        )


def _means_chart(table: pd.DataFrame, scope: str) -> Chart:
    colour = {ALL: style.RED, USUAL: style.BLUE}
    figure, (ax,) = style.panels(height=2.4)
    style.bars(ax, table[list(colour)], colour)
    ax.set_ylabel("EUR/MWh")
    style.legend(figure, colour)
    return Chart("mean_prices", "Mean energy prices", figure, "energy_prices", scope=scope)


def _duration(run: Run) -> Chart:
    colour, shares = style.colours("case", run.cases), np.linspace(0, 1, 501)
    curves = {
        case: _by_country(run, case).quantile(1 - shares, interpolation="nearest")
        for case in run.cases
    }
    countries = curves[run.focus].columns
    figure, axes = style.panels(len(countries), columns=4, height=2.0, sharey=True)
    for ax, country in zip(axes, countries, strict=True):
        for case, table in curves.items():
            ax.plot(100 * shares, table[country], color=colour[case], linewidth=1.1)
        ax.set(title=style.short(country, 20), xlabel="Share of hours (%)", xticks=[0, 50, 100])
    for ax in axes[::4]:
        ax.set_ylabel("EUR/MWh")
    every, scope = np.array(list(curves.values())), ""
    if every.max() > 5 * max(every[:, shares >= 0.1].max(), 100):
        labels = axes[0].yaxis.get_major_formatter()
        axes[0].set_yscale("symlog", linthresh=100, linscale=1.5)
        ticks = [-100, 0, 50, *10 ** np.arange(2, np.log10(every.max()) + 0.1)]
        axes[0].set_yticks([tick for tick in ticks if tick >= min(every.min(), 0)])
        axes[0].yaxis.set_major_formatter(labels)
        axes[0].set_ylim(min(every.min(), 0) - 5, 1.5 * every.max())
        scope = "The axis is linear up to 100 EUR/MWh, and logarithmic above"
    style.legend(figure, {name: style.line(colour[name]) for name in run.cases})
    note = "Hours sorted by price. A country's zones are weighted by their load over the period."
    return Chart("prices", "Price duration curves", figure, "energy_prices", note, scope)


def blocks(run: Run) -> Iterator[Block]:
    table, scope = means(run), f"Case {readable(run.focus)}"
    yield from _scarcity(run, table)
    if table[HOURS].any():
        yield _means_chart(table, scope)
    title = f"Energy prices in EUR/MWh. {scope}"
    yield Table(title, labelled(table, "Country"), "energy_prices", decimals=1)
    yield from _flexible_load(run)
    yield _duration(run)
    zones = pick(
        run["zones"],
        case="Case",
        zone="Zone",
        mean_price="Mean (EUR/MWh)",
        median_price="Median (EUR/MWh)",
        hours_with_shedding="Hours with shedding",
    )
    yield Table("Energy prices in each zone", zones, "zones", decimals=1, folded=True)

"""Capacity, generation, prices and reservoir levels."""

from collections.abc import Iterator

import numpy as np

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, labelled, pick, wide
from reserveflow.figures.words import number, scale
from reserveflow.studies.common.run import Run


def _by_carrier(run: Run, column: str, base_unit: str, title: str, scope: str) -> Chart:
    table = wide(run.of_focus("generation"), "country", "carrier", column)
    colour = style.colours("carrier", run["generation"]["carrier"])
    known = [name for name in style.CARRIERS if name in table]
    table = table[[*known, *table.columns.difference(known)]]
    divisor, unit = scale(table.sum(axis="columns"), base_unit, least=10)
    figure, (ax,) = style.panels()
    style.stacked(ax, table / divisor, colour)
    ax.set_ylabel(f"{column.capitalize()} ({unit})")
    style.legend(figure, {name: colour[name] for name in table})
    return Chart(column, title, figure, "generation", scope=scope)


def _prices(run: Run) -> Chart:
    zones, colour = run.of_focus("zones"), style.colours("case", run.cases)
    prices = run["energy_prices"]
    hourly, case = prices.iloc[:, 2:].set_axis(zones["zone"], axis="columns"), prices.iloc[:, 0]
    countries = zones.groupby("country", sort=False)
    figure, axes = style.panels(len(countries), columns=4, height=2.0, sharey=True)
    shares, curves = np.linspace(0, 1, 501), []
    for ax, (country, own) in zip(axes, countries, strict=True):
        weights = own["load"].to_numpy() if own["load"].sum() > 0 else None
        mean = np.average(hourly[own["zone"]], axis=1, weights=weights)
        for name in run.cases:
            curves.append(np.quantile(mean[case == name], 1 - shares, method="inverted_cdf"))
            ax.plot(100 * shares, curves[-1], color=colour[name], linewidth=1.1)
        ax.set(title=style.short(country, 20), xlabel="Share of hours (%)", xticks=[0, 50, 100])
    for ax in axes[::4]:
        ax.set_ylabel("EUR/MWh")
    highest, usual = np.max(curves), 1.5 * np.max(np.array(curves)[:, shares >= 0.1])
    scope = ""
    if highest > usual > 0:
        axes[0].set_ylim(min(0, np.min(curves)) - 0.03 * usual, usual)
        scope = f"The axis is cut; prices reach {number(highest, 0)} EUR/MWh"
    style.legend(figure, {name: style.line(colour[name]) for name in run.cases})
    note = "Hours sorted by price. A country's zones are weighted by their load over the period."
    return Chart("prices", "Energy prices", figure, "energy_prices", note, scope)


def _reservoirs(run: Run) -> Chart:
    countries = run["reservoirs"].groupby("country", sort=False)
    colour = style.colours("case", run.cases)
    figure, axes = style.panels(len(countries), height=1.9)
    for ax, (country, rows) in zip(axes, countries, strict=True):
        divisor, unit = scale(rows["capacity"], "MWh")
        levels = wide(rows, "time", "case", "level") / divisor
        for case in levels:
            style.steps(ax, levels[case], colour[case])
        guide = wide(rows, "time", "case", "guide_level").iloc[:, 0] / divisor
        style.steps(ax, guide, style.INK, linestyle=":")
        style.time_axis(ax, levels.index)
        top = rows["capacity"].max() / divisor
        ax.set(title=style.short(country), ylabel=f"Stored ({unit})", ylim=(0, 1.02 * top or 1))
    lines = {case: style.line(colour[case]) for case in run.cases}
    style.legend(figure, lines | {"Guide curve": style.line(style.INK, ":")})
    note = "At each day's end. An axis ends at the capacity; cases that agree hide each other."
    return Chart("reservoirs", "Reservoir levels", figure, "reservoirs", note)


def blocks(run: Run) -> Iterator[Block]:
    yield _by_carrier(run, "capacity", "MW", "Installed capacity (thesis Figure 3.2)", "")
    yield _by_carrier(run, "generation", "MWh", "Generation", f"Case {run.focus}, {run.period}")
    if run["emissions"]["co2"].notna().any():
        table = wide(run["emissions"], "case", "country", "co2") / 1e6
        table = labelled(table.assign(All=table.sum(axis="columns")), "Case")
        yield Table(f"CO2 in million tonnes {run.period}", table, "emissions", decimals=2)
    yield _prices(run)
    zones = pick(
        run["zones"],
        case="Case",
        zone="Zone",
        mean_price="Mean (EUR/MWh)",
        median_price="Median (EUR/MWh)",
        hours_with_shedding="Hours with shedding",
    )
    note = "Hours at the shedding price lift a mean far above the median."
    yield Table("Energy prices in each zone", zones, "zones", note, decimals=1, folded=True)
    if len(run["reservoirs"]):
        yield _reservoirs(run)

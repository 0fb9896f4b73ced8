"""Capacity, generation, CO2, trade, curtailment and reservoir levels."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, labelled, wide
from reserveflow.figures.words import amount, percent, scale
from reserveflow.studies.common.run import Run

_MUCH_BURNT = 0.01


def _by_carrier(
    run: Run, column: str, base_unit: str, title: str, scope: str, like: str = ""
) -> Chart:
    table = wide(run.of_focus("generation"), "country", "carrier", column)
    colour = style.colours("carrier", run["generation"]["carrier"])
    known = [name for name in style.CARRIERS if name in table]
    table = table[[*known, *table.columns.difference(known)]]
    divisor, unit = scale(table.sum(axis="columns"), base_unit, least=10)
    figure, (ax,) = style.panels()
    style.stacked(ax, table / divisor, colour)
    ax.set_ylabel(f"{column.capitalize()} ({unit})")
    style.legend(figure, {name: colour[name] for name in table})
    return Chart(column, title, figure, "generation", scope=scope, like=like)


def _by_case(values: pd.DataFrame, column: str, divisor: float) -> pd.DataFrame:
    table = wide(values, "case", "country", column) / divisor
    return labelled(pd.concat([table, table.sum(axis=1).rename("All")], axis="columns"), "Case")


def _balances(run: Run) -> Iterator[Block]:
    if run["emissions"]["co2"].notna().any():
        large = run["emissions"]["co2"].max() >= 1e6
        table = _by_case(run["emissions"], "co2", 1e6 if large else 1e3)
        title = f"CO2 in {'million' if large else 'thousand'} tonnes {run.period}"
        yield Table(title, table, "emissions", decimals=2)
    else:
        yield Text("CO2 is not known, since no unit has a value in the column co2.")
    divisor, unit = scale(wide(run["zones"], "case", "country", "net_export"), "MWh")
    note = "Negative values are imports. The sum is the export to neighbours outside the system."
    table = _by_case(run["zones"], "net_export", divisor)
    yield Table(f"Net export in {unit} {run.period}", table, "zones", note, decimals=2)
    carriers = run.config["carriers"]
    rows = run["generation"]
    if len(rows := rows[rows["carrier"].isin([*carriers["wind"], *carriers["solar"]])]):
        rows = rows.assign(lost=(rows["available"] - rows["generation"]).clip(lower=0))
        divisor, unit = scale(wide(rows, "case", "country", "lost"), "MWh")
        title = f"Wind and solar curtailed, in {unit} {run.period}"
        note = "At a price of zero, it is arbitrary which country curtails and which imports."
        yield Table(title, _by_case(rows, "lost", divisor), "generation", note, decimals=2)


def _storage(run: Run) -> Iterator[Text]:
    rows = run.of_focus("storage")
    if (burnt := rows["burnt"].sum()) >= 1:
        share = burnt / rows["charged"].sum()
        yield Text(
            f"In case {run.focus}, storage burns {amount(burnt, 'MWh')} by charging and "
            f"discharging within one step, which is {percent(share)} of what it takes in. That "
            "pays where power has a negative value, and real plant may not switch so fast.",
            "caution" if share > _MUCH_BURNT else "plain",
        )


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
    yield _by_carrier(
        run, "capacity", "MW", "Installed capacity", "", like="the thesis's Figure 3.2"
    )
    yield _by_carrier(run, "generation", "MWh", "Generation", f"Case {run.focus}, {run.period}")
    yield from _balances(run)
    yield from _storage(run)
    if len(run["reservoirs"]):
        yield _reservoirs(run)

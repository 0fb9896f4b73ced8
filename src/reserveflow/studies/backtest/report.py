"""The back-test's part of the report: the model beside what was observed."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.config.backtest import CALIBRATED_YEARS
from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, pick
from reserveflow.figures.words import count, number
from reserveflow.inputs.past_year.borders import FROM_FLOWS
from reserveflow.studies.backtest import reserve_report
from reserveflow.studies.backtest.reserve_report import COLOURS, SIDES
from reserveflow.studies.backtest.tables import COLUMNS
from reserveflow.studies.common.chapter import Chapter
from reserveflow.studies.common.run import Run

_SHOWN = ("NO2", "NO4", "SE3", "FI", "DK1", "DE", "NL", "GB")


def _rows(run: Run, quantity: str) -> pd.DataFrame:
    return run["backtest"][run["backtest"]["quantity"] == quantity]


def headline(run: Run) -> list[str]:
    prices, backtest = _rows(run, "price").set_index("name"), run.config["backtest"]
    year = backtest["year"] or run["backtest_prices"]["time"].iloc[0].year
    if prices.empty:
        return [
            f"This run reproduces {year}. Its observed prices are not at hand, so generation, "
            "flows and reservoirs alone are compared.",
            *reserve_report.headline(run),
        ]
    text = (
        f"In {year}, the modelled hourly price is off by {number(prices['mae'].mean(), 1)} EUR/MWh "
        f"on average over {count(len(prices), 'zone')}"
    )
    if "DE" in prices.index:
        error, correlation = prices.loc["DE", ["mae", "correlation"]]
        text += f", and by {number(error, 1)} in Germany (correlation {number(correlation, 2)})"
    fitted = ["The shipped back-tests were calibrated on this year."] * (year in CALIBRATED_YEARS)
    return [f"{text}.", *reserve_report.headline(run), *fitted]


def _over_time(run: Run, quantity: str, names: list[str], unit: str, title: str) -> Chart:
    table = run["backtest_series"]
    figure, axes = style.panels(len(names), height=1.8)
    for ax, name in zip(axes, names, strict=True):
        rows = table[(table["quantity"] == quantity) & (table["name"] == name)]
        for column, label in SIDES.items():
            style.steps(ax, rows[column], COLOURS[label], linewidth=0.9)
        style.time_axis(
            ax, pd.DatetimeIndex(rows["time"]), step="1D" if quantity == "price" else "10D"
        )
        ax.set(title=name, ylabel=unit)
    style.legend(figure, {label: style.line(colour) for label, colour in COLOURS.items()})
    return Chart(f"backtest_{quantity}", title, figure, "backtest_series")


def _totals(run: Run, quantity: str, title: str, note: str) -> Chart:
    table = _rows(run, quantity).set_index("name")[list(SIDES)].rename(columns=SIDES)
    figure, (ax,) = style.panels()
    style.bars(ax, table, COLOURS)
    ax.set_ylabel("TWh")
    style.legend(figure, COLOURS)
    return Chart(f"backtest_{quantity}", title, figure, "backtest", note)


def blocks(run: Run) -> Iterator[Block]:
    yield Text(
        "The market model ran on the year's measured load, wind, solar and nuclear output, fuel "
        "prices and trade with outside neighbours. No observed electricity price is an input, and "
        "the water values know no future fuel price, and of future inflow only what snow tells."
    )
    zones = [zone for zone in _SHOWN if zone in run["backtest_prices"]]
    yield _over_time(run, "price", zones, "EUR/MWh", "Day-ahead prices, daily means")
    if len(prices := _rows(run, "price")):
        table = pick(
            prices.reindex(columns=COLUMNS),
            name="Zone",
            observed="Observed mean",
            model="Model's mean",
            mae="Mean absolute error",
            mae_of_mean="Error of guessing the mean",
            correlation="Correlation",
            observed_std="Observed standard deviation",
            model_std="Model's standard deviation",
            observed_negative_hours="Observed hours below zero",
            model_negative_hours="Model's hours below zero",
        )
        yield Table("Hourly prices in EUR/MWh", table, "backtest", decimals=2)
    note = (
        "Gas includes heat-led plant and oil; Germany's is what the other types leave of its load "
        "and export. Wind, solar, nuclear and biofuel are inputs, and are not shown."
    )
    yield _totals(run, "generation", "Generation by fuel", note)
    note = "Positive from the first zone to the second."
    if run.system and (run.system.provenance["input"] == FROM_FLOWS).any():
        note += (
            " Most limits follow from each week's measured flows, so this is only partly a test."
        )
    yield _totals(run, "flow", "Net flows", note)
    if len(lakes := _rows(run, "reservoir")):
        yield _over_time(run, "reservoir", list(lakes["name"]), "TWh", "Reservoir levels, by week")
        yield Text(
            "Inflow is derived from the observed hydro output and reservoir levels, so those two "
            "are only partly an independent test."
        )


CHAPTER = Chapter(
    headline=headline,
    leads=True,
    sections={
        "How well does the model reproduce the year?": blocks,
        "How well does it reproduce the reserve markets?": reserve_report.blocks,
    },
    paper=lambda run: "The dispatch model of BTU Cottbus-Senftenberg",
    caveat=lambda run: "Its figures are computed from its published hourly output for Germany.",
    open_rows=2,
)

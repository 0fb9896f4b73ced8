"""The report of a sweep: the mean and spread of the saving, who gains, and what matters most."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from reserveflow.figures import style, words
from reserveflow.figures.blocks import Block, Chart, Listing, Table, Text, labelled, pick
from reserveflow.figures.words import count, listed, period, scale
from reserveflow.report.page import warnings, write_page
from reserveflow.report.sweep import footer, sweep_figure
from reserveflow.studies.common.run import Run
from reserveflow.studies.procurement.report.evidence import NOTHING, resolution
from reserveflow.studies.procurement.tables.sweep import lengths


def _period(run: Run, hours: int) -> str:
    return period(hours, sample=bool(run.config["period"]["sample_weeks"]))


def _to_the_noise(run: Run, hours: int) -> Callable[[float], str]:
    return partial(words.amount, to=resolution(run.config, hours))


def headline(run: Run) -> list[str]:
    """A sentence on each case's saving, and on the assumption that moves it most."""
    sentences = []
    for row in run["sweep_summary"].itertuples():
        amount = _to_the_noise(run, row.hours)
        saves = f"case {row.case} saves {amount(row.mean)} {_period(run, row.hours)}"
        if row.highest - row.lowest < NOTHING:
            sentences.append(f"In {count(row.scenarios, 'scenario')}, {saves}.")
        else:
            sentences.append(
                f"Over {count(row.scenarios, 'scenario')}, {saves} on average, from "
                f"{amount(row.lowest)} ({row.lowest_in}) to {amount(row.highest)} "
                f"({row.highest_in})."
            )
        if abs(row.mean - (bare := row.mean_without_offers)) >= NOTHING:
            sentences.append(f"Without the providers' offers, that mean is {amount(bare)}.")
    for case, rows in run["sweep_effects"].groupby("case", sort=False):
        most, amount = rows.iloc[0], _to_the_noise(run, run["sweep"]["hours"].iloc[0])
        if len(rows) > 1 and most["swing"] >= NOTHING:
            sentences.append(
                f"The saving of case {case} depends most on {most['assumption']}, which moves it "
                f"by {amount(most['swing'])}."
            )
    return sentences or [
        "No saving is measured: that takes a reference_case and another case with reserves."
    ]


def _in_unit(run: Run, table: pd.DataFrame, *columns: str) -> tuple[pd.DataFrame, str, int]:
    """The table with `columns` in a unit that suits them, that unit, and the decimals to show."""
    divisor, unit = scale(table[list(columns)], "EUR", least=10)
    return table.assign(**(table[list(columns)] / divisor)), unit, _decimals(run, divisor)


def _decimals(run: Run, divisor: float) -> int:
    return words.decimals(resolution(run.config, run["sweep"]["hours"].iloc[0]), divisor)


def _answer(run: Run) -> Iterator[Block]:
    yield Text(" ".join(headline(run)), "lead")
    if len(run["sweep_summary"]):
        table, unit, digits = _in_unit(
            run, run["sweep_summary"], "mean", "std", "lowest", "highest"
        )
        shown = pick(
            table,
            **{"case": "Case", "hours": "Hours", "scenarios": "Scenarios", "mean": "Mean"},
            **{"std": "Standard deviation", "lowest": "Lowest", "highest": "Highest"},
        )
        note = "Each scenario counts the same. The mean is an expected value only if they are "
        note += "equally likely, as weather years are and varied assumptions are not."
        yield Table(f"The saving, in {unit}", shown, "sweep_summary", note, decimals=digits)


def _scenarios(run: Run) -> Iterator[Block]:
    sweep = run["sweep"]
    scope = footer(sweep, synthetic=False).rstrip(".")
    yield Chart("scenarios", "Saving and total cost", sweep_figure(sweep), "sweep", scope=scope)
    money = {"total": "Total cost", "load_shedding": "Shedding", "unprovided_frr": "FRR penalty"}
    money["saving"] = "Saving"
    divisor, unit = scale(sweep["saving"].fillna(sweep["total"] / 1e3), "EUR")
    table = sweep.assign(**{column: sweep[column] / divisor for column in money})
    shown = pick(table, scenario="Scenario", case="Case", **money)
    note = "Each scenario's own tables are in its folder under sweep/."
    yield Table(
        f"Every scenario, in {unit}", shown, "sweep", note, _decimals(run, divisor), folded=True
    )
    penalties = sweep[["load_shedding", "unprovided_frr"]].sum(axis="columns")
    compared = sweep["saving"].notna() | sweep["case"].isin(sweep["reference"].dropna())
    by_scenario = penalties.where(compared).groupby(sweep["scenario"], sort=False)
    spread = by_scenario.max() - by_scenario.min()
    largest = sweep["saving"].abs().groupby(sweep["scenario"], sort=False).max()
    if len(driven := spread.index[spread > np.maximum(largest / 4, NOTHING)]):
        yield Text(
            f"In {listed(driven)}, over a quarter of the saving is penalties for shed load or "
            "missing reserve. It then depends on the price that is set for those.",
            "caution",
        )


def _gains(run: Run) -> Iterator[Block]:
    if lengths(run["sweep"]).nunique() > 1:
        yield Text("The scenarios cover different periods, so their gains are not averaged.")
        return
    for number, (case, rows) in enumerate(run["sweep_gains"].groupby("case", sort=False), start=1):
        gains, unit, digits = _in_unit(run, rows, "gain")
        by_country = gains.groupby("country", sort=False)["gain"]
        table = by_country.agg(Mean="mean", Lowest="min", Highest="max")
        table["Scenarios with a gain"] = (rows["gain"] >= NOTHING).groupby(rows["country"]).sum()
        table = table.sort_values("Mean", ascending=False, kind="stable")
        figure, (ax,) = style.panels(1)
        style.bars(ax, table[["Mean"]], {"Mean": style.BLUE})
        ax.plot(table.index.get_indexer(gains["country"]), gains["gain"], ".", color=style.INK)
        ax.set(ylabel=f"Gain ({unit})")
        style.legend(
            figure, {"Mean": style.BLUE, "A scenario": style.line(style.INK, "", marker=".")}
        )
        note = "A country's gain is that of its consumers, producers and TSO, with half the rent "
        note += "on its borders. It follows from prices, so it is less certain than the saving."
        scope = f"Case {case}, {_period(run, run['sweep']['hours'].iloc[0])}"
        yield Chart(f"gains_{number}", f"Gains in case {case}", figure, "sweep_gains", note, scope)
        title = f"Gains in case {case}, in {unit}"
        yield Table(title, labelled(table, "Country"), "sweep_gains", decimals=digits)


def _effects(run: Run) -> Iterator[Block]:
    for number, (case, rows) in enumerate(
        run["sweep_effects"].groupby("case", sort=False), start=1
    ):
        table, unit, digits = _in_unit(run, rows, "lowest", "highest", "swing")
        if len(table) > 1:
            figure, (ax,) = style.panels(1, height=0.4 + 0.4 * len(table))
            places = np.arange(len(table))
            ax.barh(places, table["swing"], 0.6, left=table["lowest"], color=style.BLUE)
            ax.set_yticks(places, [style.short(name, 40) for name in table["assumption"]])
            ax.set(xlabel=f"Saving ({unit})", ylim=(len(table) - 0.5, -0.5))
            ax.use_sticky_edges = False
            ax.axvline(0, color=style.GREY, linewidth=0.8)
            ax.grid(axis="x", visible=True)
            title = f"The saving of case {case} as one assumption varies"
            yield Chart(f"effects_{number}", title, figure, "sweep_effects")
        shown = pick(
            table, assumption="Settings", lowest="Lowest", highest="Highest", swing="Swing"
        )
        note = "The ranking holds for the values that this sweep tried."
        yield Table(
            f"The saving of case {case}, in {unit}", shown, "sweep_effects", note, decimals=digits
        )


def _config(run: Run) -> Iterator[Block]:
    yield Text("Every scenario passed the audit; a failed check would have stopped the sweep.")
    config = yaml.safe_dump(run.config, sort_keys=False, allow_unicode=True)
    yield Listing("Resolved config, which works as a config file", config)


def write_sweep_report(run: Run, page: str | Path, figures: str | Path) -> None:
    sections = {
        "What is the answer?": _answer,
        "What needs your attention?": warnings,
        "How do the scenarios compare?": _scenarios,
        "Who gains?": _gains,
        "What matters most?": _effects,
        "How was it made?": _config,
    }
    about = f"A sweep of {count(run['sweep']['scenario'].nunique(), 'scenario')}."
    write_page(run, sections, page, figures, about=about)

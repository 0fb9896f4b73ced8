"""One plot across the scenarios of a sweep."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.words import SYNTHETIC, count, scale
from reserveflow.studies.procurement.tables.sweep import lengths


def sweep_figure(table: pd.DataFrame) -> Any:
    """Each scenario's savings, with the range that the bounds allow, beside its total costs."""
    scenarios, colour = pd.Index(table["scenario"].unique()), style.colours("case", table["case"])
    references = table["reference"].dropna().unique()
    titles = {"total": "Total cost"}
    if len(references):
        against = style.short(references[0]) if len(references) == 1 else "the reference case"
        titles = {"saving": f"Saving against {against}"} | titles
    height = min(1.0 + len(scenarios) * max(0.4, 0.12 * len(colour)), 60)
    figure, axes = style.panels(len(titles), height=height, sharey=True)
    for ax, (column, title) in zip(axes, titles.items(), strict=True):
        divisor, unit = scale(table[column], "EUR")
        cases = table.dropna(subset=column).groupby("case", sort=False)
        width = 0.7 / len(cases)
        for place, (case, rows) in enumerate(cases):
            y = scenarios.get_indexer(rows["scenario"]) - 0.35 + (place + 0.5) * width
            if column == "total":
                ax.plot(rows["total"] / divisor, y, "o", color=colour[str(case)], markersize=5)
                continue
            ax.barh(y, rows["saving"] / divisor, width, color=colour[str(case)])
            ax.hlines(y, rows["saving_low"] / divisor, rows["saving_high"] / divisor, style.INK)
        ax.set(title=title, xlabel=unit)
        ax.grid(axis="x", visible=True)
    labels = [style.short(name, 40) for name in scenarios]
    axes[0].set_yticks(np.arange(len(labels)), labels)
    axes[0].set_ylim(len(labels) - 0.5, -0.5)
    bounded = (table["saving_high"] > table["saving_low"]).any()
    style.legend(figure, colour | ({"Solver's bounds": style.line(style.INK)} if bounded else {}))
    return figure


def footer(table: pd.DataFrame, *, synthetic: bool) -> str:
    """What a reader must know before comparing the bars."""
    least, most = int(lengths(table).min()), int(lengths(table).max())
    text = f"Totals over {count(most, 'hour')}."
    if least < most:
        text = f"The scenarios cover different periods, of {least:,} to {most:,} hours."
    if cut := int(table["windows_cut_short"].sum()):
        text += f" The time limit cut {count(cut, 'window')} short."
    return f"{text} {SYNTHETIC}" if synthetic else text


def plot_sweep(table: pd.DataFrame, files: Iterable[str | Path], *, synthetic: bool) -> None:
    with style.look():
        style.save(sweep_figure(table), map(Path, files), footer=footer(table, synthetic=synthetic))

"""The agents study, with the figures of van der Veen, Abbasy and Hakvoort (2011)."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, labelled, wide
from reserveflow.figures.words import DIRECTIONS, amount, count, number, period, readable, scale
from reserveflow.studies.agents.market import REFERENCE
from reserveflow.studies.common.chapter import Chapter
from reserveflow.studies.common.run import Run

_VERDICTS = {"reproduced": style.BLUE, "undecided": style.GREY, "not reproduced": style.RED}
_BAND = "#d9e6d2"


def _period(run: Run) -> str:
    settings = run.config["agents"]
    hours = settings["rounds"] * settings["round_minutes"] / 60
    rounds = f"over {count(settings['rounds'], 'round')} of {settings['round_minutes']:g} minutes"
    return period(int(hours)) if hours == int(hours) else rounds


def _scope(run: Run) -> str:
    return f"Means of {count(run.config['agents']['runs'], 'run')}, with 95 % intervals"


def _change(share: float, ci: float) -> str:
    """Such as `+11 ± 17 %`. A single run has no interval."""
    spread = f" \N{PLUS-MINUS SIGN} {number(100 * ci, 0)}" if pd.notna(ci) else ""
    return f"{number(100 * share, 0, signed=True)}{spread}\N{NO-BREAK SPACE}%"


def _findings(run: Run, query: str) -> pd.DataFrame:
    """Some rows of agents_findings.csv, which the first release's results lack."""
    table = run.tables.get("agents_findings")
    return pd.DataFrame() if table is None else table.query(query)


def headline(run: Run) -> list[str]:
    costs = run["agents"].groupby("arrangement")["imbalance_cost"].sum()
    best = costs.drop(REFERENCE).idxmin()
    total = _findings(run, f"subject == 'all areas' and arrangement == {best!r}")
    change = "".join(f" ({_change(r.ours / 100, r.ours_ci / 100)})" for r in total.itertuples())
    arbitrage = (
        " That is a profit, from trading on the gaps between day-ahead and balancing prices, "
        "and no saving to society."
    )
    return [
        f"Balance responsible parties pay {amount(costs[REFERENCE])} for their imbalances "
        f"{_period(run)} in separate markets, and {amount(costs[best])} under "
        f"{readable(best)}{change}, the cheapest cross-border arrangement for them."
        + (arbitrage if costs[best] < 0 else "")
    ]


def _colours(run: Run) -> dict[str, str]:
    """An area that is also a region of the system keeps that region's colour."""
    areas = run["agents"]["area"].unique()
    regions = run.system.zones["region"] if run.system else []
    colour = style.colours("region", [*regions, *areas])
    return {area: colour[area] for area in areas}


def _ladders(run: Run) -> Chart:
    ladders, colour = run["agents_ladders"], _colours(run)
    figure, (ax,) = style.panels()
    for (area, direction), bids in ladders.groupby(["area", "direction"]):
        volume = [0, *((1 if direction == "up" else -1) * bids["cumulative_volume"])]
        prices = [*bids["price"], bids["price"].iloc[-1]]
        ax.plot(volume, prices, drawstyle="steps-post", color=colour[area])
        ax.plot(0, bids["day_ahead_price"].iloc[0], "o", color=colour[area], markersize=4)
    ax.set(xlabel="Regulation (MW; downward is negative)", ylabel="Bid price (EUR/MWh)")
    dot = {"Day-ahead price": style.line(style.GREY, "", marker="o")}
    style.legend(figure, {area: style.line(value) for area, value in colour.items()} | dot)
    return Chart(
        "agents_ladders", "Bid ladders", figure, "agents_ladders", like="the paper's Figure 2"
    )


def _bars(ax: Any, run: Run, rows: pd.DataFrame, column: str, divisor: float, room: int) -> None:
    values, errors = (wide(rows, "arrangement", "area", c) for c in (column, f"{column}_ci"))
    style.bars(ax, values / divisor, _colours(run), errors=errors / divisor, room=room)


def _by_arrangement(
    run: Run, name: str, title: str, columns: dict[str, str], divisor: float = 1, *, like: str
) -> Chart:
    """A panel for each column of agents.csv, with its axis label."""
    figure, axes = style.panels(len(columns), height=2.8)
    for ax, (column, label) in zip(axes, columns.items(), strict=True):
        _bars(ax, run, run["agents"], column, divisor, room=120 // len(axes))
        ax.set_ylabel(label)
    style.legend(figure, _colours(run))
    return Chart(name, title, figure, "agents", scope=f"{_scope(run)}, {_period(run)}", like=like)


def _exchange(run: Run) -> Chart:
    table = run["agents_exchange"]
    table = table[table["arrangement"].isin(table.loc[table["imported"] > 0, "arrangement"])]
    table = table if len(table) else run["agents_exchange"]
    divisor, unit = scale(table[["imported", "exported"]], "MWh")
    figure, axes = style.panels(4, height=2.2, sharex=True, sharey=True)
    views = [(direction, way) for direction in DIRECTIONS for way in ("imported", "exported")]
    for ax, (direction, way) in zip(axes, views, strict=True):
        _bars(ax, run, table[table["direction"] == direction], way, divisor, room=55)
        ax.set_title(f"{DIRECTIONS[direction]}, {way}")
    for ax in axes[::2]:
        ax.set_ylabel(unit)
    style.legend(figure, _colours(run))
    title = "Balancing energy imported and exported"
    scope = f"{_scope(run)}, {_period(run)}"
    return Chart(
        "agents_exchange",
        title,
        figure,
        "agents_exchange",
        scope=scope,
        like="the paper's Figure 5",
    )


def _sensitivities(run: Run) -> Table:
    rows = run["agents_sensitivity"]
    where = rows["changed_area"].map(lambda area: f" ({area})" if pd.notna(area) else "")
    change = rows["parameter"] + where + rows["factor"].map(" \N{MULTIPLICATION SIGN} {:g}".format)
    rows = rows.assign(change=change.where(rows["parameter"] != "base", "none"))
    costs = wide(rows, "change", "arrangement", "imbalance_cost")
    base = costs.pop(REFERENCE)
    table = labelled(100 * (costs.div(base.where(base > 0), axis="index") - 1), "Changed input")
    title = "Sensitivities: all areas' imbalance cost against separate markets, change in %"
    return Table(title, table, "agents_sensitivity", decimals=0, folded=True)


def _learning(run: Run) -> Iterator[Text]:
    """The cost change that learning moves most, with and without it."""
    rows = run["agents_sensitivity"].set_index(["arrangement", "area"])
    base = rows[rows["parameter"] == "base"]
    naive = rows[(rows["parameter"] == "learning") & (rows["factor"] == 0)]
    if naive.empty or not (gap := (base["cost_change"] - naive["cost_change"]).abs()).any():
        return
    arrangement, area = most = gap.idxmax()
    learning, without = (
        _change(*table.loc[most, ["cost_change", "cost_change_ci"]]) for table in (base, naive)
    )
    mw, own = base.loc[most, "intentional_imbalance"], run["agents"].set_index(rows.index.names)
    errors = _change(*own.loc[most, ["error_cost_change", "error_cost_change_ci"]])
    yield Text(
        f"Learning matters most in {area} under {readable(arrangement)}. Against separate "
        f"markets, costs there change by {learning} with learning and by {without} without. "
        "The parties choose "
        f"to be {number(abs(mw), 0)} MW {'long' if mw > 0 else 'short'} on average, and what that "
        "earns rests on the assumed response of the day-ahead price. Without those earnings, the "
        f"cost of their forecast errors changes by {errors}.",
        "caution",
    )


def _against_paper(run: Run) -> Iterator[Chart]:
    rows = _findings(run, f"unit == '%' and verdict in {list(_VERDICTS)}")
    if rows.empty:
        return
    figure, (ax,) = style.panels(height=0.8 + 0.21 * len(rows))
    for place, row in enumerate(rows.itertuples()):
        colour = _VERDICTS[str(row.verdict)]
        ax.plot([row.lowest_run, row.highest_run], [place] * 2, color=colour, linewidth=0.8)
        ax.errorbar(row.ours, place, xerr=row.ours_ci, fmt="o", color=colour, elinewidth=2.5, ms=4)
    left, right = ax.set_xlim(min(ax.get_xlim()[0], -100), max(ax.get_xlim()[1], 100))
    low, high = rows["low"].fillna(left), rows["high"].fillna(right)
    ax.barh(range(len(rows)), high - low, left=low, color=_BAND, zorder=0)
    names = (
        rows["measure"].str.replace("_", " ")
        + ", "
        + rows["arrangement"].map(readable)
        + ", "
        + rows["subject"]
    )
    ax.set_yticks(range(len(rows)), names)
    ax.set(xlabel="Change from separate markets, or share (%)", ylim=(len(rows) - 0.4, -0.6))
    ax.axvline(0, color=style.GREY, linewidth=0.8)
    marks = {name.capitalize(): style.line(c, marker="o") for name, c in _VERDICTS.items()}
    style.legend(figure, {"The paper's range": _BAND} | marks)
    scope = f"{_scope(run)} (thick) and the range of single runs (thin)"
    title = "The paper's findings, and ours with their spread over seeds"
    yield Chart("agents_findings", title, figure, "agents_findings", scope=scope)


def blocks(run: Run) -> Iterator[Block]:
    yield Text(
        "After van der Veen, Abbasy and Hakvoort (2011), balance responsible parties learn which "
        "imbalance pays under each of six arrangements between the areas' balancing markets. "
        + headline(run)[0]
    )
    yield Text(
        "The imbalance cost is what these parties pay, not a cost to society, and is negative "
        "when they profit. Intervals cover chance alone, not the assumed ladders, flows and "
        "forecast errors.",
        "caution",
    )
    yield from _learning(run)
    divisor, unit = scale(run["agents"]["imbalance_cost"], "EUR")
    costs = {"imbalance_cost": f"Imbalance cost ({unit})"}
    yield _by_arrangement(
        run, "agents_costs", "Imbalance costs", costs, divisor, like="the paper's Figure 6"
    )
    title = "Share of balancing energy imported"
    yield _by_arrangement(
        run,
        "agents_imports",
        title,
        {"import_share": "Imported (%)"},
        0.01,
        like="the paper's Figure 4",
    )
    yield _exchange(run)
    penalties = {f"penalty_{side}": f"Penalty if {side} (EUR/MWh)" for side in ("long", "short")}
    title = "Penalty for being long or short"
    yield _by_arrangement(
        run, "agents_penalties", title, penalties, like="the paper's Figures 7 and 8"
    )
    yield _ladders(run)
    yield from _against_paper(run)
    if run["agents_sensitivity"]["parameter"].nunique() > 1:
        yield _sensitivities(run)


def inputs(run: Run) -> list[Text]:
    text = (
        "Unless the config below names files or a case for it, the agents study uses its paper's "
        "areas and borders, with assumed ladders, flows and forecast errors."
    )
    if run.config["agents"].get("default_tables") == "measured":
        text += " Only the German ladder and swing are fitted, to reserve activated in 2019."
    return [Text(text)]


CHAPTER = Chapter(
    headline=headline,
    sections={"What do balance responsible parties pay?": blocks},
    paper=lambda run: "Van der Veen et al. (2011)",
    caveat=lambda run: (
        "The paper leaves its ladders' values, flows, forecast errors and some rules open. We "
        "supply our own; the sensitivities show which matter. A finding is undecided when our "
        "interval crosses an end of the paper's range."
    ),
    inputs=inputs,
)

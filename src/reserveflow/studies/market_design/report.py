"""The market design study, with the figures of Delikaraoglou et al. (2015)."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text, pick, wide
from reserveflow.figures.words import amount, count, number, percent, scale
from reserveflow.studies.common.chapter import Chapter
from reserveflow.studies.common.run import Run
from reserveflow.studies.market_design.examples import IDENTICAL, is_own_case, sweep_folder

_INTERVAL = "95 % interval"
_BY_AREA = "co_optimised_by_area"


def _saves(row: pd.Series) -> str:
    verb = "saves" if row["fresh_saving"] >= 0 else "loses"
    return f"{verb} {amount(abs(row['fresh_saving']))} per hour against sequential markets"


def _bounds(row: pd.Series) -> str:
    low, high = row["fresh_saving_low"], row["fresh_saving_high"]
    return f" ({_INTERVAL} of the saving: {amount(low)} to {amount(high)})" if low <= high else ""


def headline(run: Run) -> list[str]:
    row = run["market_design_system"].set_index("design").loc["stochastic"]
    hours = count(int(row["hours"]), "sampled hour")
    return [f"Stochastic clearing {_saves(row)}, as a mean of {hours}{_bounds(row)}."]


def _introduction(run: Run) -> Iterator[Text]:
    text = (
        "After Delikaraoglou, Pinson, Eriksson and Weckesser (2015), three designs schedule "
        "energy and reserve under uncertain wind: stochastic (with balancing in all scenarios at "
        "once), co-optimised (together, for the expected wind, with one requirement for the whole "
        "system) and sequential (reserve first, by area, on a share X of each corridor)."
    )
    if _BY_AREA in run["market_design_system"]["design"].to_numpy():
        text += (
            " A fourth, which the paper proposes as its next step, is co-optimised by area: each "
            "area has its own requirement, and the market chooses the room on each corridor."
        )
    yield Text(text)
    yield Text(_swept_system(run))


def _swept_system(run: Run) -> str:
    settings = run.config["market_design"]
    system = settings["sweep"]["system"]
    if is_own_case(system):
        return f"The two figures are for the system in {system}."
    text = (
        "The two figures are for the paper's two-area test case. The paper does not give its "
        "load, so ours is a guess, and the place of the best X depends on it."
    )
    if sweep_folder(system, settings["scenarios_file"]).name == IDENTICAL.name:
        text += " In this version of the case both areas have the same costs, so many offers tie."
    return text


def _penetration(run: Run) -> Chart:
    table = run["market_design"].sort_values("penetration", kind="stable")
    colour = style.colours("design", table["design"])
    figure, (cost, extra) = style.panels(2)
    divisor, unit = scale(table["expected_cost"], "EUR")
    for design, rows in table.groupby("design", sort=False):
        x, paint = 100 * rows["penetration"], {"color": colour[str(design)]}
        cost.plot(x, rows["expected_cost"] / divisor, marker=".", **paint)
        extra.plot(x, rows["fresh_extra_cost"] / divisor, marker=".", **paint)
        low, high = (rows[f"fresh_extra_cost_{end}"] / divisor for end in ("low", "high"))
        extra.fill_between(x, low, high, alpha=0.2, linewidth=0, **paint)
    cost.set_title("Expected cost, in sample")
    extra.set_title("Extra cost over stochastic, on fresh scenarios")
    for ax in (cost, extra):
        ax.set(xlabel="Installed wind (% of load)", ylabel=f"{unit} per hour")
    style.legend(figure, {design: style.line(value) for design, value in colour.items()})
    note = f"Bands are {_INTERVAL}s."
    if len(short := table[table["shortfall"] > 1e-3]):
        note += (
            f" Some reserve market falls short from {percent(short['penetration'].min())} wind; "
            "the price of that shortfall is not in these costs."
        )
    title = "Cost against wind penetration"
    return Chart(
        "design_penetration", title, figure, "market_design", note, like="the paper's Figure 1"
    )


def _surface(run: Run) -> Chart:
    table = run["market_design_surface"].sort_values(["capacity", "reserved_share"])
    cost = wide(table, "capacity", "reserved_share", "expected_cost")
    divisor, unit = scale(cost, "EUR")
    figure, (ax,) = style.panels(height=3.2)
    mesh = ax.pcolormesh(cost.to_numpy() / divisor, cmap="YlGnBu")
    bar = figure.colorbar(mesh, label=f"Expected cost ({unit} per hour)", pad=0.02)
    bar.formatter.set_useOffset(False)
    best = table[table["least_cost"]]
    x = cost.columns.get_indexer(best["reserved_share"]) + 0.5
    marks = {"marker": "o", "markeredgecolor": "white"}
    ax.plot(x, cost.index.get_indexer(best["capacity"]) + 0.5, color=style.RED, **marks)
    for axis, values in ((ax.xaxis, 100 * cost.columns), (ax.yaxis, cost.index)):
        axis.set_ticks([place + 0.5 for place in range(len(values))], [f"{v:g}" for v in values])
    ax.set(xlabel="Share X of the corridor kept for reserve (%)", ylabel="Corridor capacity (MW)")
    ax.grid(False)
    style.legend(figure, {"Least cost at each capacity": style.line(style.RED, **marks)})
    lowest, highest = cost.min(axis=None), cost.max(axis=None)
    note = "Where the surface is nearly flat, small changes of input move the least-cost line."
    if lowest > 0:
        note = f"The worst point costs {percent(highest / lowest - 1)} over the best. {note}"
    title = "Cost of sequential markets against capacity and its split"
    return Chart(
        "design_surface", title, figure, "market_design_surface", note, like="the paper's Figure 2"
    )


def _system(run: Run) -> Table:
    table = pick(
        run["market_design_system"],
        design="Design",
        fresh_cost="Cost (EUR/h)",
        fresh_saving="Saving (EUR/h)",
        fresh_saving_low=f"{_INTERVAL}, from",
        fresh_saving_high="to",
        fresh_load_shed="Load shed (MW)",
        shortfall="Requirement unmet (MW)",
    )
    note = (
        "Means on scenarios that no design has seen; savings are against sequential. "
        "Costs include load shed at the value of lost load, but no price for an unmet requirement."
    )
    return Table("The designs on this run's system", table, "market_design_system", note, 0)


def _beside_procurement(run: Run) -> Iterator[Text]:
    designs = run["market_design_system"].set_index("design")
    pooled = designs.loc["co_optimised"]
    text = (
        "With one requirement for the whole system, co-optimisation may hold reserve behind "
        f"congested corridors. Here it sheds {number(pooled['fresh_load_shed'], 0)} MW on average "
        f"and {_saves(pooled)}."
    )
    if _BY_AREA in designs.index:
        row = designs.loc[_BY_AREA]
        text += (
            " With a requirement per area and room on the corridors, it sheds "
            f"{number(row['fresh_load_shed'], 0)} MW and {_saves(row)}{_bounds(row)}."
        )
    yield Text(text)
    yield Text(
        "The procurement study co-optimises too, by default, but with a requirement per area and "
        f"room on the corridors. Its counterpart here is therefore {_BY_AREA}, and a loss of "
        "co_optimised says nothing against it. The two studies' savings cannot be compared or "
        "added. Procurement asks what more exchange of reserve saves, with given requirements, "
        "unit commitment and no activation. This study asks how the markets should clear, sizes "
        "reserve for wind errors alone, and counts the cost of balancing."
    )


def _links(run: Run) -> Table:
    links = run["market_design_links"]
    rivals = (links["rival"] & ~links["best"]).groupby(links["corridor"]).sum()
    best = links[links["best"]]
    table = pick(
        best.assign(share=100 * best["reserved_share"], rivals=best["corridor"].map(rivals)),
        corridor="Link",
        share="Best X (%)",
        saving="Saving (EUR/h)",
        saving_low=f"{_INTERVAL}, from",
        saving_high="to",
        rivals="Rival shares",
    )
    note = (
        "A rival is a share that the sampled hours cannot show to cost more. These savings are "
        "optimistic, since the same hours chose the share; sequential_best_shares above is the "
        "fair test. Raise market_design.hours.count before quoting a share."
    )
    title = f"Each DC link's best share: clear on {(rivals == 0).sum()} of {len(rivals)}"
    return Table(title, table, "market_design_links", note, 0, folded=True)


def blocks(run: Run) -> Iterator[Block]:
    yield from _introduction(run)
    if len(run["market_design"]):
        yield _penetration(run)
    if len(run["market_design_surface"]):
        yield _surface(run)
    yield Text(headline(run)[0])
    yield _system(run)
    yield from _beside_procurement(run)
    if len(run["market_design_links"]):
        yield _links(run)


CHAPTER = Chapter(
    headline=headline,
    sections={"Which market design copes best with uncertain wind?": blocks},
    paper=lambda run: "Delikaraoglou et al. (2015)",
    caveat=lambda run: (
        "The paper prints figures without values and gives neither its units nor its load, so our "
        "numbers mostly stand beside its words."
    ),
)

"""A project's own page, which stands without the run's other files."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from reserveflow.config.countries import EVERY_COUNTRY
from reserveflow.config.load import load_config
from reserveflow.config.plan import LAST_YEAR
from reserveflow.config.runs import dotted
from reserveflow.config.variants import OWN_CLIMATE
from reserveflow.figures import style
from reserveflow.figures.blocks import Block, Chart, Table, Text
from reserveflow.figures.words import amount, count, listed, number, percent, scale
from reserveflow.studies.appraisal.findings import WITHIN_NOISE, Findings, cell, finest
from reserveflow.studies.appraisal.solved import ENERGY, GAIN, RESERVE
from reserveflow.studies.common.chapter import Fill
from reserveflow.studies.common.run import Run

_PARTS = {ENERGY: "Energy", RESERVE: "Reserve", GAIN: "Both"}
_PARTIES = {
    **{"consumers": "Consumers", "producers": "Producers", "congestion_rent": "Congestion rent"},
    **{"tso": "Buyers of reserve", "penalty": "Missing reserve", "extra_cost": "Own costs"},
}
_EFFECTS = {
    "co2": ("CO2, thousand tonnes", 1e3),
    "curtailment": ("Wind and solar curtailed, GWh", 1e3),
    "unserved": ("Unserved energy, MWh", 1.0),
}


def _answer(own: Findings) -> Iterator[Block]:
    if description := own.settings["description"]:
        yield Text(description)
    first, *others = own.sentences()
    yield Text(first, "lead")
    yield from (Text(sentence) for sentence in others)
    yield from (Text(sentence, "caution") for sentence in (*own.caution(), *own.run.warnings))


def _ranges(own: Findings, labels: dict[str, tuple[str, float]]) -> pd.DataFrame:
    rows = []
    for quantity, (label, divisor) in labels.items():
        row = {"": label}
        for year in own.years:
            found = own.summary.loc[year, quantity]
            row[str(year)] = mean = cell(found["mean"], found["noise"], divisor)
            if len(own.climates) > 1 and found["finding"]:
                low, high = (cell(found[end], found["noise"], divisor) for end in ("low", "high"))
                ends = f" ({low} to {high})".replace(WITHIN_NOISE, "about 0")
                row[str(year)] = mean + ends
        rows.append(row)
    return pd.DataFrame(rows)


def _gain(own: Findings) -> Iterator[Block]:
    money = own.summary.xs(GAIN, level="quantity")
    divisor, unit = scale(money[["mean", "noise"]], "EUR")
    table = _ranges(own, {part: (label, divisor) for part, label in _PARTS.items()})
    noise = [cell(value, value * 0.99, divisor) for value in money["noise"]]
    table.loc[len(table)] = ["Numerical noise in both", *noise]
    note = "The gain in energy is that of a market without reserve. That in reserve is the further "
    note += "gain once reserve is bought too."
    note += " Brackets give the lowest and the highest climate." * (len(own.climates) > 1)
    yield Table(f"The fall in total cost, in {unit} a year", table, note=note)
    note = (
        "With the project, less without it, while reserve is bought. The gain already counts these."
    )
    yield Table("Other effects in a year", _ranges(own, _EFFECTS), note=note)


def _named(own: Findings, country: str) -> str:
    known = country in EVERY_COUNTRY and not own.run.config["system"]
    return EVERY_COUNTRY[country].name.removeprefix("the ") if known else country


def _countries(own: Findings) -> Iterator[Block]:
    for year in own.years:
        noise = own.summary.loc[year]
        by_climate = own.gains(year, "country")
        means = by_climate.groupby("country").mean().sort_values(GAIN, ascending=False)
        divisor, unit = scale(own.gains(year, "country", "party"), "EUR")
        names = [_named(own, country) for country in means.index]
        found = means[GAIN].abs() > noise.at[GAIN, "noise_by_country"]
        if found.any():
            figure, (ax,) = style.panels(height=2.4)
            shown = means.loc[found, [GAIN]] / divisor
            style.bars(ax, shown.rename(partial(_named, own)), {GAIN: style.BLUE})
            if len(own.climates) > 1:
                dots = by_climate[GAIN].droplevel("climate")[shown.index] / divisor
                ax.plot(shown.index.get_indexer(dots.index), dots, ".", color=style.INK)
                dot = style.line(style.INK, "", marker=".")
                style.legend(figure, {"Mean": style.BLUE, "A climate": dot})
            ax.set(ylabel=f"Gain ({unit} a year)")
            note = "Countries whose gain is within the noise are left out." * (not found.all())
            title = f"Each country's gain in {year}"
            yield Chart(f"countries_{year}", title, figure, "project_parties", note)
        table = pd.DataFrame({"Country": names})
        for part, label in _PARTS.items():
            limit = noise.at[part, "noise_by_country"]
            table[label] = [cell(value, limit, divisor) for value in means[part]]
        parties = own.gains(year, "country", "party")[GAIN].groupby(["country", "party"]).mean()
        limit = noise.at[GAIN, "noise_by_party"]
        for party, values in parties.unstack().loc[means.index, list(_PARTIES)].items():
            if (values.abs() > limit).any():
                table[_PARTIES[str(party)]] = [cell(value, limit, divisor) for value in values]
        note = "The parties add up to both. Congestion rent is split equally between a border's "
        note += "ends, and no country pays for the project here. A party is left out if its gain "
        note += "is within the noise everywhere."
        yield Table(f"By country and party in {year}, in {unit} a year", table, note=note)


def _worth(own: Findings) -> Iterator[Block]:
    value, given = own.value, own.settings
    if given["investment"] is None:
        yield Text("The project has no `investment`, so it has no net present value.")
        return
    divisor, unit = scale(value[["benefits", "costs"]], "EUR", least=10)
    last = value["first_year"] + value["lifetime"] - 1
    benefits = cell(value["benefits"], value["noise"], divisor)
    rows = {
        "Investment": amount(given["investment"]),
        "Running cost": f"{amount(given['running_cost'])} a year",
        "Availability": percent(given["availability"]),
        "In service": f"{value['first_year']} to {last}",
        "Discount rate": f"{percent(value['discount_rate'])}, in real terms",
        f"Present value of the benefits, {unit}": benefits,
        f"Present value of the costs, {unit}": number(value["costs"] / divisor),
        f"Net present value, {unit}": own.npv(divisor),
    }
    if benefits != WITHIN_NOISE:
        rows["Benefit-cost ratio"] = number(value["benefit_cost_ratio"], 1)
    course = f"The gain of {own.years[0]} holds in every year."
    if len(own.years) > 1:
        course = f"The gain follows a straight line from {own.years[0]} to {own.years[-1]}, "
        course += "and is level before and after."
    note = f"{course} It is multiplied by the availability. The investment is paid at the start of "
    note += "the first year, and all else at each year's end. The first five rows are assumptions."
    yield Table(
        "Over the project's life", pd.DataFrame(rows.items(), columns=["", "Value"]), note=note
    )


def setting(own: Findings) -> dict[str, str]:
    """What was solved, by name."""
    config = load_config(own.run.config)
    weeks = config.period.sample_weeks
    found = {
        "Market rules": f"Those of the case {config.appraised_case}",
        "Years": listed(map(str, own.years)),
        "Hours solved in each": f"{own.hours:,}" + f", in {weeks} sample weeks" * bool(weeks),
    }
    return found | ({} if own.climates == [OWN_CLIMATE] else {"Climates": "; ".join(own.climates)})


def _method(own: Findings) -> Iterator[Block]:
    config = load_config(own.run.config)
    changes = {key: own.settings[key] for key in ("overrides", "providers", "market", "products")}
    rows = [(key, str(value)) for key, value in dotted(changes) if value != {}]
    yield Table("What the project changes", pd.DataFrame(rows, columns=["Setting", "Value"]))
    yield Table("What was solved", pd.DataFrame(setting(own).items(), columns=["", "Value"]))
    noise = own.summary.loc[own.years[0], GAIN]["noise"]
    yield Text(
        "A model of the day-ahead market, which buys energy and reserve together, is solved with "
        "the project and without it. The gain is the fall in total cost. Each run has its own "
        "water values, and both value the water and stored energy that they leave behind alike. "
        "The numerical noise comes from a further run with a project too small to matter, and is "
        f"{amount(noise, to=finest(noise))} a year in {own.years[0]}."
    )
    checks = own.run["audit"]
    checks = checks[checks["case"].str.startswith(f"project {own.name}, ")]
    yield Text(
        f"Every run passed its audit, and {count(int(checks['passed'].sum()), 'check')} of "
        f"{len(checks)} confirm that the parts add up to the change in total cost. That does not "
        "show that the inputs are true."
    )
    limits = "The gain leaves out the activation of reserve, redispatch within zones, and any "
    limits += (
        "investment that answers to the project. Prices outside the system do not respond to it."
    )
    limits += " Losses on cables are left out." * (not config.operation.losses)
    limits += " The split between consumers and producers is much less certain than its sum."
    if len(own.climates) == 1:
        limits += " Only one climate was solved, so there is no interval over weather and inflow."
    yield Text(limits)
    if config.plan.name and LAST_YEAR in own.years:
        yield Text(
            f"The capacities, demand and grid of {LAST_YEAR} are those of ENTSO-E's TYNDP 2024, as "
            "VTT has compiled them under the licence CC BY-NC-SA 4.0."
        )


def sections(name: str) -> dict[str, Fill]:
    def fill(blocks: Callable[[Findings], Iterator[Block]], run: Run) -> Iterator[Block]:
        return blocks(Findings(run, name))

    parts = {
        "What is the answer?": _answer,
        "What does it gain?": _gain,
        "Who gains?": _countries,
        "Is it worth its cost?": _worth,
        "How was it valued?": _method,
    }
    return {title: partial(fill, blocks) for title, blocks in parts.items()}

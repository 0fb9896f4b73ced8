"""What a run modelled: its system, period and key assumptions, and its changes from the default."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.config.load import load_config
from reserveflow.config.unused import changed_settings
from reserveflow.figures.blocks import Block, Table, Text
from reserveflow.figures.words import count, listed
from reserveflow.studies.common.chapter import chapter
from reserveflow.studies.common.run import Run

_MOST_OPEN = 12
_WEATHER = {
    "measured": "Measured output of {year}",
    "dispaset": "Dispa-SET's series of {year}",
    "synthetic": "Synthetic, on the calendar of {year}",
    "atlite": "Reanalysis of {year}",
    "files": "The config's own files, for {year}",
}


def system_name(run: Run) -> str:
    config = load_config(run.config)
    if run.system is None:
        return "The agents study runs on its own areas and borders."
    fleet = config.europe.capacities
    thesis = "the power plants that Torhaug (2018) expected"
    return {
        "own": f"The system is that of the folder {config.system}",
        "past_year": f"The system is Northern Europe as it was in {run.system.times[0].year}",
        "plan": f"The system is Northern Europe in {listed(map(str, config.years))}, as TYNDP 2024 "
        "National Trends plans it",
        "thesis": "The system is Northern Europe in 2030, with "
        + (thesis if fleet == "thesis" else f"the power plants of scenario {fleet}"),
    }[config.system_kind] + "."


def _zones(run: Run) -> str:
    if run.system is None:
        return ""
    zones = run.system.zones
    countries = zones["country"].unique()
    where = listed(countries) if len(countries) <= _MOST_OPEN else f"{len(countries)} countries"
    return f" It has {count(len(zones), 'zone')} in {where}."


def _period(run: Run) -> str:
    if "costs" not in run.tables:
        return ""
    times, hours = run.prices(run.focus).index, int(run["costs"]["hours"].iloc[0])
    first, last = (f"{time.day} {time:%B %Y}" for time in times[[0, -1]])
    days = f"on {first}" if first == last else f"from {first} to {last}"
    sample = ", in sample weeks that are not scaled to a year" * ("sample" in run.period)
    config = load_config(run.config)
    calendar = f" Dates are those of the weather year, which stands for {config.year}."
    calendar *= config.system_kind in ("plan", "thesis")
    return f" The market is cleared for {count(hours, 'hour')} {days} (UTC){sample}.{calendar}"


def _inputs(run: Run) -> dict[str, str]:
    config = load_config(run.config)
    extra, found = config.overrides.co2_price, {}
    if config.system_kind in ("thesis", "plan") and run.system is not None:
        own = config.plan.prices if config.system_kind == "plan" else config.europe
        weather, inflow = config.weather, config.inflow.year
        year = f" in {config.year}" * (config.years != [config.year])
        found[f"CO2 price{year}"] = f"{own.co2_price + extra:g} EUR/t"
        found[f"Gas price{year}"] = f"{own.model_dump()['fuel_prices']['gas']:g} EUR/GJ"
        found["Wind and sun"] = _WEATHER[weather.source].format(year=weather.year)
        found["Wind and sun"] += ", and own files" * bool(
            weather.files and weather.source != "files"
        )
        found["Inflow"] = f"That of {inflow}" if inflow else "The mean of 1983 to 2015"
    elif extra:
        found["CO2 price"] = f"{extra:g} EUR/t on top of the units' own costs"
    return found


def blocks(run: Run) -> Iterator[Block]:
    yield Text(system_name(run) + _zones(run) + _period(run))
    found = _inputs(run)
    for study in run.config["studies"]:
        found |= chapter(study).assumptions(run)
    if found:
        yield Table("Key assumptions", pd.DataFrame(found.items(), columns=["Input", "Value"]))
    changes = changed_settings(load_config(run.config))
    rows = [(key, str(value)) for key, value in changes.items() if key != "name"]
    if not rows:
        yield Text("Every setting has its default.")
        return
    table = pd.DataFrame(rows, columns=["Setting", "Value"])
    yield Table("Changes from the default settings", table, folded=len(rows) > _MOST_OPEN)

"""What happened in the year, to set beside the model's results. Hourly, with gaps left open."""

from dataclasses import dataclass

import pandas as pd

from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.past_year import source_ids as ids
from reserveflow.inputs.past_year.clock import whole_year
from reserveflow.inputs.past_year.files import Files
from reserveflow.inputs.past_year.output import hourly_generation
from reserveflow.inputs.past_year.record import net_flow
from reserveflow.inputs.past_year.water import read_zones, reservoir_levels
from reserveflow.inputs.series.profile import hours_of

_REPORTED = {
    "DE lignite": "Fossil Brown coal/Lignite",
    **{f"{country} hard coal": "Fossil Hard coal" for country in ("DE", "GB", "DK", "FI")},
    "GB gas": "Fossil Gas",
}
_GAS_AND_OTHER = ["Fossil Gas", "Fossil Coal-derived gas", "Fossil Oil", "Other"]
_PUMPED_EFFICIENCY = 0.75
MONTHLY = {"NL hard coal", "NL gas", "NO2-NL"}
"""Series that are known by month alone."""


@dataclass(frozen=True)
class Observed:
    """A table has no column for what is not on record."""

    prices: pd.DataFrame
    """EUR/MWh by zone."""
    generation: pd.DataFrame
    """MW in columns `<country> <carrier>`. Gas includes heat-led plant and oil."""
    flows: pd.DataFrame
    """MW in columns `<from>-<to>`, where each is a zone or a country."""
    levels: pd.DataFrame
    """MWh by country, at the end of each week."""


def _german_gas(files: Files, reported: pd.DataFrame) -> pd.Series:
    """ENTSO-E misses much of it, so it is what the other types leave of load and export."""
    used = whole_year(files.german_exports().assign(load=files.german_load()), files.year)
    pumping = reported["Hydro Pumped Storage"].mean() / _PUMPED_EFFICIENCY
    missed = used.sum(axis=1).mean() + pumping - reported.sum(axis=1).mean()
    return reported.reindex(columns=_GAS_AND_OTHER).sum(axis=1) + missed


def _generation(files: Files, dutch: pd.DataFrame) -> pd.DataFrame:
    by_type = {c: hourly_generation(files, c) for c in ("DE", "GB", "DK", "FI", "NO", "SE")}
    found = {name: by_type[name[:2]][column] for name, column in _REPORTED.items()}
    found["DE gas"] = _german_gas(files, by_type["DE"])
    found |= {"NL hard coal": dutch["Coal_6"], "NL gas": dutch["NaturalGas_8"]}
    found |= {f"{c} hydro": by_type[c].filter(like="Hydro").sum(axis=1) for c in ("NO", "SE", "FI")}
    return pd.DataFrame(found).sort_index(axis="columns")


def _flows(files: Files, dutch: pd.DataFrame) -> pd.DataFrame:
    published = [files.swedish_flows()]
    published += [files.norwegian_flows()] if files.year == ids.PRICED_YEAR else []
    found = {}
    for start, end in read_data("backtest/corridors")[["from_zone", "to_zone"]].to_numpy():
        for table in (table for table in published if f"{start} > {end}" in table):
            found[f"{start}-{end}"] = net_flow(table, start, end)
    german = files.german_exports()
    found |= {"SE4-DE": -german["SE"], "DK-DE": -german["DK"], "DE-NL": german["NL"]}
    found |= {"NO2-NL": dutch["Norway_22"] - dutch["Norway_28"]}
    found |= {"NL-GB": files.british_grid()["BRITNED_FLOW"]}
    return pd.DataFrame({name: series.reindex(dutch.index) for name, series in found.items()})


def read_observed(files: Files) -> Observed:
    hours, zones = hours_of(files.year), read_zones()
    dutch = files.dutch_balance().reindex(hours, method="ffill")
    prices = files.prices()[zones.index] if files.year == ids.PRICED_YEAR else pd.DataFrame()
    return Observed(
        prices=prices.reindex(hours),
        generation=_generation(files, dutch),
        flows=_flows(files, dutch),
        levels=reservoir_levels(files).T.groupby(zones["country"], sort=False).sum().T,
    )

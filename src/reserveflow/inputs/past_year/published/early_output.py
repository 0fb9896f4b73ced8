"""The output of plant that does not follow the price in 2017 and 2018, split over the zones."""

import pandas as pd

from reserveflow.config.countries import COUNTRIES
from reserveflow.inputs.past_year.published.clock import whole_year
from reserveflow.inputs.past_year.published.downloads import NORWAY, SWEDEN
from reserveflow.inputs.past_year.published.early_files import EarlyFiles
from reserveflow.inputs.series import cleaning, measured

_TYPES = {
    "NO": {"heat-led": ["Fossil Gas", "Other"]},
    "SE": {"heat-led": ["Other"]},
    "FI": {
        "heat-led": ["Fossil Gas", "Fossil Peat", "Other"],
        "biofuel": ["Biomass", "Waste", "Other renewable"],
    },
    "DK": {"heat-led": ["Fossil Gas", "Fossil Oil"], "biofuel": ["Biomass", "Waste"]},
    "DE": {"ror": ["Hydro Run-of-river and poundage", "Hydro Water Reservoir"]},
    "GB": {"ror": ["Hydro Run-of-river and poundage"]},
}
_YEARLY_BIOFUEL = {
    "DE": ["Biomass", "Waste", "Other renewable", "Geothermal"],
    "GB": ["Biomass", "Other"],  # most of 2017 lists biomass as Other
}
_SHARED_LIKE = {"wind": "Wind", "nuclear": "Nuclear"}
"""The zonal statistic that splits a carrier over zones. The others follow `Thermal`."""
_MANY_GAPS = 0.02
_ZONES = {"NO": NORWAY, "SE": SWEDEN, "DK": ["DK1", "DK2"]}


def hourly_generation(files: EarlyFiles, country: str) -> pd.DataFrame:
    """By type. Rare gaps are interpolated; a type with many is left empty when it stands still."""
    table = files.generation(country)
    idle = table.columns[table.isna().mean() > _MANY_GAPS]
    table = table.fillna(dict.fromkeys(idle, 0.0))
    if country == "GB":  # a report that failed has zeros, or half of every value
        table.loc[(table["Nuclear"] == 0) | cleaning.drop_outs(table["Nuclear"])] = float("nan")
    return whole_year(table.resample("h").mean(), files.year)


def _weather(files: EarlyFiles, country: str) -> dict[str, pd.Series]:
    raw, found = files.generation(country), {}
    for carrier in ("onwind", "offwind", "solar"):
        if (column := measured.COLUMNS[carrier]) in raw:
            series = measured.cleaned(
                raw[column], country=country, carrier=carrier, year=files.year
            )
            found[carrier] = series.values.fillna(
                series.values.groupby(series.values.index.hour).transform("mean")
            )
    wind = found.pop("onwind") + found.pop("offwind", 0.0)
    return {"wind": wind, **found}


def _national(files: EarlyFiles, country: str, made: pd.DataFrame) -> pd.DataFrame:
    table = hourly_generation(files, country)
    output = pd.DataFrame(_weather(files, country))
    if "Nuclear" in table:
        output["nuclear"] = table["Nuclear"]
    for carrier, types in _TYPES.get(country, {}).items():
        output[carrier] = table[types].sum(axis=1)
    if country in _YEARLY_BIOFUEL:
        output["biofuel"] = table[_YEARLY_BIOFUEL[country]].sum(axis=1).mean()
    if country in ("SE", "FI"):  # industry's own plant, which Nord Pool counts and ENTSO-E not
        output["heat-led"] += (made[country] - table.sum(axis=1)).mean()
    if country == "NL":
        statistics = files.dutch_balance().mean()
        output["biofuel"] = statistics[["Biomass_9", "OtherFuelsNonRenewable_10"]].sum()
    return output


def given_output(
    files: EarlyFiles, *, made: pd.DataFrame, british_solar: pd.Series
) -> pd.DataFrame:
    """MW in columns `<zone> <carrier>`. `made` is Nord Pool's production by country."""
    means = files.zonal_output().loc["avg"]
    columns: dict[str, pd.Series] = {}
    for country in COUNTRIES:
        national = _national(files, country, made)
        for carrier, series in national.items():
            zones = _ZONES.get(country, [country])
            weight = means.xs(_SHARED_LIKE.get(str(carrier), "Thermal"), level=1)[zones]
            shares = weight[weight > 0] / weight.sum() if len(zones) > 1 else {country: 1.0}
            columns |= {f"{zone} {carrier}": share * series for zone, share in shares.items()}
    columns["GB solar"] = british_solar
    return pd.DataFrame(columns)

"""The small tables under data/ that stand in for downloads, computed from those downloads."""

from pathlib import Path

import pandas as pd

from reserveflow.config.countries import COUNTRIES, EVERY_COUNTRY
from reserveflow.config.series import MEASURED_YEARS
from reserveflow.inputs.series import inflow, measured, observed
from reserveflow.inputs.series.load_profile import duration_curve, fit_profile
from reserveflow.inputs.series.profile import WIND_AND_SOLAR

DISPASET = "computed from Dispa-SET 2016"
PECD = "computed from PECD weekly inflow"


def _finish(table: pd.DataFrame, *, digits: int, source: str) -> pd.DataFrame:
    return table.round(digits).assign(source=source).reset_index()


def weather_tables(downloads: Path) -> dict[str, pd.DataFrame]:
    """Mean capacity factors of 2016."""
    factors = observed.dispaset_factors(downloads)
    means = pd.DataFrame(
        {k: [factors[country, k].values.mean() for country in COUNTRIES] for k in WIND_AND_SOLAR},
        index=pd.Index(COUNTRIES, name="country"),
    )
    return {"mean_factors": _finish(means, digits=3, source=DISPASET)}


def hydro_tables(wheel: Path) -> dict[str, pd.DataFrame]:
    """Monthly mean run-of-river factors of 2017 and 2018."""
    factors = pd.concat(
        pd.DataFrame({c: p.values for (c, _), p in measured.run_of_river(wheel, year=y).items()})
        for y in (2017, 2018)
    )
    monthly = factors.groupby(factors.index.month.rename("month")).mean()
    source = "computed from ENTSO-E generation 2017 and 2018"
    return {"run_of_river": _finish(monthly, digits=3, source=source)}


def wind_tables(wheel: Path) -> dict[str, pd.DataFrame]:
    """How windy each measured year was: mean onshore output over its top 2 %, against all years."""
    windiness = {}
    countries = [name for name, row in EVERY_COUNTRY.items() if row.measures("onwind")]
    for year in MEASURED_YEARS:
        shapes = measured.steady_output(wheel, year=year, added=countries[len(COUNTRIES) :])
        for country in countries:
            output = shapes[country, "onwind"].values
            windiness[year, country] = output.mean() / output.nlargest(len(output) // 50).mean()
    table = pd.Series(windiness).unstack()[countries].rename_axis("year")
    source = "computed from ENTSO-E generation 2017 to 2019"
    return {"wind_years": _finish(table / table.mean(), digits=3, source=source)}


def load_tables(downloads: Path) -> dict[str, pd.DataFrame]:
    """Profile coefficients, duration curves, and the shares of Norwegian and Swedish areas."""
    load = {country: observed.country_load(downloads, country).values for country in COUNTRIES}
    profile = pd.concat({c: fit_profile(load[c], country=c) for c in load}, names=["country"])
    duration = pd.DataFrame({country: duration_curve(load[country]) for country in load})
    energy = pd.Series({a: p.values.sum() for a, p in observed.area_load(downloads).items()})
    shares = energy / energy.groupby(energy.index.str[:2]).transform("sum")
    return {
        "load_profile": _finish(profile, digits=4, source=DISPASET),
        "load_duration": _finish(duration, digits=4, source=DISPASET),
        "load_area_shares": _finish(
            shares.rename_axis("area").to_frame("share"),
            digits=4,
            source="computed from Nord Pool consumption 2016",
        ),
    }


def inflow_tables(downloads: Path) -> dict[str, pd.DataFrame]:
    """Mean GWh by week, and the recorded years relative to it."""
    weekly = inflow.read_weekly(downloads)
    ratios = pd.concat(
        {name: inflow.quarterly_ratios(weekly, year=y) for name, y in inflow.HYDROLOGIES.items()},
        names=["hydrology"],
    )
    years = range(inflow.FIRST_YEAR, inflow.LAST_YEAR + 1)
    history = pd.concat({y: inflow.quarterly_ratios(weekly, year=y) for y in years}, names=["year"])
    return {
        "inflow_history": _finish(history, digits=2, source=PECD),
        "inflow_profile": _finish(inflow.climatology(weekly), digits=1, source=PECD),
        "inflow_years": _finish(ratios, digits=3, source=PECD),
    }

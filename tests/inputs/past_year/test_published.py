"""The past years, built from the real files and held against their published totals."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.backtest import CALIBRATED_YEARS, PUBLISHED_YEARS
from reserveflow.config.load import load_config, read_yaml
from reserveflow.errors import InputError
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.past_year.build import build_backtest
from reserveflow.inputs.past_year.hydro import derived_inflow
from reserveflow.inputs.past_year.inflow_shares import inflow_shares
from reserveflow.inputs.past_year.observed_reserves import read_reserves
from reserveflow.inputs.past_year.published import source_ids
from reserveflow.inputs.past_year.published.clock import in_row_order, whole_year
from reserveflow.inputs.past_year.published.early_files import EarlyFiles
from reserveflow.inputs.past_year.published.recent_files import RecentFiles
from reserveflow.inputs.past_year.published.reserve_markets import published_reserves
from reserveflow.inputs.past_year.published.years import published_prices, published_record
from reserveflow.inputs.series.downloads import WEEKLY_INFLOW
from reserveflow.inputs.series.inflow import recorded_years
from reserveflow.inputs.sources.catalogue import lookup
from reserveflow.inputs.sources.retrieve import retrieve
from reserveflow.studies.backtest.observed import observed_in
from reserveflow.system.validate import system_warnings, validate_system
from reserveflow.workflow.output import write_table
from reserveflow.workflow.paths import WORKFLOW


def twh(table):
    return (table.sum() / 1e6).to_dict()


@pytest.fixture(scope="module")
def folder(mirror, weather_wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("downloads")
    finds = (source_ids.inputs, source_ids.prices, source_ids.reserves)
    for name in {WEEKLY_INFLOW, *(n for f in finds for year in PUBLISHED_YEARS for n in f(year))}:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).symlink_to(mirror / name if (mirror / name).exists() else weather_wheel)
        retrieve(lookup(name), folder / name)  # checks it against data/sources.csv
    return folder


@pytest.fixture(scope="module")
def records(folder):
    def refuse(_):
        raise AssertionError("a price was read as an input")

    with pytest.MonkeyPatch.context() as patch:
        for files in (EarlyFiles, RecentFiles):
            patch.setattr(files, "prices", refuse)
        return {year: published_record(folder, year) for year in PUBLISHED_YEARS}


def shipped_system(record, folder):
    config = load_config(read_yaml(WORKFLOW / f"config/backtest-{record.hours[0].year}.yaml"))
    system = build_backtest(record, recorded_years(folder), config.calibration)
    validate_system(system)
    assert system_warnings(system, 2 / 3) == []
    return system


def national(table, record):
    return twh(table.T.groupby(record.zones["country"]).sum().T)


@pytest.mark.parametrize("year", [0, 1], ids=["2017", "2018"])
def test_an_early_year_has_its_published_totals(records, folder, year):
    record = records[2017 + year]
    system = shipped_system(record, folder)
    assert (len(system.times), len(system.corridors)) == (8760, 25)
    load = national(system.load, record)
    published = {"NO": (132.9, 135.4), "SE": (138.1, 138.2), "FI": (83.4, 85.8), "DK": (32.4, 33.6)}
    published |= {"DE": (496.4, 502.9), "NL": (113.8, 114.7)}
    for name, totals in published.items():
        assert load[name] == approx(totals[year], rel=0.005), name
    inflow = national(derived_inflow(record), record)
    assert [inflow[name] for name in ("NO", "SE", "FI")] == approx(
        [(147.9, 69.3, 14.3), (130.8, 58.5, 11.3)][year], rel=0.01
    )
    trade = twh(system.trade)
    assert [
        trade[name] for name in ("DE-AT", "GB-FR", "SE4-PL", "FI-RU and EE", "NL-BE")
    ] == approx([(-31.8, 7.8, -3.0, 3.6, -3.9), (-25.2, 12.9, -2.7, 5.0, -3.3)][year], abs=0.15)
    assert system.ntc["SE2-SE3 forward"].mean() == approx((6784, 6197)[year], abs=1)
    assert record.fuels["co2"].mean() == approx((5.84, 15.95)[year], abs=0.02)
    assert record.generation["GB nuclear"].min() > 3000  # failed reports are mended


@pytest.mark.parametrize("year", [0, 1], ids=["2023", "2024"])
def test_a_recent_year_has_its_published_totals(records, folder, year):
    record = records[2023 + year]
    system = shipped_system(record, folder)
    assert (len(system.times), len(system.corridors)) == (8760 + 24 * year, 29)
    totals = twh(record.generation) | twh(record.flows) | twh(record.load)
    totals |= {f"{c} inflow": v for c, v in national(derived_inflow(record), record).items()}
    totals |= {f"{c} hydro": v for c, v in national(record.output("hydro"), record).items()}
    published = {
        **{"DE": (463.1, 470.4), "NL": (112.2, 116.0), "NO hydro": (136.3, 138.5)},
        **{"SE hydro": (65.9, 64.8), "NO inflow": (134.0, 152.1), "SE inflow": (65.4, 72.4)},
        **{"DE wind": (143.0, 138.7), "DE solar": (55.8, 63.4), "DE lignite": (77.8, 71.0)},
        **{"NL solar": (19.6, 21.8), "GB gas": (86.8, 72.8), "FI nuclear": (32.7, 31.1)},
        **{"SE2-SE3": (43.9, 44.3), "NO2-GB": (8.6, 9.9), "DK1-GB": (0.1, 3.7)},
        **{"DE-FR": (-0.4, -12.9), "GB-FR": (-12.9, -19.5), "FI-EE": (7.0, 3.6)},
    }
    expected = {name: values[year] for name, values in published.items()}
    assert {name: totals[name] for name in published} == approx(expected, rel=0.02, abs=0.15)
    fuels = record.fuels[["gas", "co2"]].mean().tolist()
    assert fuels == approx([(41.3, 83.6), (34.6, 64.8)][year], rel=0.02)


def test_the_prices_of_2024_are_the_published_ones_and_2023_has_none(folder):
    prices = published_prices(folder, 2024)
    means = {"NO2": 50.13, "NO4": 23.35, "SE3": 35.77, "FI": 45.57, "DE": 78.51, "GB": 85.84}
    assert prices.mean()[list(means)].to_dict() == approx(means, abs=0.1)
    assert (prices["DE"] < 0).sum() == 457
    assert source_ids.prices(2023) == []
    assert published_prices(folder, 2023).empty


def test_the_reserve_markets_of_2024_have_their_known_means_and_no_other_year(folder, tmp_path):
    table = published_reserves(folder, 2024)
    assert set(table["time"].dt.year) == {2024}
    write_table(table, tmp_path / "reserves.csv")
    found = read_reserves(tmp_path / "reserves.csv", None)
    prices = {"DE afrr up": 13.1, "SE1 afrr down": 33.1, "NO1 afrr up": 17.8, "DK2 afrr down": 36.6}
    prices |= {"NO1 mfrr down": 7.3, "SE3 mfrr up": 13.3, "DK1 mfrr up": 5.8, "DK2 mfrr up": 15.6}
    assert found["price"].mean()[list(prices)].to_dict() == approx(prices, abs=0.1)
    volumes = {"SE2 afrr down": 40, "NO1 mfrr down": 225, "DK1 mfrr up": 355, "DK2 afrr up": 4}
    assert found["volume"].mean()[list(volumes)].to_dict() == approx(volumes, abs=0.6)
    assert source_ids.reserves(2023) == []
    assert published_reserves(folder, 2023).empty


def test_the_stored_shares_of_normal_inflow_follow_from_the_sources(records, folder):
    inflows = (derived_inflow(records[year]) for year in CALIBRATED_YEARS)
    stored = read_data("backtest/inflow_shares", index="month")
    computed = inflow_shares(inflows, recorded_years(folder))
    assert computed[stored.columns].to_numpy() == approx(stored.to_numpy(), abs=0.0011)


def test_the_observations_of_2018_are_the_published_ones(records, folder):
    seen = observed_in(records[2018], published_prices(folder, 2018))
    means = {"NO1": 43.65, "NO2": 43.25, "NO3": 44.08, "NO4": 43.71, "NO5": 43.05, "SE4": 46.36}
    means |= {"FI": 46.80, "DK1": 44.05, "DE": 44.47, "NL": 52.53, "GB": 64.9}
    assert seen.prices.mean()[list(means)].to_dict() == approx(means, abs=0.03)
    shifts = [seen.prices["DE"].corr(seen.prices["DK1"].shift(k)) for k in (-1, 0, 1)]
    assert np.argmax(shifts) == 1  # the two files' clocks agree
    totals = twh(seen.generation) | twh(seen.flows)
    published = {"DE lignite": 128.5, "DE hard coal": 72.2, "GB gas": 115.2, "NL hard coal": 29.3}
    published |= {"SE2-SE3": 26.7, "NO2-DK1": 2.5, "DE-NL": 14.5, "NO2-NL": 3.5, "DK-DE": 0.1}
    assert {name: totals[name] for name in published} == approx(published, abs=0.7)
    assert (seen.levels.iloc[0] / 1e6).tolist() == approx([63.1, 22.2, 4.0], abs=0.2)


def test_rows_in_local_time_become_utc_across_both_changes_of_the_clock():
    table = in_row_order(pd.DataFrame({"row": range(8761)}), 2018)["row"]
    assert table["2018-03-25 00:00":"2018-03-25 01:00"].tolist() == [83 * 24 + 1, 83 * 24 + 3]
    assert table.index[[0, -1]].astype(str).tolist() == [
        "2017-12-31 23:00:00",
        "2018-12-31 22:00:00",
    ]
    with pytest.raises(InputError, match="lacks over a week"):
        whole_year(table[:8000].to_frame(), 2018)

"""The past years, built from the real files and held against their published totals."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reserveflow.config.load import load_config, read_yaml
from reserveflow.errors import InputError
from reserveflow.inputs.common.calibrated import hydro_steps
from reserveflow.inputs.past_year import source_ids
from reserveflow.inputs.past_year.build import build_backtest
from reserveflow.inputs.past_year.clock import in_row_order, whole_year
from reserveflow.inputs.past_year.files import Files
from reserveflow.inputs.past_year.observed import read_observed
from reserveflow.inputs.past_year.record import read_record
from reserveflow.inputs.past_year.thermal import hourly_costs
from reserveflow.inputs.sources.catalogue import lookup
from reserveflow.inputs.sources.retrieve import retrieve
from reserveflow.system.validate import system_warnings, validate_system
from reserveflow.workflow.paths import WORKFLOW

CALIBRATION = load_config().calibration


def twh(table):
    return (table.mean() * 8760 / 1e6).to_dict()


@pytest.fixture(scope="module")
def folder(mirror, weather_wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("downloads")
    for name in {
        *source_ids.inputs(2017),
        *source_ids.inputs(2018),
        *source_ids.observations(2018),
    }:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).symlink_to(mirror / name if (mirror / name).exists() else weather_wheel)
        retrieve(lookup(name), folder / name)  # checks it against data/sources.csv
    return folder


@pytest.fixture(scope="module", params=[2017, 2018])
def record(request, folder):
    def refuse(_):
        raise AssertionError("a price was read as an input")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Files, "prices", refuse)
        return read_record(Files(folder, request.param))


def test_the_system_is_valid_and_has_the_years_totals(record):
    year = record.load.index[0].year - 2017
    system = build_backtest(record, CALIBRATION)
    validate_system(system)
    assert system_warnings(system, 2 / 3) == []
    assert len(system.times) == 8760
    country = system.zones["country"]
    load = twh(system.load.T.groupby(country).sum().T)
    published = {"NO": (132.9, 135.4), "SE": (138.1, 138.2), "FI": (83.4, 85.8), "DK": (32.4, 33.6)}
    published |= {"DE": (496.4, 502.9), "NL": (113.8, 114.7)}
    for name, totals in published.items():
        assert load[name] == approx(totals[year], rel=0.005), name
    inflow = twh(record.inflow.T.groupby(country).sum().T)
    assert [inflow[name] for name in ("NO", "SE", "FI")] == approx(
        [(147.9, 69.3, 14.3), (130.8, 58.5, 11.3)][year], rel=0.01
    )
    trade = twh(system.trade)
    assert [
        trade[name] for name in ("DE-AT", "GB-FR", "SE4-PL", "FI-RU and EE", "NL-BE")
    ] == approx([(-31.8, 7.8, -3.0, 3.6, -3.9), (-25.2, 12.9, -2.7, 5.0, -3.3)][year], abs=0.15)
    assert system.ntc["SE2-SE3 forward"].mean() == approx((6784, 6197)[year], abs=1)
    assert record.fuels["CO2"].mean() == approx((5.84, 15.95)[year], abs=0.02)
    assert record.output["GB", "nuclear"].min() > 3000  # failed reports are mended


def test_a_fuel_costs_its_quote_its_delivery_and_its_carbon(record):
    fuels = pd.DataFrame({"Gas": [20.0], "Coal": 69.8, "CO2": 10.0, "pound": 1.1})
    record, own = replace(record, fuels=fuels), CALIBRATION.model_copy(update={"coal_delivery": 2})
    assert hourly_costs(record, "DE", "hard coal", own, efficiency=1).running.item() == approx(
        10 + 2 + 10 * 0.3384
    )
    british = 20 * 1.108 + own.british_gas_delivery + (10 + 18 * 1.1) * 0.2052
    assert hourly_costs(record, "GB", "gas", own, efficiency=1).running.item() == approx(british)


def test_the_observations_of_2018_are_the_published_ones(folder):
    seen = read_observed(Files(folder, 2018))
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


def test_both_years_share_at_most_twenty_parameters_which_the_docs_list():
    first, second = (read_yaml(WORKFLOW / f"config/backtest-{year}.yaml") for year in (2017, 2018))
    assert {key for key in first | second if first[key] != second[key]} == {"name", "backtest"}
    values = CALIBRATION.model_dump() | {"water.inflow_signal": load_config().water.inflow_signal}
    assert len(values) <= 20
    page = (WORKFLOW / "docs/backtest.md").read_text(encoding="utf-8")
    assert [key for key, value in values.items() if f"| `{key}` | {value:g} |" not in page] == []


def test_a_hydro_curve_has_its_spread_around_zero():
    steps = hydro_steps(pd.Series({"lake": "NO", "river": "SE"}), CALIBRATION)
    for name, spread in (("lake", CALIBRATION.lake_spread), ("river", CALIBRATION.river_spread)):
        own = steps[steps["unit"] == name]
        assert own["share"] @ own["cost"] == approx(0, abs=1e-4)
        assert (own["share"] @ own["cost"] ** 2) ** 0.5 == approx(
            spread, rel=0.07
        )  # the steps cut off the tails
        assert own["efficiency"].iloc[[0, -1]].tolist() == approx([1, CALIBRATION.peak_efficiency])

"""Sizing by records, on a saw that rises by 10 MW each quarter-hour from -400 to 600, ten times."""

import logging

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import reserveflow
from reserveflow.config.changes import CHANGE_KEYS
from reserveflow.config.load import load_config, merge
from reserveflow.errors import InputError
from reserveflow.inputs.series import measured
from reserveflow.system.imbalance_growth import PER_MW
from reserveflow.system.io import write_system
from reserveflow.system.prepare import Preparation, prepare_system
from reserveflow.workflow.paths import DATA
from tests.small import system, unit

SAW = np.tile(np.arange(-400, 601, 10), 10)
UNITS = {
    "a": unit("A", 5000, 10, 0.5, reserve_cost=1),
    "b": unit("B", 5000, 10, 0.5, reserve_cost=9),
}
UNITS["wind"] = unit("B", 1000, 0, carrier="wind")
GRID = system(UNITS, {"A": 1000, "B": 3000}, [("A", 30, 30), ("B", 90, 10)], ntc=9000)
TWO = {"products": {"frr": None, "afrr": {}, "mfrr": {}}}
BLOCK = {"market": {"control_blocks": {"both": {"areas": ["A", "B"]}}}}


@pytest.fixture
def settings(tmp_path):
    times = pd.date_range("2019-01-01", periods=len(SAW), freq="15min", tz="UTC", name="time")
    pd.DataFrame({"ace": SAW}, times).to_csv(tmp_path / "ace.csv")

    def make(place="B", record=None, more=None, **sizing):
        source = {"file": str(tmp_path / "ace.csv"), "columns": {place: "ace"}} | (record or {})
        sizing = {"method": "recorded", "recorded": [source], "quantile": 0.9} | sizing
        return merge({"studies": ["procurement"], "sizing": sizing}, more or {})

    return make


@pytest.fixture
def sized(settings, tmp_path):
    def make(*arguments, **sizing):
        write_system(GRID, tmp_path / "grid")
        config = load_config(settings(*arguments, **sizing) | {"system": "grid"})
        own = Preparation.model_validate(config.part(*CHANGE_KEYS))
        table = prepare_system(tmp_path / "grid", own).requirements.set_index(["area", "product"])
        return {" ".join(key): row.dropna().tolist() for key, row in table.iterrows()}

    return make


def test_each_way_it_is_the_quantile_or_the_reference_incident(sized, caplog):
    assert sized() == {"A frr": [30, 30], "B frr": [500, 300]}
    assert "on 11 days. Article 157 asks for a year" in caplog.text
    assert sized(reference_incident={"B": 450})["B frr"] == [500, 450]
    assert sized(record={"positive": "surplus"})["B frr"] == [300, 500]


def test_only_the_span_counts_and_a_static_floor_is_named(sized, caplog):
    with caplog.at_level(logging.WARNING):
        found = sized(record={"start": "2019-01-01T02:30", "end": "2019-01-01T05:15"})
    assert found["B frr"] == [90, 290]
    assert "B keeps its 90 MW upward" in caplog.text


def test_a_blocks_requirement_is_split_as_its_areas_were(sized):
    assert sized("both", more=BLOCK) == {"A frr": [125, 225], "B frr": [375, 75]}


def test_afrr_covers_the_change_between_quarter_hours(sized):
    found = sized(more=TWO, quantile=0.995, reference_incident={"B": 0})
    assert (found["B afrr"], found["B mfrr"]) == ([10, 400], [590, 0])
    assert "B frr" not in found


def test_records_grow_with_load_and_wind(sized):
    """Of the variance of 85,000, the 5,000 MW of wind explained 8,000. B's load has trebled."""
    size = {"size": {"load": 1000, "wind": 5000}}
    assert sized(record=size)["B frr"][0] == approx(500 * ((3 * 77_000 + 1600) / 85_000) ** 0.5)


@pytest.mark.parametrize(
    ("incident", "limits"), [(500, [0, 110]), (700, [110, 310]), (1000, [300, 610])]
)
def test_sharing_may_save_what_article_157_allows(settings, sized, incident, limits):
    """99 % of the time needs 590 MW upward and 390 downward."""
    sizing = {"reference_incident": {"B": incident}, "limit_sharing": True}
    assert sized(**sizing)["B frr"][2:] == approx(limits)
    grid = system(UNITS, {"A": 3000, "B": 3000}, [("A", 900, 900)], ntc=9000)
    market = {"local_share": 0, "sharing": [{"areas": ["A", "B"], "limit": 800}]}
    more = {"market": market | {"cap_between_regions": 0.5}, "reference_case": None}
    more["cases"] = {"no_frr": None, "integrated": None}
    flows = reserveflow.solve(grid, settings(more=more, **sizing)).network("regional").links_t
    found = [flows[f"shared_{way}_forward"].sum(axis=None) for way in ("up", "down")]
    assert found == approx(limits)


def test_mistakes_name_the_key(sized, settings):
    with pytest.raises(InputError, match=r"sizing\.recorded"):
        sized("nowhere")
    with pytest.raises(InputError, match="needs a file of imbalances"):
        sized(recorded=[])
    twice = [*settings()["sizing"]["recorded"], *settings("both")["sizing"]["recorded"]]
    with pytest.raises(InputError, match="two series cover B"):
        sized(more=BLOCK, recorded=twice)


def test_the_stored_german_figures_are_those_of_2019(samples, weather_wheel):
    record = pd.read_csv(
        samples / "15m_historic_data_ACE_AEP_FRR.csv", index_col=0, parse_dates=True
    )
    twh = record.filter(like="_MW").abs().sum() / 4e6
    expected = [twh["ACE_MW"], twh.filter(like="_up").sum(), twh.filter(like="_down").sum()]
    assert pd.read_csv(DATA / "balancing/activated.csv")["twh"].tolist() == approx(
        expected, abs=1e-3
    )
    made = measured.generation(weather_wheel, country="DE", year=2019)
    table = pd.DataFrame({"wind": made.filter(like="Wind").sum(axis=1), "solar": made["Solar"]})
    table = table.assign(one=1.0, ace=record["ACE_MW"].shift(-1, freq="h")).dropna()
    ace = table.pop("ace")
    slopes = np.linalg.lstsq(table, (ace - ace.mean()) ** 2)[0]
    assert slopes[:2] == approx(list(PER_MW.values()), abs=0.05)

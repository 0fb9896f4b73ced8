"""Names that result tables use too, and tables that were damaged after the run."""

import shutil

import pytest

import reserveflow
from reserveflow.cli import main
from tests.small import EXAMPLES, system, unit

ONE_CASE = {"cases": {"no_frr": None, "regional": None}, "reference_case": None}


def zones_named(*names, **columns):
    units = {name: unit(name, 200, 10 * (n + 1), 0.5, **columns) for n, name in enumerate(names)}
    return system(units, dict.fromkeys(names, (100, 100)), [(name, 10, 0) for name in names])


@pytest.fixture(scope="module")
def results():
    return reserveflow.solve(zones_named("zone", "weather"), ONE_CASE)


def test_a_zone_may_be_called_zone_or_weather(results):
    assert not results.synthetic
    assert results.table("energy_prices").iloc[0, 2:].to_dict() == {"zone": 10, "weather": 20}
    assert results.hourly("integrated", "weather")["price"].tolist() == [20, 20]


@pytest.mark.parametrize("name", ["case", "time", "product"])
def test_a_name_that_would_hide_a_column_of_prices_is_refused(name):
    with pytest.raises(reserveflow.InputError, match=f"'{name}'.* Rename"):
        reserveflow.solve(zones_named(name), ONE_CASE)


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("zones", lambda text: ""),
        ("costs", lambda text: text.replace(",", ";")),
        ("costs", lambda text: text.replace("total", "sum")),
        ("zones", lambda text: text.replace(",10,10,", ',"10,5",10,')),
        ("daily_costs", lambda text: text.replace("2030-01-07T00:00Z", "07.01.2030")),
    ],
)
def test_compare_names_a_damaged_table(results, tmp_path, capsys, table, change):
    file = shutil.copytree(results.folder, tmp_path / "b") / f"tables/{table}.csv"
    file.write_text(change(file.read_text()))
    assert main(["compare", str(results.folder), str(tmp_path / "b")]) == 1
    assert f"{table}.csv is not as the run wrote it" in capsys.readouterr().err


def test_load_system_takes_any_config_that_solve_does():
    assert len(reserveflow.load_system(EXAMPLES / "meshed", ONE_CASE).zones) > 1


def test_offers_for_another_study_are_not_passed_over_in_silence(caplog):
    products = {"products": {"frr": None, "afrr_de": {"requirement_share": 1}}}
    solved = reserveflow.solve(zones_named("A", offer_up_price=5), ONE_CASE | products)
    assert "only the market design study reads 'offer_up_price'" in caplog.text
    assert solved.table("reserves").query("direction == 'up'")["requirement"].item() == 10

"""The fitted parameters: the shipped configs, and their one table in the docs."""

import re
from itertools import product

import yaml

from reserveflow.config.backtest import PUBLISHED_YEARS
from reserveflow.config.load import extended, load_config, read_yaml
from reserveflow.config.unused import changed_settings, unused_settings
from reserveflow.workflow.paths import WORKFLOW

SHIPPED = {year: read_yaml(WORKFLOW / f"config/backtest-{year}.yaml") for year in PUBLISHED_YEARS}
CHOSEN = {"calibration.zonal_hydro", "calibration.lake_spread", "calibration.river_spread"}
CHOSEN |= {f"water.{key}" for key in ("method", "blocks_per_week", "local_reserve", "futures")}
"""These choose the model's form, or its speed."""
RESERVE = {"calibration.hydro_min_load", "calibration.hydro_reserve_share"}
HYDRO = ("water.", "lake_", "river_", "storable_share", "peak_efficiency", "normal_inflow")


def listed():
    """Each parameter's values for the early and the recent years."""
    page = (WORKFLOW / "docs/backtest.md").read_text(encoding="utf-8")
    section = page.partition("## Calibrated parameters")[2].partition("\n## ")[0]
    rows = re.findall(r"^\| `([\w.]+)` \|([^|]*)\|([^|]*)\|", section, re.MULTILINE)
    return {key: [yaml.safe_load(value) for value in values] for key, *values in rows}


def test_the_other_year_of_each_pair_takes_the_same_values():
    for first, second in ((SHIPPED[2017], SHIPPED[2018]), (SHIPPED[2023], SHIPPED[2024])):
        first = extended(first)
        assert {key for key in first | second if first[key] != second[key]} == {"name", "backtest"}
        assert unused_settings(load_config(first)) == []


def test_the_docs_list_at_most_thirty_parameters_and_hydro_has_one_set():
    table = {key if "." in key else f"calibration.{key}": v for key, v in listed().items()}
    assert 20 < len(table) <= 30
    for column, year in enumerate((2018, 2024)):
        config = load_config(SHIPPED[year])
        fitted = {k for k in changed_settings(config) if k.startswith(("calibration.", "water."))}
        assert fitted - CHOSEN - RESERVE <= set(table)
        for key, values in table.items():
            section, name = key.split(".")
            assert values[column] in (None, getattr(getattr(config, section), name)), key
            assert values[column] is not None or getattr(config.calibration, name) in (
                None,
                getattr(load_config().calibration, name),
            )
    hydro = [values for key, values in listed().items() if key.startswith(HYDRO)]
    assert all(early == recent for early, recent in hydro)


def test_the_docs_list_at_most_24_parameters_of_reserve_and_none_is_of_a_zone():
    page = (WORKFLOW / "docs/backtest-reserves.md").read_text(encoding="utf-8")
    section = page.partition("## Fitted parameters")[2].partition("\n## ")[0]
    config, fitted, seen = load_config(SHIPPED[2024]), 1, set()
    for kinds, products, *cells in re.findall(
        r"^\| (`.*)" + r" ?\|(.*)" * 4 + r"\|$", section, re.M
    ):
        fitted += sum(len(cell.split(",")) for cell in cells if re.match(r" \d", cell))
        share, *prices = ([float(n) for n in re.findall(r"[\d.]+", cell)] for cell in cells)
        for kind, name in product(re.findall("`(.*?)`", kinds), re.findall("`(.*?)`", products)):
            seen.add((kind, name))
            for direction, price in zip(("up", "down"), prices, strict=True):
                offer = config.products[name].offers(direction)[kind]
                if price:
                    assert price == [p for p in (offer.price, offer.last_price) if p is not None]
                    assert share in ([], [offer.share])
    assert f"These {fitted} are" in section
    assert fitted <= 24
    assert f"online, at {config.calibration.hydro_min_load}." in section
    offered = {(k, n) for n, p in config.products.items() if p for k, o in p.providers.items() if o}
    assert offered - seen == {("battery", "fcr")}

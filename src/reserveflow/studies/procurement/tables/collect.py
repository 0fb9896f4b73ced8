"""All tables, from all cases."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from reserveflow.config.common import Carriers
from reserveflow.market.results.schedule import read_schedule
from reserveflow.market.water.values import WaterValues
from reserveflow.studies.procurement.tables import (
    corridors,
    costs,
    energy,
    prices,
    reserves,
    rules,
    welfare,
)
from reserveflow.studies.procurement.tables.case import Solved, joined
from reserveflow.studies.procurement.tables.settlement import response_prices, settled
from reserveflow.system.tables import System


def case_tables(solved: Solved, water: WaterValues, carriers: Carriers) -> dict[str, pd.DataFrame]:
    """One case's rows of every table but those that compare cases."""
    by_area = reserves.by_area(solved)
    return {
        "costs": costs.case_costs(solved),
        "daily_costs": costs.daily_costs(solved, carriers),
        "shedding": energy.shedding(solved.system, solved.schedule, "final"),
        "generation": energy.generation(solved),
        "storage": energy.storage(solved),
        "emissions": energy.emissions(solved),
        "zones": energy.zones(solved),
        "reservoirs": energy.reservoirs(solved, water),
        "reserves": by_area,
        "unprovided_frr": reserves.unprovided(by_area),
        "daily_reserves": reserves.daily_by_region(solved),
        "reserve_exchange": reserves.exchange(solved),
        "corridors": corridors.corridors(solved),
        "reservation_duration": corridors.reservation_duration(solved),
        "daily_reservation": corridors.daily_reservation(solved),
        "welfare": welfare.welfare(solved),
        "reserve_revenue": welfare.reserve_revenue(solved),
        "energy_prices": prices.energy_prices(solved),
        "reserve_prices": prices.reserve_prices(solved),
        "reservation_values": prices.reservation_values(solved),
        "elements": rules.elements(solved),
        "control_blocks": rules.control_blocks(solved),
    }


def collect_tables(
    system: System,
    water: WaterValues,
    *,
    networks: Mapping[str, str | Path],
    before_response: Mapping[str, str | Path],
    carriers: Carriers,
    reference: str | None,
    response: tuple[str, list[str]] | None = None,
) -> dict[str, pd.DataFrame]:
    """The tables by name. Only one case's hourly results are in memory at a time.

    `response` is the case and the countries of the load relief step.
    """
    parts: dict[str, list[pd.DataFrame]] = defaultdict(list)

    def add(name: str, case: str, table: pd.DataFrame) -> None:
        parts[name].append(table.assign(case=case)[["case", *table.columns]])

    for case, network in before_response.items():
        add(
            "shedding",
            case,
            energy.shedding(system, read_schedule(network), "before_response"),
        )
    fixed, settings, stocks = {}, {}, {}
    if response:
        zones = system.zones.index[system.zones["country"].isin(response[1])]
        fixed = response_prices(read_schedule(before_response[response[0]]), zones)
    for case, network in networks.items():
        solved = Solved(system, settled(read_schedule(network), fixed))
        settings[case], stocks[case] = solved.schedule.settings, costs.stock(solved)
        for name, table in case_tables(solved, water, carriers).items():
            add(name, case, table)
    tables = {name: joined(found, list(found[0].columns)) for name, found in parts.items()}
    with_reserves = tables["costs"].loc[tables["costs"]["reserves"], "case"].tolist()
    plain = [case for case in networks if case not in with_reserves]
    tables["shedding"] = energy.beyond_the_plain_case(tables["shedding"], plain)
    tables["costs"] = costs.split_costs(tables["costs"])
    tables["savings"] = costs.savings(tables["costs"], reference, with_reserves)
    tables["rule_costs"] = rules.rule_costs(tables["costs"], settings)
    tables["daily_costs"] = costs.with_daily_saving(tables["daily_costs"], reference, stocks)
    return tables

"""Where each static input of the plan's system comes from."""

import pandas as pd

from reserveflow.config.plan import FIRST_YEAR, Plan
from reserveflow.inputs.common.tables import with_licences
from reserveflow.inputs.tyndp import source_ids as ids

_OFFERS = ("reserve offers", "assumed", "config: plan", "each provider's share and cost")
_MARKETS = (
    ("aFRR", "assumed", "data/backtest/reserves.csv", "as bought in 2024; the other FRR is mFRR"),
    ("reserve offers", "assumed", "config: products", "as fitted to 2024, and kept for 2030"),
)
_LATER = (
    ("capacities, storage and NTCs", "derived", ids.BY_NODE, "National Trends 2040"),
    ("growth of demand response", "derived", ids.FLEXIBILITY, "by country"),
    ("growth of inflow", "derived", ids.SUPPLY, "as the plan's hydro output"),
    ("plant properties, hours of storage", "assumed", ids.CAPACITIES, "as in 2030"),
    ("FCR and FRR of 2040", "assumed", "data/plan/requirements.csv", "as in 2030"),
)


def provenance(plan: Plan) -> pd.DataFrame:
    rows = [
        ("capacities and storage", "derived", ids.CAPACITIES, "National Trends 2030"),
        ("offshore wind", "derived", ids.OFFSHORE, "with the hubs"),
        ("annual demand", "derived", ids.BY_NODE, "without electrolysers"),
        ("NTCs", "derived", ids.GRID, "the reference grid, constant in time"),
        ("NTCs", "derived", ids.BY_NODE, "DK2 to Germany, with the hubs"),
        ("NTCs", "assumed", "data/backtest/corridors.csv", "inside southern Norway, as in 2018"),
        ("demand response", "derived", ids.RESPONSE, "derated by its hours a day"),
        ("nuclear availability", "derived", ids.NUCLEAR, "by month"),
        ("thermal classes, must-run", "derived", ids.ERAA, ""),
        (
            "yearly biofuel, mean wind and solar factors",
            "derived",
            ids.SUPPLY,
            "the plan's results",
        ),
        ("fuel and CO2 prices", "assumed", "config: plan", "defaults from TYNDP 2024"),
        ("FCR and FRR", "derived", "data/plan/requirements.csv", plan.requirements),
        ("downward FRR", "assumed", "config: plan", "as the upward, but in Denmark"),
        *(_MARKETS if plan.reserve_markets else [_OFFERS]),
        ("neighbours' prices", "assumed", "", "they follow the bordering zone's net load"),
        ("electrolysers", "assumed", "", "they bid the value of the hydrogen"),
        ("calibrated parameters", "derived", "config: calibration, water", "fitted in back-tests"),
    ]
    if plan.year != FIRST_YEAR:
        replaced = ("capacities and storage", "offshore wind", "NTCs")
        rows = [row for row in rows if row[0] not in replaced or row[1] == "assumed"] + [*_LATER]
    if plan.add_countries:
        names = ", ".join(plan.add_countries)
        rows.append((f"hydro of {names}", "assumed", ids.SUPPLY, "scaled to the plan's energy"))
        if plan.reserve_markets:
            rows.append((f"mFRR of {names}", "assumed", "", "bids cover each zone's requirement"))
    if plan.curtailed:
        rows.append(("wind that the plan curtailed", "assumed", "config: plan", "added back"))
    return with_licences(rows)

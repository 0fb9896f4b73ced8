"""The columns that each static system table has on disk."""

from dataclasses import dataclass
from math import nan

DEFAULT_PRODUCT = "frr"


@dataclass(frozen=True)
class Layout:
    """The columns of a table that is not a time series.

    `key` becomes the index. `optional` maps a column to the value that stands in for a
    missing column or an empty cell; a text value makes it a text column. The optional
    columns `times` hold naive UTC once they are read.
    """

    key: str | None
    text: tuple[str, ...]
    numbers: tuple[str, ...]
    optional: dict[str, float | str]
    required: bool = True
    times: tuple[str, ...] = ()


LAYOUTS = {
    "zones": Layout("zone", ("country", "area", "region", "grid"), (), {"lon": nan, "lat": nan}),
    "units": Layout(
        "unit",
        ("zone", "carrier"),
        ("count", "p_max", "p_min", "marginal_cost", "fixed_cost", "start_cost", "reserve_share"),
        {
            "reserve_direction": "both",  # or "up", "down"
            "min_up_time": 0.0,  # hours
            "min_down_time": 0.0,
            "ramp_limit": nan,  # share of p_max per hour; empty for no limit
            "offer_up": nan,  # MW per unit, for market_design; empty for reserve_share x p_max
            "offer_down": nan,
            "offer_up_price": nan,  # EUR per MW and hour
            "offer_down_price": nan,
            "co2": nan,  # t per MWh of output
            "reserve_cost": 0.0,  # EUR per MW and hour
            "role": "generator",  # or "load": it consumes while the price is below marginal_cost
            "markup": 0.0,  # EUR/MWh offered on top of marginal_cost: a transfer, and no cost
        },
    ),
    "corridors": Layout(
        "corridor",
        ("from_zone", "to_zone", "type"),
        ("ntc_forward", "ntc_backward"),
        {
            "loss": 0.0,  # share of the flow
            "from_hub": "",  # the column of domain.csv for that end of the corridor
            "to_hub": "",
        },
    ),
    "requirements": Layout(
        None,
        ("area",),
        ("up", "down"),
        {
            "product": DEFAULT_PRODUCT,
            "shared_up": nan,  # MW; an area may count on their sum from others. Empty for no limit
            "shared_down": nan,
        },
    ),
    "reservoirs": Layout(
        "unit",
        (),
        ("capacity",),  # MWh
        {
            "storable_share": 1.0,
            "initial_level": nan,  # MWh; empty to start on the guide curve
            "water_value": nan,  # EUR/MWh; empty to compute it
            "min_flow": 0.0,  # least output, as a share of the turbines
        },
        required=False,
    ),
    "hydro_steps": Layout(
        None,
        ("unit",),
        ("share",),  # of the turbines; a unit's steps are listed from low to high output
        {
            "efficiency": 1.0,  # against the best point
            "cost": 0.0,  # EUR/MWh besides the water
            "premium": 0.0,  # a further cost per MWh, as a share of the reference water value
        },
        required=False,
    ),
    "neighbours": Layout(
        "neighbour",
        ("zone",),
        (),
        {"import_max": 0.0, "export_max": 0.0, "price": 0.0},  # MW beyond trade.csv; EUR/MWh
        required=False,
    ),
    "storage": Layout(
        "unit",
        ("zone", "carrier"),
        ("p_max", "capacity"),  # MW, MWh
        {
            "efficiency": 1.0,  # round trip
            "marginal_cost": 0.0,
            "reserve_share": 1.0,
            "reserve_cost": 0.0,
        },
        required=False,
    ),
    "reserve_offers": Layout(
        None,
        ("direction",),
        ("volume", "price"),  # MW of the whole row of units; EUR per MW and hour
        {
            "unit": "",
            "zone": "",  # in place of a unit, for a free-standing bid
            "product": DEFAULT_PRODUCT,
            "time": "",  # the step or reserve block in which it holds; empty for always
            "hours": nan,  # for how long from `time`, in place of that step or block
        },
        required=False,
        times=("time",),
    ),
    "provenance": Layout(
        None,
        ("input", "status"),  # measured, derived, assumed, synthetic or user
        (),
        {"source": "", "licence": "", "sha256": "", "note": ""},
        required=False,
    ),
}

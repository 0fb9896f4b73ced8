"""The tables that the procurement study writes. The workflow reads this without pandas."""

TABLES = (
    "costs",
    "savings",
    "daily_costs",
    "shedding",
    "generation",
    "emissions",
    "zones",
    "reservoirs",
    "reserves",
    "unprovided_frr",
    "daily_reserves",
    "reserve_exchange",
    "corridors",
    "reservation_duration",
    "daily_reservation",
    "welfare",
    "reserve_revenue",
    "energy_prices",
    "reserve_prices",
    "reservation_values",
)

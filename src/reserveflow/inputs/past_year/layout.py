"""The names in a folder of observed tables. The workflow reads this without pandas."""

SERIES = ("load", "generation", "flows", "ntc", "fuels")
PRICES, RESERVES = "prices", "reserves"
OPTIONAL = ("ntc", "provenance", PRICES, RESERVES)
RESERVE_COLUMNS = ["time", "zone", "product", "direction", "price", "volume"]

BY_HOUR = ("wind", "solar", "nuclear")
BY_WEEK = ("heat-led", "biofuel", "ror")
"""Only their weekly means are used, so that no hourly response to the price gets in."""
FOSSIL = ("lignite", "hard coal", "gas")
CARRIERS = (*BY_HOUR, *BY_WEEK, "hydro", *FOSSIL)
INSTALLED = ("hydro", *FOSSIL, "pumped hydro", "battery")
FUELS = ("gas", "coal", "co2", "british_co2")


def area_code(zone: str) -> str:
    """A zone as entsoe-py names it: NO_1 for NO1, and DE_LU for DE."""
    return "DE_LU" if zone == "DE" else "_".join(filter(None, (zone[:2], zone[2:])))

"""What a thermal unit costs, in every built-in system. Any figure may be a number or a series."""

from typing import Any, NamedTuple

GJ_PER_MWH = 3.6
FIXED_SHARE = 0.1
"""Assumption: the share of the full-load running cost that is paid for being online."""


class ThermalCosts(NamedTuple):
    running: Any
    """EUR per MWh at full load."""
    start: Any
    """EUR per MW started."""
    co2: Any
    """Tonnes per MWh."""

    def committed(self, size: Any, fixed_share: float = FIXED_SHARE) -> dict[str, Any]:
        """The columns of units.csv, for units of `size` MW that pay for being online."""
        return {
            "marginal_cost": (1 - fixed_share) * self.running,
            "fixed_cost": fixed_share * self.running * size,
            "start_cost": self.start * size,
            "co2": self.co2,
        }


def thermal_costs(
    *,
    fuel_price: Any,
    co2_price: Any,
    co2_per_gj: Any,
    efficiency: Any,
    upkeep: Any = 0.0,
    start_fuel: Any = 0.0,
    start_wear: Any = 0.0,
) -> ThermalCosts:
    """From EUR/GJ, EUR/t and t/GJ, upkeep in EUR/MWh, and a start's GJ and EUR per MW.

    heat price   = fuel price + CO2 price x emission factor
    running cost = 3.6 heat price / efficiency + upkeep
    start cost   = start fuel x heat price + wear
    """
    heat = fuel_price + co2_price * co2_per_gj
    return ThermalCosts(
        running=GJ_PER_MWH * heat / efficiency + upkeep,
        start=start_fuel * heat + start_wear,
        co2=GJ_PER_MWH * co2_per_gj / efficiency,
    )

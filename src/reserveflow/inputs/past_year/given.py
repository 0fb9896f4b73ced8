"""Plant that offers a known output at a price of zero or below."""

from collections.abc import Iterator

import pandas as pd

from reserveflow.config.backtest import Calibration
from reserveflow.inputs.common.calibrated import heat_demand
from reserveflow.inputs.common.clusters import BID, HEAT_LED_EFFICIENCY, Cluster
from reserveflow.inputs.common.tables import read_data
from reserveflow.inputs.past_year.layout import BY_HOUR, BY_WEEK
from reserveflow.inputs.past_year.record import Record
from reserveflow.inputs.past_year.thermal import fuel_co2
from reserveflow.system.period import WEEK

MERCHANT_BID = -1.0
"""Assumption: EUR/MWh. Plant without a subsidy still sells guarantees of origin."""
FEED_IN_BID = -150.0
"""Assumption: plant on a fixed tariff ignores the price, and is curtailed last."""


def given_output(record: Record, calibration: Calibration) -> dict[tuple[str, str], pd.Series]:
    """By zone and carrier. German and Dutch heat-led gas follows the season."""
    output = {}
    for name, series in record.generation.items():
        zone, carrier = str(name).split(" ", maxsplit=1)
        if carrier in BY_WEEK:
            series = series.rolling(WEEK, center=True, min_periods=1).mean()
        if carrier in (*BY_HOUR, *BY_WEEK) and zone in record.zones.index:
            output[zone, carrier] = series.clip(lower=0.0)
    for zone in ("DE", "NL"):
        heat_led = calibration.heat_led_share * record.capacity(zone, "gas")
        output.setdefault((zone, "heat-led"), heat_led * heat_demand(record.hours))
    return output


def given_rows(record: Record, calibration: Calibration) -> Iterator[Cluster]:
    """With `premium_bid`, wind and solar bid by class of subsidy, which is a transfer."""
    classes = read_data("backtest/subsidies").set_index(["country", "carrier"])
    bids = {"merchant": MERCHANT_BID, "premium": calibration.premium_bid, "feed-in": FEED_IN_BID}
    for (zone, carrier), series in given_output(record, calibration).items():
        size, country = max(series.max(), 1.0), record.zones.at[zone, "country"]
        co2 = (carrier == "heat-led" and country != "SE") * fuel_co2("gas") / HEAT_LED_EFFICIENCY
        unit = {"zone": zone, "carrier": carrier, "p_max": size, "marginal_cost": BID, "co2": co2}
        if calibration.premium_bid is None or (country, carrier) not in classes.index:
            yield Cluster(f"{zone} {carrier}", unit, series / size)
            continue
        for name, bid in bids.items():
            if share := classes.at[(country, carrier), name]:
                own = {"p_max": share * size, "marginal_cost": 0.0, "markup": bid}
                yield Cluster(f"{zone} {carrier} {name}", unit | own, series / size)

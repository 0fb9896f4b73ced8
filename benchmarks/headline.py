"""Write data/headline.csv from the runs behind the headline: `python -m benchmarks.headline`.

It reads the results of config/tyndp2024.yaml and config/backtest-2024.yaml, and of the sweeps
climate-years, assumptions and noise.
"""

from pathlib import Path

import pandas as pd

from reserveflow.studies.backtest.reserves import score
from reserveflow.studies.procurement.report.evidence import FIGURES
from reserveflow.workflow.output import read_result, write_table


def figures(results: Path) -> pd.DataFrame:
    """Savings in EUR a year. The ends of a range are shares of the saving on the same period."""

    def table(run: str, name: str) -> pd.DataFrame:
        return read_result(results / run / "tables" / f"{name}.csv")

    def swept(run: str) -> pd.Series:
        return table(run, "sweep").query("case == 'integrated'").set_index("scenario")["saving"]

    cases = table("tyndp2024", "savings").set_index("case")
    saving = cases.at["integrated", "saving"]
    years, varied = swept("climate-years") / saving, swept("assumptions")
    batteries = varied.filter(like="batteries") / varied["as planned"]
    backtest = table("backtest-2024", "backtest")
    prices, reserve = backtest.query("quantity == 'price'"), score(backtest)
    by_source = {
        "config/tyndp2024.yaml": {
            **{f"saving_{case}": value for case, value in cases["saving"].items()},
            "saving_without_offers": cases.at["integrated", "saving_without_offers"],
        },
        "config/sweeps/climate-years.yaml": {
            "years": len(years),
            "weather_low": years.min(),
            "weather_high": years.max(),
        },
        "config/sweeps/assumptions.yaml": {
            "batteries_low": batteries.min(),
            "batteries_high": batteries.max(),
        },
        "config/sweeps/noise.yaml": {"noise": (swept("noise") - saving).abs().max()},
        "config/backtest-2024.yaml": {
            "price_error": prices["mae"].mean(),
            "error_of_the_mean": prices["mae_of_mean"].mean(),
            "reserve_factor": reserve.factor,
            "reserve_markets": reserve.markets,
        },
    }
    rows = [
        (name, float(f"{value:.5g}"), source)
        for source, found in by_source.items()
        for name, value in found.items()
    ]
    return pd.DataFrame(rows, columns=["figure", "value", "source"])


if __name__ == "__main__":
    write_table(figures(Path("results")), FIGURES)

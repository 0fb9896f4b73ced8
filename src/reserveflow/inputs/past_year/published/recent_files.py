"""Reading the downloads of 2023 and 2024. Series are hourly in UTC, with their gaps left open."""

import io
from pathlib import Path

import pandas as pd

from reserveflow.inputs.past_year.entsoe_types import week_ending
from reserveflow.inputs.past_year.published import source_ids as ids
from reserveflow.inputs.past_year.published.downloads import NORWAY, Downloads
from reserveflow.inputs.past_year.record import week_ends

_ALLOWANCES = {96: "eu", 102: "uk_auction", 105: "uk_market"}
"""The columns of ICAP's file, counted from zero."""


def _zone(name: str) -> str:
    """NO1 for NO_1 or NO_1-DA_price, and DE for DE_LU."""
    return name.split("-")[0].replace("_LU", "").replace("_", "")


def _hourly(table: pd.DataFrame) -> pd.DataFrame:
    """From an index of times with an offset."""
    times = pd.to_datetime(table.index, utc=True).tz_convert(None)
    return table.set_axis(times).astype(float).resample("h").mean()


def _stamped(file: Path) -> pd.DataFrame:
    return _hourly(pd.read_csv(file, index_col=0))


def _in_british_periods(days: pd.Series, periods: pd.Series, length: str) -> pd.DatetimeIndex:
    """Settlement periods count from British midnight, also on a day when the clock changes."""
    midnight = pd.DatetimeIndex(days).tz_localize("Europe/London")
    return midnight + (periods.to_numpy() - 1) * pd.Timedelta(length)


class RecentFiles(Downloads):
    def _months(self, source: str) -> pd.DataFrame:
        files = [self.folder / name for name in ids.monthly(source, self.year)]
        return _hourly(pd.concat(pd.read_csv(file, index_col=0) for file in files))

    def _nordic(self, source: str, place: str) -> pd.DataFrame:
        table = pd.read_parquet(self.folder / source.format(place))
        return _hourly(table.loc[f"{self.year - 1}-12" : f"{self.year + 1}-01"])

    def nordic_load(self, country: str) -> pd.Series:
        load = self._nordic(ids.NORDIC_LOAD, country)["Actual Load"]
        return load.where(load > 0)

    def load_forecast(self) -> pd.DataFrame:
        return self._months(ids.LOAD_FORECAST).rename(columns=_zone)

    def continental_load(self, zone: str) -> pd.Series:
        file = self.folder / ids.continental_load(zone, self.year)
        return _hourly(pd.read_csv(file, index_col=0)[["ActualTotalLoad_MW"]]).iloc[:, 0]

    def danish(self, source: str) -> pd.DataFrame:
        """An export of ENTSO-E's web page, in UTC."""
        table = pd.read_csv(self._path(source), index_col=0, na_values=["-", "n/e"])
        return table.set_axis(pd.to_datetime(table.index.str[:16], format="%d.%m.%Y %H:%M"))

    def generation(self, place: str) -> pd.DataFrame:
        """ENTSO-E's generation by type, in a zone or a Nordic country."""
        if place in ids.NORDIC_GENERATION_OF:
            table = self._nordic(ids.NORDIC_GENERATION, place)
            return table.where(table.filter(like="Hydro").sum(axis="columns") > 0)  # gaps are zeros
        file = self.folder / ids.generation(place, self.year)
        if place not in ("DE", "NL"):
            return _stamped(file)
        table = pd.read_csv(file, index_col=0, header=[0, 1])
        return _hourly(table.xs("Actual Aggregated", axis="columns", level=1))

    def installed(self, zone: str, year: int | None = None) -> pd.Series:
        file = self.folder / ids.capacity(zone, year or self.year)
        return pd.read_csv(file, index_col=0).iloc[0]

    def nordic_exports(self, zone: str) -> pd.DataFrame:
        """Physical net export, by neighbour."""
        table = self._nordic(ids.NORDIC_FLOWS, zone).drop(columns=["sum_in", "sum_out"])
        others = [name.removesuffix("_out") for name in table if name.endswith("_out")]
        return pd.DataFrame({_zone(o): table[f"{o}_out"] - table[f"{o}_in"] for o in others})

    def german_exports(self) -> pd.DataFrame:
        """Scheduled net export, by neighbour."""
        found = {}
        for other in ids.GERMAN_BORDERS:
            out, back = (_stamped(self.folder / s) for s in ids.german_schedules(other, self.year))
            found[other] = (out - back).iloc[:, 0]
        return pd.DataFrame(found)

    def dutch_exports(self) -> pd.DataFrame:
        """Physical net export, by neighbour."""
        out, back = (_stamped(self._path(source)) for source in ids.DUTCH_FLOWS)
        return (out - back).rename(columns=_zone)

    def dutch_estimate(self, source: str) -> pd.Series:
        """Of all solar or all onshore wind, with what is behind the meter."""
        return self._months(source).iloc[:, 0]

    def british_grid(self) -> pd.DataFrame:
        """National demand (ND), embedded wind and solar, and flows into Britain."""
        table = pd.read_csv(self._path(ids.BRITISH_DEMAND))
        days = pd.to_datetime(table.pop("SETTLEMENT_DATE"), format="mixed", dayfirst=True)
        return _hourly(
            table.set_axis(_in_british_periods(days, table["SETTLEMENT_PERIOD"], "30min"))
        )

    def british_generation(self) -> pd.DataFrame:
        """Metered, by fuel. Pumped storage is net of pumping."""
        long = pd.concat(
            pd.read_parquet(self.folder / s) for s in ids.monthly(ids.BRITISH_GENERATION, self.year)
        )
        return _hourly(long.pivot_table("generationMW", "time", "technology"))

    def levels(self) -> pd.DataFrame:
        """MWh at the end of each week in NO1 to NO5, SE1, SE3, FI and all of Sweden."""
        nve = pd.read_parquet(self._path(ids.NORWEGIAN_LEVELS))
        nve = nve.assign(end=week_ends(nve["year"], nve["week"]), zone=nve["zone"].map(_zone))
        found = dict(1e6 * nve.pivot_table("filling_twh", "end", "zone")[NORWAY])
        for place in ids.SWEDISH_LEVELS_OF:
            level = pd.read_parquet(self.folder / ids.SWEDISH_LEVELS.format(place))["amount"]
            found[place] = level.set_axis(week_ending(level.index))
        europe = pd.read_csv(self._path(ids.FINNISH_LEVELS), index_col="date")
        finnish = europe.loc[europe["country"] == "FI", "value_GWh"]
        found["FI"] = 1e3 * finnish.groupby(week_ending(finnish.index)).mean()
        return pd.DataFrame(found).sort_index().loc[f"{self.year - 1}-12" : f"{self.year + 1}-01"]

    def futures(self) -> pd.DataFrame:
        """The front month's close on trading days: gas in EUR/MWh and coal in USD/t."""
        names = {"TTF-GAS_close": "gas", "COAL_close": "coal"}
        return pd.read_parquet(self._path(ids.FUTURES), columns=list(names)).rename(columns=names)

    def allowances(self) -> pd.DataFrame:
        """`eu` in EUR/t and `uk` in GBP/t, on the days that have a price."""
        options = {"header": None, "skiprows": 2, "encoding": "latin-1", "na_values": " "}
        table = pd.read_csv(
            self._path(ids.ALLOWANCES), usecols=[0, *_ALLOWANCES], index_col=0, **options
        )
        table = table.rename(columns=_ALLOWANCES).groupby(pd.to_datetime(table.index)).mean()
        return table.assign(uk=table["uk_market"].fillna(table["uk_auction"]))[["eu", "uk"]]

    def prices(self) -> pd.DataFrame:
        """Day-ahead prices in EUR/MWh. The British file's rows of other years are never parsed."""
        prices = self._months(ids.RECENT_PRICES).rename(columns=_zone)
        with self._path(ids.RECENT_BRITISH_PRICES).open(encoding="utf-8-sig") as lines:
            own = "".join(line for line in lines if line.startswith(f"{self.year}-"))
        table = pd.read_csv(io.StringIO(own), names=["day", "period", "price"])
        times = _in_british_periods(pd.to_datetime(table["day"]), table["period"], "1h")
        pounds = _hourly(table[["price"]].set_axis(times))["price"]
        return prices.assign(GB=pounds * self.euros_per("United Kingdom", pounds.index))

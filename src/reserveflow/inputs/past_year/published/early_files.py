"""Reading the downloads of 2017 and 2018. Series are hourly MW in UTC, with open gaps."""

import warnings

import pandas as pd
import rdata

from reserveflow.inputs.past_year.published import source_ids as ids
from reserveflow.inputs.past_year.published.clock import from_wall_clock, in_row_order
from reserveflow.inputs.past_year.published.downloads import NORWAY, SWEDEN, Downloads
from reserveflow.inputs.past_year.record import week_ends
from reserveflow.inputs.series import measured
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER

_GERMAN_NEIGHBOURS = {
    **{"Niederlande": "NL", "Dänemark": "DK", "Schweden": "SE", "Schweiz": "CH"},
    **{
        "Tschechien": "CZ",
        "Luxemburg": "LU",
        "Österreich": "AT",
        "Frankreich": "FR",
        "Polen": "PL",
    },
}
_PRICE_AREAS = {"Oslo": "NO1", "Kr.sand": "NO2", "Molde": "NO3", "Troms?": "NO4", "Bergen": "NO5"}
_BRITISH_FILE_RATE = 1.15
"""The EUR column of the British prices is GBP times this, whatever the month."""


class EarlyFiles(Downloads):
    def _nord_pool(self, source: str, **options: object) -> pd.DataFrame:
        table = pd.read_csv(self._path(source), decimal=",", encoding="latin-1", **options)
        return in_row_order(table.iloc[:, 2:], self.year)

    def by_country(self, source: str) -> pd.DataFrame:
        """Nord Pool's consumption or production."""
        table = pd.read_excel(self._path(source), header=2, engine="calamine")
        return in_row_order(table[["NO", "SE", "FI", "DK"]], self.year)

    def norwegian_load(self) -> pd.DataFrame:
        table = pd.read_csv(self._path(ids.NORWEGIAN_LOAD), index_col=0, parse_dates=True)
        return from_wall_clock(table[NORWAY])

    def swedish_load(self) -> pd.DataFrame:
        return self._nord_pool(ids.SWEDISH_LOAD)[SWEDEN]

    def dutch_load(self) -> pd.Series:
        table = pd.read_csv(self._path(ids.DUTCH_LOAD)).filter(like="Actual")
        return in_row_order(table, self.year, per_hour=4).iloc[:, 0]

    def german_load(self) -> pd.Series:
        table = pd.read_excel(self._path(ids.GERMAN_LOAD), engine="calamine")
        load = pd.to_numeric(table["Load"], errors="coerce")
        return load.set_axis(pd.DatetimeIndex(table["Time"]).round("h"))

    def british_grid(self) -> pd.DataFrame:
        """National demand (ND), embedded wind and solar, and flows into Britain."""
        with warnings.catch_warnings(action="ignore"):  # R's times arrive as plain seconds
            table = rdata.read_rda(self._path(ids.BRITISH_GRID))["UKgrid"]
        table = table.rename(columns=str)
        table = table.set_axis(pd.to_datetime(table.pop("TIMESTAMP").to_numpy(float), unit="s"))
        return from_wall_clock(table[table.index.year >= self.year - 1], "Europe/London")

    def swedish_ntc(self) -> pd.DataFrame:
        """Columns such as `SE2 > SE3`, as are those of the flows."""
        return self._nord_pool(ids.SWEDISH_NTC, sep=";", header=2)

    def swedish_flows(self) -> pd.DataFrame:
        return self._nord_pool(ids.SWEDISH_FLOWS, sep=";", header=2)

    def norwegian_flows(self) -> pd.DataFrame:
        return self._nord_pool(ids.NORWEGIAN_FLOWS)

    def _smard(self, sources: tuple[str, ...]) -> pd.DataFrame:
        options = {"sep": ";", "thousands": ".", "decimal": ",", "na_values": "-"}
        table = pd.concat(
            pd.read_csv(self._path(source), dtype={"Datum": str}, **options) for source in sources
        )
        times = pd.to_datetime(table.pop("Datum") + table.pop("Uhrzeit"), format="%d.%m.%Y%H:%M")
        return from_wall_clock(table.set_axis(pd.DatetimeIndex(times)))

    def german_exports(self) -> pd.DataFrame:
        """Commercial net export, by country."""
        table = self._smard(ids.GERMAN_TRADE)
        net = {
            code: table[f"{name} (Export)[MWh]"] + table[f"{name} (Import)[MWh]"]
            for name, code in _GERMAN_NEIGHBOURS.items()
        }
        return pd.DataFrame(net)

    def generation(self, country: str) -> pd.DataFrame:
        """ENTSO-E's generation by type, at the file's own step."""
        return measured.generation(self._path(MEASURED_WEATHER), country=country, year=self.year)

    def installed(self, country: str) -> pd.Series:
        return measured.installed(self._path(MEASURED_WEATHER), country=country, year=self.year)

    def zonal_output(self) -> pd.DataFrame:
        """Rows `avg` and `max`, and columns by zone and type."""
        sheet = pd.read_excel(
            self._path(ids.ZONAL_OUTPUT),
            str(self.year),
            header=[0, 1],
            index_col=0,
            engine="calamine",
        )
        return sheet.loc[["avg", "max"]].astype(float).fillna(0.0)

    def norwegian_filling(self) -> pd.DataFrame:
        """Shares of the reservoirs at the end of each week, from the year before on."""
        table = pd.concat(
            pd.read_csv(self._path(ids.NORWEGIAN_FILLING, year), decimal=",")
            for year in (self.year - 1, self.year)
        )
        return table[NORWAY].set_axis(week_ends(table["Year"], table["Week"]))

    def eastern_levels(self) -> pd.DataFrame:
        """MWh in SE1, SE2, FI and all of Sweden, at the end of each week."""
        zonal = pd.read_csv(self._path(ids.ZONAL_LEVELS), index_col=0, parse_dates=True)
        zonal.index = zonal.index.round("D") + pd.Timedelta(
            weeks=1
        )  # stamped with the week's start
        sweden = []
        for year in (self.year - 1, self.year):
            table = pd.read_excel(self._path(ids.NORDIC_LEVELS, year), header=2, engine="calamine")
            weeks = table.iloc[:, 0].str[:2].astype(int)  # the labels' years are not all right
            years = year + (weeks.diff() < 0).cumsum()
            sweden.append(1e3 * table["SE"].set_axis(week_ends(years, weeks)))
        zonal = zonal[["SE_1", "SE_2", "FI"]].set_axis(["SE1", "SE2", "FI"], axis="columns")
        return zonal.assign(SE=pd.concat(sweden)).interpolate(limit_area="inside").dropna()

    def fuel_prices(self) -> pd.DataFrame:
        """Gas in EUR/MWh, coal and CO2 in EUR/t. The workbook's other columns are never used."""
        columns = ["Date", "Gas", "Coal", "CO2"]
        table = pd.read_excel(self._path(ids.FUEL_PRICES), usecols=columns, engine="calamine")
        times = pd.to_datetime(table.pop("Date")).dt.round("h")
        return table.set_axis(times).rename(columns=str.lower)

    def prices(self) -> pd.DataFrame:
        """Day-ahead prices in EUR/MWh."""
        nordic = self._nord_pool(ids.NORDIC_PRICES, sep=";").rename(columns=_PRICE_AREAS)
        smard = self._smard(ids.GERMAN_PRICES).rename(columns=lambda name: name.split("[")[0])
        british = pd.read_csv(self._path(ids.BRITISH_PRICES), usecols=[1])
        pounds = in_row_order(british, self.year).iloc[:, 0] / _BRITISH_FILE_RATE
        return nordic.assign(
            DE=smard["Deutschland/Luxemburg"].fillna(smard["Deutschland/Österreich/Luxemburg"]),
            NL=smard["Niederlande"],
            GB=pounds * self.euros_per("United Kingdom", pounds.index),
        )

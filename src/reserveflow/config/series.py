"""Where the weather, load and inflow of Northern Europe 2030 come from."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, model_validator

from reserveflow.config.base import Section, Share

MEASURED_YEARS = (2017, 2018, 2019)
RECENT_YEARS = (2023, 2024)
OBSERVED_YEAR = 2016
INFLOW_YEARS = range(1983, 2017)

SeriesName = Annotated[str, Field(min_length=1)]
"""`<region> <carrier>`, where a region is a country, an area or a zone."""


class LoadFile(Section):
    """A file of load in MW. `columns` maps a region to the file's own name for its column."""

    path: str | None = None
    format: Literal["table", "opsd", "pecd"] = "table"
    columns: dict[str, str] = Field(default_factory=dict)
    region: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        _check_file(self)
        return self


class WeatherFile(Section):
    """A file of capacity factors. `columns` maps `<region> <carrier>` to a column of the file."""

    path: str | None = None
    format: Literal["table", "emhires", "opsd", "ninja", "pecd"] = "table"
    columns: dict[SeriesName, str] = Field(default_factory=dict)
    carrier: Literal["onwind", "offwind", "solar"] | None = None
    region: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        _check_file(self)
        by_carrier = self.format == "emhires" or (self.format == "pecd" and not self.columns)
        if by_carrier != (self.carrier is not None):
            raise ValueError(
                "give `carrier` (onwind, offwind or solar) for EMHIRES files and for PECD files "
                "without `columns`, and for no others"
            )
        if self.format == "ninja" and not self.columns:
            raise ValueError("say what the file holds, as in `columns: {SE4 offwind: electricity}`")
        return self


def _check_file(file: LoadFile | WeatherFile) -> None:
    if not file.path and file.format != "opsd":
        raise ValueError("give the file's `path`; only `format: opsd` can be downloaded")
    if file.columns and file.format in ("emhires", "opsd"):
        raise ValueError(f"`format: {file.format}` knows its columns; remove `columns`")
    if file.region and (file.format != "pecd" or file.columns):
        raise ValueError("`region` is for `format: pecd` without `columns`; remove it")


class Atlite(Section):
    """The cutout, and the turbines and panel by their names in atlite."""

    cutout: str | None
    onshore_turbine: str
    offshore_turbine: str
    panel: str


class Weather(Section):
    """Capacity factors. The year sets the calendar of all series."""

    source: Literal["measured", "dispaset", "synthetic", "atlite", "files"]
    year: Annotated[int, Field(ge=1940, le=2100)]
    seed: NonNegativeInt
    files: list[WeatherFile]
    pecd_folder: str | None
    pecd_column: str | None
    borrow: dict[SeriesName, SeriesName]
    mean_factors: dict[SeriesName, Annotated[float, Field(gt=0, lt=1)]]
    atlite: Atlite

    @model_validator(mode="after")
    def _year_exists(self) -> Self:
        measured = (*MEASURED_YEARS, *RECENT_YEARS)
        years = {"measured": measured, "dispaset": (OBSERVED_YEAR,)}.get(self.source)
        if years and self.year not in years:
            raise ValueError(
                f"`source: {self.source}` has {', '.join(map(str, years))}, not {self.year}. "
                "Change `year`, or use `source: files` or `source: atlite`"
            )
        if self.source == "files" and not (self.files or self.pecd_folder):
            raise ValueError("`source: files` needs at least one entry in `files`")
        if self.pecd_column and not self.pecd_folder:
            raise ValueError("`pecd_column` is read only with `pecd_folder`")
        if self.atlite.cutout and self.source != "atlite":
            raise ValueError("`atlite.cutout` is read only with `source: atlite`")
        return self


class Load(Section):
    """How each country's annual demand spreads over zones and hours."""

    source: Literal["profile", "observed"]
    area_shares: dict[str, Share]
    files: list[LoadFile]


class Inflow(Section):
    """Nordic inflow."""

    year: Annotated[int, Field(ge=INFLOW_YEARS[0], le=INFLOW_YEARS[-1])] | None


class Series(Section):
    """The three sections together."""

    weather: Weather
    load: Load
    inflow: Inflow

    @model_validator(mode="after")
    def _one_calendar(self) -> Self:
        if self.load.source == "observed" and self.weather.year != OBSERVED_YEAR:
            raise ValueError(
                f"load.source: observed load is of {OBSERVED_YEAR}, but `weather.year` is "
                f"{self.weather.year}. Start from config/observed-2016.yaml, or use `profile`"
            )
        return self

"""The one reader for every table and series that a user supplies."""

from reserveflow.reading.meaning.table import read_table
from reserveflow.reading.regions import read_regions
from reserveflow.reading.series import SeriesFile, read_series
from reserveflow.reading.settings import with_file_settings

__all__ = ["SeriesFile", "read_regions", "read_series", "read_table", "with_file_settings"]

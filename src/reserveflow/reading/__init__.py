"""The one reader for every table and series that a user supplies."""

from reserveflow.reading.regions import read_regions
from reserveflow.reading.series import SeriesFile, read_series
from reserveflow.reading.settings import with_file_settings
from reserveflow.reading.table import read_table

__all__ = ["SeriesFile", "read_regions", "read_series", "read_table", "with_file_settings"]

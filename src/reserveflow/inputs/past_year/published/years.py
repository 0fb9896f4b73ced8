"""The observed tables of any year whose sources are on record."""

from pathlib import Path

import pandas as pd

from reserveflow.inputs.past_year.published import source_ids as ids
from reserveflow.inputs.past_year.published.clock import whole_year
from reserveflow.inputs.past_year.published.early import early_record
from reserveflow.inputs.past_year.published.early_files import EarlyFiles
from reserveflow.inputs.past_year.published.recent import recent_record
from reserveflow.inputs.past_year.published.recent_files import RecentFiles
from reserveflow.inputs.past_year.record import Record, read_zones


def published_record(downloads: Path, year: int) -> Record:
    if year in ids.EARLY_YEARS:
        return early_record(EarlyFiles(downloads, year))
    return recent_record(RecentFiles(downloads, year))


def published_prices(downloads: Path, year: int) -> pd.DataFrame:
    """EUR/MWh by zone. Those of the blind year are not among the sources."""
    if not ids.prices(year):
        return pd.DataFrame()
    files = (EarlyFiles if year in ids.EARLY_YEARS else RecentFiles)(downloads, year)
    return whole_year(files.prices()[read_zones().index], year)

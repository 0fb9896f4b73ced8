"""A folder of ENTSO-E's climate database: which files are ours, and which years they hold."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from reserveflow.config.countries import EVERY_COUNTRY
from reserveflow.config.series import INFLOW_YEARS
from reserveflow.errors import InputError

_CARRIERS = {"wind_onshore": "onwind", "wind_offshore": "offwind", "solarpv|_pv": "solar"}
_PART = r"(\d+|O[HR]\d+)"
_REGIONS = {
    f"NOS{_PART}": ("NO1", "NO2", "NO5"),
    **{f"{code}{_PART}": (ours,) for code, ours in (("NOM", "NO3"), ("NON", "NO4"))},
    **{f"SE0{n}": (f"SE{n}",) for n in range(1, 5)},
    **{f"{code}{_PART}": (ours,) for code, ours in (("DKW", "DK1"), ("DKE", "DK2"))},
    **{f"(?:{name}|{row.code}){_PART}": (name,) for name, row in EVERY_COUNTRY.items()},
}
_TITLE_ROWS = 30


class ZoneFile(NamedTuple):
    path: Path
    regions: tuple[str, ...]
    carrier: str


def zone_files(folder: str | Path) -> list[ZoneFile]:
    """The wind and solar files of our zones for 2030, known by their names."""
    found = []
    for path in sorted(Path(folder).glob("*2030*.csv")):
        words = re.split(r"[_ .]", path.stem)
        carriers = [c for name, c in _CARRIERS.items() if re.search(name, path.stem.lower())]
        regions = [r for code, r in _REGIONS.items() if any(re.fullmatch(code, w) for w in words)]
        if carriers and regions:
            found.append(ZoneFile(path, regions[0], carriers[0]))
    if not found:
        raise InputError(
            f"{folder} has no wind or solar file of our zones. Name the folder that holds files "
            "such as `PECD_Wind_Onshore_2030_SE02_edition 2023.2.csv`."
        )
    return found


def _climate_columns(path: Path) -> list[str]:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        for _, line in zip(range(_TITLE_ROWS), file, strict=False):
            cells = [cell.strip('" \r\n') for cell in re.split(r"[,;\t]", line)]
            if cells[0].lower() == "date":
                return [re.sub(r"\.0$", "", cell) for cell in cells[2:] if cell]
    raise InputError(f"{path} has no row that starts with Date. Use the file as it is published.")


def climate_scenarios(folder: str) -> dict[str, dict[str, Any]]:
    """A scenario for each column. A historical year brings its own inflow, if that is on record."""
    first, *others = (file.path for file in zone_files(folder))
    columns = _climate_columns(first)
    for path in others:
        if _climate_columns(path) != columns:
            raise InputError(
                f"{path} has other climate years than {first.name}. Keep one edition in the folder."
            )
    weather = {"source": "files", "pecd_folder": folder}
    scenarios: dict[str, dict[str, Any]] = {}
    for column in columns:
        year = int(column) if re.fullmatch(r"\d{4}", column) else None
        own = {"year": year} if year else {"pecd_column": column}
        inflow = year if year in INFLOW_YEARS else None
        label = column if inflow else f"{column} with mean inflow"
        scenarios[label] = {"weather": weather | own, "inflow": {"year": inflow}}
    return scenarios

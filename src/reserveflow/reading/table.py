"""Tables with named columns."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from reserveflow.config.reading import Reading
from reserveflow.errors import InputError


def read_table(
    path: str | Path,
    *,
    text: Sequence[str] = (),
    numbers: Sequence[str] = (),
    optional: Mapping[str, float | str] | None = None,
    options: Reading | None = None,
) -> pd.DataFrame:
    """Read a table. Named columns match regardless of case and spacing; others stay text."""
    optional = dict(optional or {})
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    wanted = {name.casefold(): name for name in (*text, *numbers, *optional)}
    table = table.rename(columns=lambda c: wanted.get(c.strip().casefold(), c))
    if missing := [name for name in (*text, *numbers) if name not in table]:
        raise InputError(f"{path} lacks the columns {', '.join(missing)}. Add them.")
    for name, default in optional.items():
        table[name] = table[name].fillna(default) if name in table else default
    floats = [*numbers, *(n for n, v in optional.items() if not isinstance(v, str))]
    return table.astype(dict.fromkeys(floats, float))

"""An observed series and the model's, side by side."""

from math import nan
from typing import Any

import pandas as pd

Row = dict[str, Any]


def paired(observed: pd.Series, model: pd.Series) -> pd.DataFrame:
    """Both, at the times that both have."""
    return pd.DataFrame({"observed": observed.reindex(model.index), "model": model}).dropna()


def errors(pair: pd.DataFrame) -> Row:
    varies = len(pair) > 1 and bool((pair.std() > 1e-9).all())
    return {
        "mae": (pair["model"] - pair["observed"]).abs().mean(),
        "correlation": pair["observed"].corr(pair["model"]) if varies else nan,
    }

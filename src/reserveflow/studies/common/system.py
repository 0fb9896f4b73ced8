"""The system as the studies after procurement read it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reserveflow.config.products import Product
from reserveflow.market.model.restoration import as_one_reserve
from reserveflow.system.io import read_prepared
from reserveflow.system.tables import System


def read_with_reserve(folder: str | Path, products: Mapping[str, Any]) -> System:
    """`products` is that section of the config, as plain data."""
    parsed = {name: own and Product.model_validate(own) for name, own in products.items()}
    return as_one_reserve(read_prepared(folder), parsed)

"""PyPSA turns on INFO messages for everything, which would bury ours in a notebook."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def libraries_quiet() -> Iterator[None]:
    levels = {logger: logger.level for logger in map(logging.getLogger, ("pypsa", "linopy"))}
    for logger in levels:
        logger.setLevel(logging.WARNING)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)

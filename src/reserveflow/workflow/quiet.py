"""PyPSA turns on INFO messages for everything, which would bury ours in a notebook or a log."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def libraries_quiet(below: int = logging.WARNING) -> Iterator[None]:
    levels = {logger: logger.level for logger in map(logging.getLogger, ("pypsa", "linopy"))}
    for logger in levels:
        logger.setLevel(below)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)

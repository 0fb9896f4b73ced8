"""What every workflow script needs: a log file, progress on the terminal and short errors."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from reserveflow.errors import ReserveflowError


@contextmanager
def job(log_file: str) -> Iterator[None]:
    """Log everything to `log_file`, and our own messages to the terminal too."""
    logging.basicConfig(
        filename=log_file,
        filemode="w",
        encoding="utf-8",
        level=logging.INFO,
        format="%(asctime)s %(levelname)s %(name)s: %(message)s",
        force=True,
    )
    logging.captureWarnings(True)
    logger = logging.getLogger("reserveflow")
    logger.addHandler(logging.StreamHandler(sys.stderr))
    try:
        yield
    except ReserveflowError as error:
        logger.error("\nError: %s\n", error)
        raise SystemExit(1) from None
    except Exception:
        logging.exception("Unexpected failure")
        raise

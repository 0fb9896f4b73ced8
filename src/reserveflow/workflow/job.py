"""What every workflow script needs: a log file, progress on the terminal and short errors."""

import logging
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from reserveflow.errors import ReserveflowError

STOPPED = 130
"""The exit code after Ctrl-C."""
_FAILURE = re.compile(
    r"^[\d:, -]+ ERROR \w+: (?:\nError: (.*)|Unexpected failure\n(.*))", re.M | re.S
)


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
    except KeyboardInterrupt:
        raise SystemExit(STOPPED) from None
    except Exception:
        logging.exception("Unexpected failure")
        raise


@contextmanager
def short_errors() -> Iterator[None]:
    """End a call with our message alone, not Snakemake's traceback."""
    try:
        yield
    except ReserveflowError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)


def warn(message: str) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def failure_in(log_file: str, since: float) -> str | None:
    """The error that ended the job, if it wrote its log at or after the time `since`."""
    path = Path(log_file)
    if not path.is_file() or path.stat().st_mtime < since:
        return None
    if not (found := _FAILURE.search(path.read_text(encoding="utf-8", errors="replace"))):
        return None
    if found[1]:
        return found[1].strip()
    last = found[2].strip().splitlines()[-1]
    return f"Unexpected failure: {last}\nPlease report it as a bug, with {log_file}."

"""One workflow call at a time for each run name."""

from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from reserveflow.errors import InputError


def lock(folder: str | Path) -> BaseFileLock:
    """Hold `folder` while the returned lock lives. The system frees it if the process dies."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    held = FileLock(Path(folder) / ".lock")
    try:
        held.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"Another call is writing to {folder}. Wait for it, or give this run another `name`."
        ) from None
    return held

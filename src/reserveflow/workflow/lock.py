"""One workflow call at a time for each run name."""

import fcntl
from pathlib import Path
from typing import IO

from reserveflow.errors import InputError


def lock(folder: str | Path) -> IO[str]:
    """Hold `folder` while the returned file is open. The system frees it if the process dies."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    file = (Path(folder) / ".lock").open("w")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        file.close()
        raise InputError(
            f"Another call is writing to {folder}. Wait for it, or give this run another `name`."
        ) from None
    return file

"""Getting a source: from where it already lies, from a mirror, or from its address."""

import logging
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import requests

from reserveflow.errors import InputError
from reserveflow.inputs.sources.catalogue import Source, sha256_of, verify
from reserveflow.workflow.output import atomic

logger = logging.getLogger(__name__)

ATTEMPTS = 5
FIRST_WAIT = 1.0  # seconds; doubles after each attempt
LONGEST_WAIT = 300.0
TIMEOUT = 60.0  # seconds of silence from the server
PASSING_STATUSES = frozenset({408, 425, 429, 500, 502, 503, 504})


class _DownloadError(Exception):
    """A failed attempt. `retry_after` is the least wait in seconds; None if retrying is futile."""

    def __init__(self, cause: str, *, retry_after: float | None = None) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


def retrieve(source: Source, target: Path, *, sleep: Callable[[float], None] = time.sleep) -> None:
    """Leave the verified file at `target`, or raise and leave `target` as it was."""
    if target.exists():
        verify(source, target)
        logger.info("%s is already in place.", source.id)
        return
    mirrored = _in_mirror(source)
    with atomic(target) as scratch:
        if mirrored:
            verify(source, mirrored)
            logger.info("Copying %s from the mirror.", source.id)
            shutil.copyfile(mirrored, scratch)
            return
        logger.info("Downloading %s", source.address)
        try:
            _download(source, scratch, sleep=sleep)
        except _DownloadError as error:
            raise InputError(_advice(source, target, cause=str(error))) from None


def _in_mirror(source: Source) -> Path | None:
    folder = os.environ.get("RESERVEFLOW_MIRROR")
    if not folder:
        return None
    if not Path(folder).is_dir():
        raise InputError(f"RESERVEFLOW_MIRROR is {folder}, which is no folder. Fix or unset it.")
    path = Path(folder, source.id)
    return path if path.is_file() else None


def _download(source: Source, path: Path, *, sleep: Callable[[float], None]) -> None:
    if source.address.startswith("pip:"):
        _pip_download(source, path)
    else:
        _get_patiently(source.address, path, sleep=sleep)
    found = sha256_of(path)
    if found != source.sha256:
        raise _DownloadError(f"what arrived has the SHA-256 {found}, not {source.sha256}")


def _pip_arguments(source: Source) -> list[str]:
    return ["download", "--no-deps", "--only-binary", ":all:", source.address.removeprefix("pip:")]


def _pip_download(source: Source, path: Path) -> None:
    """Fetch a wheel without running any of its code. pip brings its own index and retries."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pip", *_pip_arguments(source), "--no-input", "-d", folder]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        wheels = list(Path(folder).glob("*.whl"))
        if done.returncode or not wheels:
            last_line = done.stderr.strip().rpartition("\n")[2].removeprefix("ERROR: ")
            raise _DownloadError(f"pip failed ({last_line})")
        shutil.copyfile(wheels[0], path)


def _get_patiently(url: str, path: Path, *, sleep: Callable[[float], None]) -> None:
    for attempt in range(1, ATTEMPTS + 1):
        try:
            _get(url, path)
            return
        except _DownloadError as error:
            if error.retry_after is None:
                raise
            if attempt == ATTEMPTS:
                raise _DownloadError(f"{error}, after {ATTEMPTS} attempts") from None
            wait = max(FIRST_WAIT * 2 ** (attempt - 1), error.retry_after)
            if wait > LONGEST_WAIT:
                raise _DownloadError(f"{error} and asks for a wait of {wait:.0f} s") from None
            logger.info("Attempt %d failed: %s. Trying again in %.0f s.", attempt, error, wait)
            sleep(wait)


def _get(url: str, path: Path) -> None:
    try:
        with requests.get(url, stream=True, timeout=TIMEOUT) as response:
            if response.status_code != 200:
                passing = response.status_code in PASSING_STATUSES
                raise _DownloadError(
                    f"the server answered {response.status_code}",
                    retry_after=_seconds(response.headers.get("Retry-After")) if passing else None,
                )
            with path.open("wb") as file:
                file.writelines(response.iter_content(1 << 20))
    except requests.RequestException as error:
        cause = f"the connection failed ({type(error).__name__})"
        raise _DownloadError(cause, retry_after=0.0) from None


def _seconds(retry_after: str | None) -> float:
    """The wait that a Retry-After header asks for, in seconds or as a date; 0 if unreadable."""
    text = (retry_after or "").strip()
    if text.isdecimal():
        return float(text)
    try:
        until = parsedate_to_datetime(text)
    except ValueError:
        return 0.0
    return (until.replace(tzinfo=until.tzinfo or UTC) - datetime.now(UTC)).total_seconds()


def _advice(source: Source, target: Path, *, cause: str) -> str:
    wheel = source.address.startswith("pip:")
    where = f"with `pip {' '.join(_pip_arguments(source))}`" if wheel else f"from {source.address}"
    return (
        f"Could not download {source.id}: {cause}.\n"
        f"Try again, or fetch it by hand {where} and save it as {target.absolute()}.\n"
        "To run with no download, on synthetic weather, use `--configfile config/offline.yaml`."
    )

"""Getting a source: from where it already lies, from a mirror, or from its address."""

import logging
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import requests
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import InvalidHeader, MaxRetryError

from reserveflow.errors import InputError
from reserveflow.inputs.sources.catalogue import Source, sha256_of, verify
from reserveflow.workflow.output import atomic

logger = logging.getLogger(__name__)

ATTEMPTS = 5
RETRY = Retry(
    total=ATTEMPTS - 1, backoff_factor=1, status_forcelist=(408, 425, 429, 500, 502, 503, 504)
)
LONGEST_WAIT = 300.0  # seconds that a server may ask for
TIMEOUT = 60.0  # seconds of silence from the server


class _DownloadError(Exception):
    """Why a download failed."""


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
    """Apply `RETRY` to whole attempts: in an adapter, it would miss a body that breaks off."""
    retry = RETRY
    while True:
        try:
            if (answer := _get(url, path)).status == 200:
                return
            cause, wait = f"the server answered {answer.status}", _asked_wait(answer)
            if not retry.is_retry("GET", answer.status):
                raise _DownloadError(cause)
        except requests.RequestException as error:
            cause, wait = f"the connection failed ({type(error).__name__})", 0.0
        if wait > LONGEST_WAIT:
            raise _DownloadError(f"{cause} and asks for a wait of over {LONGEST_WAIT:.0f} s")
        try:
            retry = retry.increment("GET", url)
        except MaxRetryError:
            raise _DownloadError(f"{cause}, after {ATTEMPTS} attempts") from None
        wait = max(wait, retry.get_backoff_time())
        logger.info("Attempt %d failed: %s. Next one in %.0f s.", len(retry.history), cause, wait)
        sleep(wait)


def _get(url: str, path: Path) -> BaseHTTPResponse:
    with requests.get(url, stream=True, timeout=TIMEOUT) as response:
        if response.status_code == 200:
            with path.open("wb") as file:
                file.writelines(response.iter_content(1 << 20))
        return response.raw


def _asked_wait(answer: BaseHTTPResponse) -> float:
    try:
        return RETRY.get_retry_after(answer) or 0.0
    except InvalidHeader:
        return 0.0


def _advice(source: Source, target: Path, *, cause: str) -> str:
    wheel = source.address.startswith("pip:")
    where = f"with `pip {' '.join(_pip_arguments(source))}`" if wheel else f"from {source.address}"
    return (
        f"Could not download {source.id}: {cause}.\n"
        f"Try again, or fetch it by hand {where} and save it as {target.absolute()}.\n"
        "To run with no download, on synthetic weather, use `--configfile config/offline.yaml`."
    )

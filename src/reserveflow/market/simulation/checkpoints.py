"""Finished batches of days on disk, so that a killed solve resumes where it was."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np

from reserveflow.market.model.window import Results
from reserveflow.workflow.output import atomic


def read_results(file: str | Path) -> Results:
    with np.load(file) as arrays:
        return dict(arrays)


def write_results(results: Results, file: str | Path) -> None:
    # Before NumPy 2.2, `savez` would store an `allow_pickle` argument as one more array.
    arrays: dict[str, Any] = results
    with atomic(file) as scratch, scratch.open("wb") as stream:
        np.savez(stream, **arrays)


class Checkpoints:
    """Batches under `folder`, valid for inputs with the digest `key`. Others are deleted."""

    def __init__(self, folder: str | Path, key: str) -> None:
        self._root, self._folder = Path(folder), Path(folder) / key
        for stale in self._root.glob("*"):
            if stale != self._folder:
                shutil.rmtree(stale)

    def load(self, batch: int | str) -> Results | None:
        file = self._folder / f"{batch}.npz"
        return read_results(file) if file.exists() else None

    def save(self, batch: int | str, results: Results) -> None:
        write_results(results, self._folder / f"{batch}.npz")

    def clear(self) -> None:
        shutil.rmtree(self._root, ignore_errors=True)

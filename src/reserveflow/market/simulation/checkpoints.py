"""Finished batches of days on disk, so that a killed solve resumes where it was."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np

from reserveflow.market.model.window import Results
from reserveflow.workflow.output import atomic


class Checkpoints:
    """Batches under `folder`, valid for inputs with the digest `key`. Others are deleted."""

    def __init__(self, folder: str | Path, key: str) -> None:
        self._root, self._folder = Path(folder), Path(folder) / key
        for stale in self._root.glob("*"):
            if stale != self._folder:
                shutil.rmtree(stale)

    def load(self, batch: int) -> Results | None:
        file = self._folder / f"{batch}.npz"
        if not file.exists():
            return None
        with np.load(file) as arrays:
            return dict(arrays)

    def save(self, batch: int, results: Results) -> None:
        # Before NumPy 2.2, `savez` would store an `allow_pickle` argument as one more array.
        arrays: dict[str, Any] = results
        with atomic(self._folder / f"{batch}.npz") as scratch, scratch.open("wb") as file:
            np.savez(file, **arrays)

    def clear(self) -> None:
        shutil.rmtree(self._root, ignore_errors=True)

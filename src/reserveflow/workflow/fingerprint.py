"""Digests of code and files, so that a change to either reruns what depends on it."""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from reserveflow.workflow.paths import PACKAGE, WORKFLOW


def digest(paths: Iterable[str | Path], text: str = "") -> str:
    """SHA-256 over `text` and the contents of files, and of the tables in folders."""
    total = hashlib.sha256(text.encode())
    for path in map(Path, paths):
        for file in sorted(path.glob("*.csv")) if path.is_dir() else [path]:
            total.update(file.read_bytes())
    return total.hexdigest()


@cache
def _imported_by(file: Path) -> frozenset[Path]:
    modules: list[str] = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            modules += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return _files(modules)


def _files(modules: Iterable[str]) -> frozenset[Path]:
    stems = [PACKAGE.joinpath(*m.split(".")[1:]) for m in modules if m.startswith("reserveflow.")]
    files = (f for stem in stems for f in (stem.with_suffix(".py"), stem / "__init__.py"))
    return frozenset(f for f in files if f.is_file())


def code_of(script: str, *modules: str) -> str:
    """A digest of every package module that `scripts/<script>.py` imports, however indirectly.

    `modules` are those that it imports by a name made at run time.
    """
    seen = set(_files(modules))
    waiting = [WORKFLOW / "scripts" / f"{script}.py", *seen]
    while waiting:
        found = _imported_by(waiting.pop()) - seen
        seen |= found
        waiting += found
    return digest(sorted(seen))[:16]

"""Digests of code and files, so that a change to either reruns what depends on it."""

import ast
import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from reserveflow.workflow.paths import PACKAGE, WORKFLOW

LARGE = 100_000_000
"""Bytes from which a file's digest is kept between calls: a cutout has gigabytes."""
KEPT_DIGESTS = Path(".snakemake/digests")


def digest(paths: Iterable[str | Path], text: str = "") -> str:
    """SHA-256 over `text` and the contents of files, and of the tables in folders."""
    total = hashlib.sha256(text.encode())
    for path in map(Path, paths):
        for file in sorted(path.glob("*.csv")) if path.is_dir() else [path]:
            total.update(file.read_bytes())
    return total.hexdigest()


def _short(value: object) -> str:
    return digest([], ascii(value))[:16]


def _of_file(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:16]


def _of_large_file(file: Path) -> str:
    """Read again after any write or move, which the inode's time shows whatever the file's date."""
    status = file.stat()
    state = (file.resolve(), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    kept = KEPT_DIGESTS / _short(state)
    with suppress(OSError):
        if found := kept.read_text(encoding="ascii"):
            return found
    found = _of_file(file)
    KEPT_DIGESTS.mkdir(parents=True, exist_ok=True)
    kept.write_text(found, encoding="ascii")
    return found


def content_of(path: str | Path) -> str | None:
    """A digest of a file, or of the names and contents in a folder.

    It is None for what cannot be read, which the job that needs it reports.
    """
    path = Path(path)
    if path.is_dir():
        return _short([(entry.name, content_of(entry)) for entry in sorted(path.glob("[!.]*"))])
    if not (path.is_file() and os.access(path, os.R_OK)):
        return None
    return _of_large_file(path) if path.stat().st_size >= LARGE else _of_file(path)


@cache
def _imported_by(file: Path, *, at_once: bool = False) -> frozenset[str]:
    """The modules that a file imports anywhere, or with `at_once` just by being imported."""
    tree = ast.parse(file.read_bytes())
    modules: list[str] = []
    for node in tree.body if at_once else ast.walk(tree):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            modules += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return frozenset(modules)


@cache
def _files(root: Path, module: str) -> frozenset[tuple[Path, bool]]:
    """The files that importing `module` runs, each with whether it is only a package above it."""
    package, *names = module.split(".")
    if package != "reserveflow":
        return frozenset()
    stem = root.joinpath(*names)
    above = [root.joinpath(*names[:depth], "__init__.py") for depth in range(len(names) or 1)]
    own = [stem.with_suffix(".py"), stem / "__init__.py"]
    return frozenset((file, file in above) for file in above + own if file.is_file())


def code_of(script: str, *modules: str) -> str:
    """A digest of `scripts/<script>.py` and every package file that it runs, however indirectly.

    `modules` are those that it imports by a name made at run time.
    """
    seen = {(WORKFLOW / "scripts" / f"{script}.py", False)}
    seen |= {file for module in modules for file in _files(PACKAGE, module)}
    waiting = list(seen)
    while waiting:
        file, above = waiting.pop()
        imported = _imported_by(file, at_once=above)
        found = {entry for module in imported for entry in _files(PACKAGE, module)} - seen
        seen |= found
        waiting += found
    return digest(sorted({file for file, _ in seen}))[:16]

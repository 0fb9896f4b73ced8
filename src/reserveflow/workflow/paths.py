"""Where the workflow's own files are, in a checkout and in an installed wheel."""

from pathlib import Path

_HERE = Path(__file__).resolve().parent
PACKAGE = _HERE.parent
WORKFLOW = _HERE if (_HERE / "Snakefile").is_file() else PACKAGE.parents[1]
DATA = WORKFLOW / "data"

"""Which system the sweeps run on: one of the shipped two-area cases, or the user's own."""

from pathlib import Path

from reserveflow.workflow.paths import WORKFLOW

UNEQUAL = Path("examples/two-area-unequal")
IDENTICAL = Path("examples/two-area-rts")
_SHIPPED = (UNEQUAL, IDENTICAL)


def sweep_folder(system: str | None, scenarios_file: str | None) -> Path:
    """The folder that these two settings mean.

    The shipped cases go by their path in a clone, even where the package is installed.
    """
    if not system:
        return WORKFLOW / (IDENTICAL if scenarios_file else UNEQUAL)
    folder = Path(system)
    return WORKFLOW / folder if folder in _SHIPPED and not folder.exists() else folder


def is_own_case(system: str | None) -> bool:
    """Whether `sweep.system` is anything but the paper's two-area case."""
    shipped = [(WORKFLOW / folder).resolve() for folder in _SHIPPED]
    return sweep_folder(system, None).resolve() not in shipped

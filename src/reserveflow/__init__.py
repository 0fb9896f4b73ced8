"""Cross-border reserve procurement and balancing studies on PyPSA.

The names in ``__all__`` are the public Python interface. Sub-packages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reserveflow.errors import InputError, ReserveflowError, SolveError

if TYPE_CHECKING:
    from reserveflow.api.builtin import load_builtin
    from reserveflow.api.pypsa_reserves.reserve_constraints import add_reserve_constraints
    from reserveflow.api.results import Results, load_results
    from reserveflow.api.solving import load_system, solve
    from reserveflow.system.tables import System

__all__ = [
    "InputError",
    "ReserveflowError",
    "Results",
    "SolveError",
    "System",
    "add_reserve_constraints",
    "load_builtin",
    "load_results",
    "load_system",
    "solve",
]
_MODULES = {
    "add_reserve_constraints": "api.pypsa_reserves.reserve_constraints",
    "load_builtin": "api.builtin",
    **dict.fromkeys(("Results", "load_results"), "api.results"),
    **dict.fromkeys(("load_system", "solve"), "api.solving"),
    "System": "system.tables",
}


def __getattr__(name: str) -> Any:
    """Import pandas and PyPSA, which take seconds, only for those who need them."""
    if name in _MODULES:
        return getattr(import_module(f"reserveflow.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'reserveflow' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

"""Cross-border reserve procurement and balancing studies on PyPSA.

The names in ``__all__`` are the public Python interface. Sub-packages are internal.
"""

from typing import TYPE_CHECKING, Any

from reserveflow.errors import InputError, ReserveflowError, SolveError

if TYPE_CHECKING:
    from reserveflow.api.reserve_constraints import add_reserve_constraints

__all__ = ["InputError", "ReserveflowError", "SolveError", "add_reserve_constraints"]


def __getattr__(name: str) -> Any:
    """Import PyPSA, which takes seconds, only for those who need it."""
    if name == "add_reserve_constraints":
        from reserveflow.api.reserve_constraints import add_reserve_constraints

        return add_reserve_constraints
    raise AttributeError(f"module 'reserveflow' has no attribute {name!r}")

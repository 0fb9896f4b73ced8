"""Cross-border reserve procurement and balancing studies on PyPSA.

The names in ``__all__`` are the public Python interface. Sub-packages are internal.
"""

from reserveflow.errors import InputError, ReserveflowError, SolveError

__all__ = ["InputError", "ReserveflowError", "SolveError"]

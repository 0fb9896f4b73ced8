"""Errors that users see as a short message, without a traceback."""


class ReserveflowError(Exception):
    """A failure whose message names the cause and the remedy."""


class InputError(ReserveflowError):
    """A config value, a table or a download cannot be used."""


class SolveError(ReserveflowError):
    """The solver returned no usable solution."""

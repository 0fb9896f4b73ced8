"""Checking the names in a config against the system tables."""

import difflib
from collections.abc import Iterable

from reserveflow.errors import InputError


def require_known(names: Iterable[str], known: Iterable[str], kind: str, key: str) -> None:
    """Raise for the first of `names`, given under the config key `key`, that is not `known`."""
    options = list(dict.fromkeys(known))
    for name in names:
        if name not in options:
            close = difflib.get_close_matches(name, options, n=3) or options[:8]
            raise InputError(
                f"`{key}`: the system has no {kind} named {name!r}. "
                f"Use a name that it has, such as {', '.join(map(repr, close)) or '(none)'}."
            )

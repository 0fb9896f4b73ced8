"""The runs of one workflow call, and which of them can share an intermediate file."""

from reserveflow.config.schema import Config


def owner(runs: dict[str, Config], run: str, keys: tuple[str, ...]) -> str:
    """The first run whose settings under `keys` equal those of `run`."""
    return next(
        name
        for name, config in runs.items()
        if all(config.part(key) == runs[run].part(key) for key in keys)
    )

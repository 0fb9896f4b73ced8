"""Things that Snakemake 9 does otherwise than our users need."""

import sys
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any


@cache
def quote_python(script: Any) -> None:
    """Snakemake's class `script` hands the path of Python to the shell without quotes."""
    execute = script._execute_cmd

    def quoted(self: Any, command: str, **how: Any) -> Any:
        return execute(self, command.replace("{py_exec}", "{py_exec:q}"), **how)

    script._execute_cmd = quoted


def schedule_on_events(scheduler: Any) -> None:
    """Drop the default limit of 100 jobs a second, which no local run reaches.

    Under a limit, every job that ends adds a timer that plans all waiting jobs again each second.
    After 50 jobs, that takes a third of a core.
    """
    limit = scheduler.job_rate_limiter
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        scheduler.job_rate_limiter = None


def spare_downloads(rules: Iterable[Any], is_download: Callable[[Any], bool]) -> None:
    """Keep `--delete-all-output` off the downloads, which may have been placed by hand.

    Snakemake takes a file that exists as given, if its rule lacks an input.
    """

    def lacking(rule: Any) -> Callable[[Any], list[str]]:
        def inputs(wildcards: Any) -> list[str]:
            files = rule.expand_output(dict(wildcards.items()))[0]
            return [f"{file} is kept" for file in files if Path(file).exists()]

        return inputs

    if any(option.startswith("--delete-a") for option in sys.argv):
        for rule in rules:
            if any(map(is_download, rule.output)):
                rule.set_input(lacking(rule))

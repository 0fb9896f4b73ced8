"""Rerunning a rule when the content of an input changes, whatever the file's date."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from reserveflow.workflow.fingerprint import content_of


def made_by(rules: Iterable[Any]) -> Callable[[str], bool]:
    """Whether one of Snakemake's `rules` makes a file."""
    rules = list(rules)
    return cache(lambda file: any(rule.is_producer(file) for rule in rules))


def rerun_on_content(rules: Iterable[Any], is_watched: Callable[[str], bool]) -> None:
    """Give each rule a param with the digest of every input that `is_watched`.

    Snakemake looks at an input's content only if its date is newer than the output's. It does not
    record a param that takes `input` as an argument, so this one finds the inputs itself.
    """

    def contents_for(rule: Any) -> Callable[[Any], dict[str, str | None]]:
        def contents(wildcards: Any) -> dict[str, str | None]:
            files = map(str, rule.expand_input(dict(wildcards.items()))[0])
            return {file: content_of(file) for file in files if is_watched(file)}

        return contents

    for rule in rules:
        if rule.input and rule.output:
            rule.set_params(input_contents=contents_for(rule))

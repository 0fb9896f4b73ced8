"""What a study gives to the report."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module

from reserveflow.figures.blocks import Block
from reserveflow.studies.common.run import Run

Fill = Callable[[Run], Iterable[Block]]


@dataclass(frozen=True)
class Chapter:
    """Each study's module `report` has one, named `CHAPTER`."""

    headline: Callable[[Run], list[str]]
    sections: dict[str, Fill]
    """By title. An empty section is left out."""
    leads: bool = False
    """If any study of a run leads, the page opens with the headlines of those alone."""
    paper: Callable[[Run], str] = lambda run: ""
    """What the study's rows of comparison.csv stand beside."""
    caveat: Callable[[Run], str] = lambda run: ""
    """Why our figures may differ from the paper's."""
    open_rows: int = 0
    """How many of those rows stand unfolded."""
    caution: Callable[[Run], list[str]] = lambda run: []
    """What the headline depends on most."""
    assumptions: Callable[[Run], dict[str, str]] = lambda run: {}
    """The study's key assumptions, by name."""
    opening: Fill = lambda run: ()
    """What stands right below the headline."""
    answer: Fill = lambda run: ()
    """What follows the headline on the page."""
    inputs: Fill = lambda run: ()
    """What the study reads besides the system tables."""


def chapter(study: str) -> Chapter:
    return import_module(f"reserveflow.studies.{study}.report").CHAPTER

"""Where a run of the appraisal has its results. It needs no pandas, so the workflow can use it."""

from typing import NamedTuple

READ = ("costs", "welfare", "emissions", "generation", "zones")
"""The tables of the procurement study that each run contributes."""
TABLES = ("projects", "project_parties", "project_effects", "project_summary", "project_values")
ENERGY, RESERVE, GAIN = PARTS = ("energy", "reserve", "gain")
"""The gain with no reserves, the further gain with them, and the sum of the two."""


class Files(NamedTuple):
    """`project` is None for the base of a year and climate."""

    year: int
    climate: str
    project: str | None
    system: str
    tables: str
    cases: tuple[str, str]
    """The case without reserve, and the appraisal's own. So are the `networks`."""
    networks: tuple[str, str]


def pairs(runs: list[Files]) -> list[tuple[Files, Files]]:
    """Each run with a project, after its base."""
    bases = {(run.year, run.climate): run for run in runs if run.project is None}
    return [(bases[run.year, run.climate], run) for run in runs if run.project is not None]

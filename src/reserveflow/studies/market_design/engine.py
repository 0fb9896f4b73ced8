"""The solver for the study's thousands of small programs."""

import logging

from reserveflow.config.common import Solver
from reserveflow.solver.engine import Engine

logger = logging.getLogger(__name__)


def make_engine(solver: Solver) -> Engine:
    """HiGHS in any case: handing a program to another solver takes longer than solving it."""
    if solver.name != "highs":
        logger.info("Market design solves its small programs with HiGHS, not %s.", solver.name)
        solver = solver.model_copy(update={"name": "highs", "options": {}})
    return Engine(solver)

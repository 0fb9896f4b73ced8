"""How far the workflow and its jobs have come, as lines that `reserveflow run` turns into bars."""

import json
import os
import sys
from typing import NamedTuple, Self

WATCHED = "RESERVEFLOW_PROGRESS"
"""Set in the environment by whoever reads the lines."""
JOBS = "jobs"
_MARK = "\x1e"


class Progress(NamedTuple):
    name: str
    unit: str
    done: int
    total: int

    def send(self) -> None:
        if os.environ.get(WATCHED):
            sys.stderr.write(f"{_MARK}{json.dumps(self)}\n")
            sys.stderr.flush()

    @classmethod
    def taken_from(cls, line: str) -> tuple[Self | None, str]:
        """Any progress in a line of standard error, and what another process wrote before it."""
        text, mark, sent = line.partition(_MARK)
        return cls(*json.loads(sent)) if mark else None, text

"""Several problems in one error of bounded length."""

from collections.abc import Iterable, Sequence

from reserveflow.errors import InputError

MAX_PROBLEMS = 40
MAX_NAMES = 5
MAX_CHARACTERS = 60


class InputProblems(InputError):
    """An InputError whose parts a caller can join with its own."""

    def __init__(self, problems: Sequence[str], heading: str = "The input has") -> None:
        super().__init__(problems, heading)
        self.problems = list(problems)
        self.heading = heading

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        lines = [f"  - {problem}" for problem in self.problems[:MAX_PROBLEMS]]
        if len(self.problems) > MAX_PROBLEMS:
            lines.append(f"  ... and {len(self.problems) - MAX_PROBLEMS} more.")
        return "\n".join([f"{self.heading} {len(self.problems)} problems:", *lines])


def quoted(value: object) -> str:
    """A user's text for a message: in quotes, short, and without control characters."""
    text = str(value)
    return repr(text if len(text) <= MAX_CHARACTERS else text[: MAX_CHARACTERS - 3] + "...")


def first_few(parts: Iterable[object], limit: int = MAX_NAMES) -> str:
    """The first parts, and a count of the others."""
    texts = [str(part) for part in parts]
    more = f" and {len(texts) - limit} more" if len(texts) > limit else ""
    return ", ".join(texts[:limit]) + more


def listed(names: Iterable[object], limit: int = MAX_NAMES) -> str:
    """The first names in quotes, and a count of the others."""
    return first_few(map(quoted, names), limit)

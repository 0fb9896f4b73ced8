"""The rows of a text file, in whatever encoding it has."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from charset_normalizer import from_bytes

from reserveflow.errors import InputError
from reserveflow.reading.settings import FileSettings

Row = tuple[int, list[str]]
"""A row's number, as an editor shows it, and its cells."""

WHITESPACE = " "
ONE_COLUMN = "\x1f"
"""A separator that no file has."""

_UNICODE = ("utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32")
_COMMENT = re.compile(r"\s*(?:```|#(?!\d|N/A|[A-Z]+(?:/0)?[!?]))")


def is_comment(start: str) -> bool:
    """Whether a row that starts so is a comment. `#1` is a name and `#REF!` an error."""
    return bool(_COMMENT.match(start))


def find_encoding(data: bytes, file: FileSettings) -> str:
    """Unicode, or else the configured encoding, which by default is Windows-1252."""
    other = file.value("encoding") or "cp1252"
    accepted = [*_UNICODE, codecs.lookup(other).name]
    found = from_bytes(data, cp_isolation=accepted, preemptive_behaviour=False, threshold=1)
    if not found:
        raise InputError(
            f"{file.path}: the text is neither Unicode nor {other}. Save the file as UTF-8, or "
            f"name its encoding, as in {file.setting('encoding', 'cp1250')}."
        )
    # The ranking is made for prose. In a table, it may put Windows-1252 above valid UTF-8.
    best = max(found, key=lambda match: match.encoding == "utf_8" and match.multi_byte_usage > 0)
    return codecs.lookup(best.encoding).name.replace("utf-8", "utf-8-sig")


def lines(data: bytes, encoding: str) -> Iterator[str]:
    """The lines with their ends, whichever kind these are."""
    return iter(io.TextIOWrapper(io.BytesIO(data), encoding=encoding, newline=""))


def text_rows(
    source: Iterator[str], separator: str, file: FileSettings, comments: list[tuple[int, str]]
) -> Iterator[Row]:
    """Split lines into cells. Comments go to `comments`, so that their quotes do no harm."""
    first = 0
    between_rows = True

    def content() -> Iterator[str]:
        nonlocal first, between_rows
        for number, line in enumerate(source, start=1):
            if between_rows:
                if is_comment(line):
                    comments.append((number, line.strip()))
                    continue
                first, between_rows = number, False
            yield line.replace("\t", " ").strip() if separator == WHITESPACE else line
        if not between_rows:
            raise csv.Error

    try:
        for cells in csv.reader(content(), delimiter=separator, skipinitialspace=True):
            yield first, cells
            between_rows = True
    except csv.Error:
        raise InputError(
            f"{file.at(first)}: a cell does not end. Close its quotation mark, or remove it."
        ) from None

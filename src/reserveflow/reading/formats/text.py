"""The rows of a text file, in whatever encoding it has."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from reserveflow.errors import InputError
from reserveflow.reading.settings import FileSettings

Row = tuple[int, list[str]]
"""A row's number, as an editor shows it, and its cells."""

WHITESPACE = " "
ONE_COLUMN = "\x1f"
"""A separator that no file has."""

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COMMENT = re.compile(r"\s*(?:```|#(?!\d|N/A|[A-Z]+(?:/0)?[!?]))")
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")


def is_comment(start: str) -> bool:
    """Whether a row that starts so is a comment. `#1` is a name and `#REF!` an error."""
    return bool(_COMMENT.match(start))


def _declared(data: bytes, file: FileSettings) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if file.own.encoding:
        return file.own.encoding
    head = data[:400]
    for encoding, half in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if half.count(0) > 0.7 * len(half):
            return encoding
    return None


def _first_bad_byte(data: bytes, encoding: str) -> int | None:
    try:
        data.decode(encoding)
    except UnicodeDecodeError as error:
        return error.start
    return None


def find_encoding(data: bytes, file: FileSettings) -> str:
    """The declared encoding, else UTF-8, else the configured one, else Windows-1252.

    Windows-1252 is not assumed for a file that is partly UTF-8 or in another script.
    """
    encoding = _declared(data, file)
    bad = _first_bad_byte(data, encoding or "utf-8")
    if bad is None:
        return encoding or "utf-8"
    if encoding is None:
        western = data.decode("utf-8", "ignore").isascii() and not _OTHER_SCRIPT.search(data)
        encoding = file.general.encoding or ("cp1252" if western else None)
        if encoding and (bad := _first_bad_byte(data, encoding)) is None:
            return encoding
    row = data.count(b"\n", 0, bad) + 1
    raise InputError(
        f"{file.at(row)}: the text is not {encoding or 'UTF-8 or Windows-1252'}. Save the file as "
        f"UTF-8, or name its encoding, as in {file.setting('encoding', 'cp1250')}."
    )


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

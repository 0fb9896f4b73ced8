import pytest

from reserveflow.config.reading import Reading
from reserveflow.reading.settings import default_reading


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file and give its path."""

    def write(content, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def options():
    """The default settings with some changed; `own` holds those for data.csv alone."""

    def change(own=None, **general):
        files = {"files": {"data.csv": own}} if own else {}
        return Reading.model_validate(default_reading().model_dump() | general | files)

    return change

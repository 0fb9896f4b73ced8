import os

import pytest

from reserveflow.workflow import fingerprint

CODE = {
    "scripts/job.py": "from reserveflow.market.water.year import solve",
    "reserveflow/__init__.py": "import reserveflow.errors\ndef lazy(): import reserveflow.api",
    "reserveflow/errors.py": "",
    "reserveflow/api.py": "",
    "reserveflow/market/__init__.py": "",
    "reserveflow/market/other.py": "",
    "reserveflow/market/water/__init__.py": "",
    "reserveflow/market/water/year.py": "def solve(): from reserveflow import solver",
    "reserveflow/solver/__init__.py": "",
}


@pytest.fixture
def code(tmp_path, monkeypatch):
    for name, text in CODE.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(fingerprint, "WORKFLOW", tmp_path)
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path / "reserveflow")
    return tmp_path


@pytest.mark.parametrize("name", CODE)
def test_the_digest_of_code_follows_just_the_files_that_a_script_runs(code, name):
    before = fingerprint.code_of("job")
    (code / name).write_text(CODE[name] + "\nEDITED = 1")
    assert (fingerprint.code_of("job") == before) == name.endswith(("api.py", "other.py"))


@pytest.mark.parametrize("large", [1, 1000])
def test_content_counts_and_the_date_does_not(tmp_path, monkeypatch, large):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(fingerprint, "LARGE", large)
    (folder := tmp_path / "system").mkdir()
    seen = []
    for text, date in (("1,2", 2e9), ("1,2", 1e9), ("1,3", 1e9)):
        (new := tmp_path / "new.csv").write_text(text)
        os.utime(new, (date, date))
        new.replace(folder / "load.csv")
        seen.append((fingerprint.content_of(folder / "load.csv"), fingerprint.content_of(folder)))
    for first, redated, changed in zip(*seen, strict=True):
        assert first == redated != changed

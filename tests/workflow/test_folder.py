import pytest

from reserveflow.errors import InputError
from reserveflow.workflow.folder import EARLIER_CONFIG, NOTICE, ResultsFolder, added_to
from reserveflow.workflow.lock import lock
from reserveflow.workflow.paths import PACKAGE


def state(folder):
    return {f: (f.read_bytes(), f.stat().st_mtime_ns) for f in folder.rglob("*") if f.is_file()}


def test_marks_come_off_without_a_trace(tmp_path):
    (tmp_path / "sweep/dry").mkdir(parents=True)
    (tmp_path / "report.html").write_bytes((PACKAGE / "report/page.html").read_bytes())
    (tmp_path / "config.yaml").write_text("first")
    folder = ResultsFolder(tmp_path)
    before = state(tmp_path)
    folder.mark("It was killed.", "Run it.")
    folder.mark("Failed.", "Run it.", ["a.csv"])
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count(NOTICE) == 1
    assert "Failed." in (tmp_path / "sweep/dry" / NOTICE).read_text()
    folder.clear()
    assert state(tmp_path) == before


def test_the_earlier_config_outlasts_several_failed_calls(tmp_path):
    for text in ("first", "second"):
        (tmp_path / "config.yaml").write_text(text)
        ResultsFolder(tmp_path).mark("It failed.", "Run it.")
    assert (tmp_path / EARLIER_CONFIG).read_text() == "first"


def test_setting_aside_overwrites_nothing(tmp_path):
    (tmp_path / "tables").mkdir()
    folder = ResultsFolder(tmp_path)
    for text in ("first", "second"):
        (tmp_path / "tables/agents.csv").write_text(text)
        folder.set_aside(folder.results())
    assert folder.results() == []
    kept = {file.read_text() for file in tmp_path.glob("earlier/*/tables/agents.csv")}
    assert kept == {"first", "second"}


def test_a_file_added_to_a_made_folder_is_told_from_the_made_ones(tmp_path):
    (tmp_path / "made.svg").touch()
    (stamp := tmp_path / ".snakemake_timestamp").touch()
    (mine := tmp_path / "mine.svg").touch()
    while mine.stat().st_ctime_ns <= stamp.stat().st_ctime_ns:
        mine.touch()
    assert added_to(tmp_path) == [mine]


def test_two_calls_cannot_write_one_run(tmp_path):
    first = lock(tmp_path)
    with pytest.raises(InputError, match="Another call"):
        lock(tmp_path)
    first.release()
    lock(tmp_path).release()

"""A job behaves the same whether it runs by itself or in the preloaded process."""

import importlib.util
import json
import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

from reserveflow.workflow.paths import WORKFLOW
from reserveflow.workflow.preload import ADDRESS, LIBRARIES, SWITCH

HOST = """
import os, sys
from reserveflow.workflow import preload
preload.start()
print(os.environ.get(preload.ADDRESS, ""), flush=True)
sys.stdin.read()
"""


def host(**environment):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    own = {name: value for name, value in os.environ.items() if name != SWITCH}
    return subprocess.Popen([sys.executable, "-c", HOST], env=own | environment, **pipes)


@pytest.fixture(scope="module")
def address():
    with host() as process:
        yield process.stdout.readline().strip()


def job(folder, address, body, **environment):
    (folder / "job.py").write_text(
        "import reserveflow.workflow.preloaded\n" + textwrap.dedent(body)
    )
    environment = os.environ | {ADDRESS: address, "OMP_NUM_THREADS": "1"} | environment
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "job.py"], cwd=folder, env=environment, **pipes)


def ended(pid):
    for _ in range(600):
        status = Path(f"/proc/{pid}/stat")
        if not status.exists() or ") Z" in status.read_text():
            return True
        time.sleep(0.05)
    return False


LOADED = "import sys; print('pandas' in sys.modules)"


def test_a_job_has_the_libraries_and_its_own_folder_and_environment(tmp_path, address):
    body = f"{LOADED}\nimport os\nopen('out', 'w').write(os.environ['WORD'])"
    process = job(tmp_path, address, body, WORD="mine")
    assert process.communicate() == ("True\n", "")
    assert (process.returncode, (tmp_path / "out").read_text()) == (0, "mine")


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        ("raise SystemExit(3)", 3, ""),
        ("raise SystemExit('no way')", 1, "no way"),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("import os; os.kill(os.getpid(), 9)", 1, "the job was killed"),
    ],
)
def test_a_failed_job_fails(tmp_path, address, body, code, words):
    process = job(tmp_path, address, body)
    assert words in process.communicate()[1]
    assert process.returncode == code


def test_a_stopped_job_stops(tmp_path, address):
    body = "import os, time; print(os.getpid(), flush=True); time.sleep(300)"
    with job(tmp_path, address, body) as process:
        forked = int(process.stdout.readline())
        process.kill()
    assert forked != process.pid
    assert ended(forked)


def test_a_job_runs_by_itself_with_more_threads_or_on_another_machine(tmp_path, address):
    assert job(tmp_path, address, LOADED, OMP_NUM_THREADS="2").communicate() == ("False\n", "")
    with host() as process:
        gone = process.stdout.readline().strip()
    assert not Path(json.loads(gone)[1]).parent.exists()
    assert job(tmp_path, gone, LOADED).communicate() == ("False\n", "")


def test_it_can_be_switched_off():
    with host(**{SWITCH: "1"}) as process:
        assert process.stdout.readline() == "\n"


def test_it_ends_with_a_killed_workflow():
    with host() as process:
        process.stdout.readline()
        server = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
        process.kill()
    assert ended(int(server))


def test_every_script_hands_over_before_it_imports_anything_else():
    for script in set(WORKFLOW.glob("scripts/*.py")) - {WORKFLOW / "scripts/save_config.py"}:
        lines = script.read_text(encoding="utf-8").splitlines()
        first = next(line for line in lines if line.startswith(("import ", "from ")))
        assert first == "import reserveflow.workflow.preloaded", script.name


def test_every_preloaded_module_exists():
    assert [name for name in LIBRARIES.split() if not importlib.util.find_spec(name)] == []

import os
import re
import signal
import subprocess
from contextlib import suppress

import pytest
import rich.progress

from reserveflow.cli import main
from reserveflow.cli.progress import Bars
from reserveflow.cli.run import run_workflow
from reserveflow.system.io import write_system
from reserveflow.workflow.paths import WORKFLOW
from reserveflow.workflow.progress import Progress
from tests.calls import COMMAND
from tests.small import example, in_steps


def test_a_shipped_profile_is_found_unless_the_folder_has_its_own(tmp_path, monkeypatch):
    def passed(*options):
        commands = []
        monkeypatch.setattr(os, "execv", lambda _, command: commands.append(command))
        run_workflow(list(options))
        return commands[0][-len(options) :]

    monkeypatch.chdir(tmp_path)
    shipped = str(WORKFLOW / "profiles/slurm")
    assert passed("--profile", "profiles/slurm/", "-n") == ["--profile", shipped, "-n"]
    assert passed("--profile=./profiles/slurm") == [f"--profile={shipped}"]
    for options in (["--profile", "slurm"], ["--profile", "config"], ["-d", "profiles/slurm"]):
        assert passed(*options) == options
    (tmp_path / "profiles/slurm").mkdir(parents=True)
    assert passed("--profile", "profiles/slurm") == ["--profile", "profiles/slurm"]


@pytest.mark.parametrize(
    ("options", "files", "others"),
    [
        ("", "config.yaml", ""),
        ("my.yaml", "my.yaml", ""),
        ("-j16", "config.yaml", "-j16"),
        ("-j 2 config.yaml -n my.yaml --verbose", "config.yaml my.yaml", "-j 2 -n"),
        ("--configfile=my.yaml results/a/config.yaml", "my.yaml", "results/a/config.yaml"),
        ("all --configfile my.yaml -k", "my.yaml", "all -k"),
        ("config.yaml --configfile my.yaml", "config.yaml my.yaml", ""),
        ("--rerun-incomplete my.yaml", "my.yaml", "--rerun-incomplete"),
        ("--config a=1 b=my.yaml", "config.yaml", "--config a=1 b=my.yaml"),
        ("--report-metadata my.yaml", "config.yaml", "--report-metadata my.yaml"),
    ],
)
def test_config_files_are_told_from_other_options(
    tmp_path, monkeypatch, capsys, options, files, others
):
    commands = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda _, command: commands.append(command))
    for name in ("config.yaml", "my.yaml"):
        (tmp_path / name).touch()
    run_workflow(options.split())
    cores = {"-j 2 -n": 2, "-j16": 16}.get(others, 8)
    assert commands[0][5:] == f"--configfile {files} --cores {cores} {others}".split()
    assert ("config.yaml in this folder is not used" in capsys.readouterr().err) == (
        files == "my.yaml"
    )


def test_check_reads_a_system_in_the_configured_steps(tmp_path, capsys):
    write_system(in_steps(example("meshed"), 15), tmp_path / "system")
    offers = "zone,direction,volume,price,time\nP1,up,5,1,{:%Y-%m-%d}T00:15Z\n"
    (tmp_path / "system/reserve_offers.csv").write_text(offers.format(example("meshed").times[0]))
    (tmp_path / "my.yaml").write_text(
        "system: system\nstudies: [procurement]\nperiod: {minutes: 15}"
    )
    assert main(["check", str(tmp_path / "system"), "--configfile", str(tmp_path / "my.yaml")]) == 0
    assert "and 24 hours from" in capsys.readouterr().out


def test_help_fits_a_screen_and_a_missing_config_is_one_line(capsys):
    assert main(["run", "--help"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    for options in (["gone.yaml"], ["--configfile", "gone.yaml"]):
        assert main(["run", *options]) == 1
        assert re.fullmatch("Error: There is no config file gone.yaml.*\n", capsys.readouterr().err)


def test_a_solve_gets_a_bar_with_the_time_left():
    now = [0.0]
    display = rich.progress.Progress(get_time=lambda: now[0], speed_estimate_period=3600)
    bars = Bars(display)
    for now[0], day in ((10, 28), (20, 56)):
        bars.show(Progress("regional", "days", day, 336))
    bars.show(Progress("Workflow", "jobs", 3, 15))
    jobs, solve = display.tasks
    assert (jobs.completed, jobs.total) == (3, 15)
    assert (solve.description, solve.time_remaining) == ("regional", 100)
    bars.show(Progress("regional", "days", 336, 336))
    assert display.tasks == [jobs]


def on_a_terminal(folder, *options, stop_at=None):
    """The exit code, all that was written, and the lines that stay once the bars are gone."""
    screen, terminal = pytest.importorskip("pty", reason="needs a Unix terminal").openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
    command, written = [*COMMAND, "run", *options], b""
    with subprocess.Popen(command, cwd=folder, env=environment, process_group=0, **streams) as run:
        os.close(terminal)
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                written += chunk
                if stop_at and re.search(stop_at, written):
                    os.killpg(run.pid, signal.SIGINT)
                    stop_at = None
    os.close(screen)
    text = written.decode()
    lines = re.sub(r"\x1b\[[\d;?]*\w", "", text.rpartition("\x1b[?25h")[2]).splitlines()
    return run.returncode, text, [line for line in lines if line.strip()]


@pytest.mark.slow
def test_a_terminal_shows_bars_and_then_the_answer_the_error_or_that_it_stopped(tmp_path):
    main(["init", str(tmp_path)])
    code, text, lines = on_a_terminal(tmp_path, stop_at=rb"[12]/15")
    assert (code, lines) == (130, ["Stopped. The same command resumes the run."])
    assert "Traceback" not in text

    code, text, lines = on_a_terminal(tmp_path)
    assert (code, lines[-1]) == (0, "Report: results/example/report.html")
    assert "Trading reserve on up to 30" in lines[0]
    assert len(lines) < 8
    assert re.search(r"jobs .*\d\d:\d\d.* left", text)

    (tmp_path / "example-system/zones.csv").unlink()
    code, text, lines = on_a_terminal(tmp_path)
    assert code == 1
    assert "has no zones.csv" in lines[-1]
    assert len(lines) < 8
    assert "Error in rule" in (tmp_path / lines[0].split()[-1].rstrip(".")).read_text()

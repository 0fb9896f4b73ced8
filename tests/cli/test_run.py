import os

from reserveflow.cli.run import run_workflow
from reserveflow.workflow.paths import WORKFLOW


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

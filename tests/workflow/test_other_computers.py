"""Snakemake as others use it, and a Python without the calls that Windows lacks."""

import shutil
import sys

import pandas as pd
import pytest

from reserveflow.errors import ReserveflowError
from reserveflow.inputs.sources.catalogue import MEASURED_WEATHER
from reserveflow.workflow.output import atomic
from reserveflow.workflow.paths import WORKFLOW
from tests.calls import assert_linear_totals, call, run
from tests.small import EXAMPLES

SMALL = {"system": str(EXAMPLES / "hydro-and-gas"), "studies": ["procurement"]}
LIKE_WINDOWS = """
import functools, multiprocessing.context, os, signal, socket
# These two use Unix sockets on Linux, and have other means on Windows.
import psutil
socket.socketpair = functools.partial(socket.socketpair, socket.AF_UNIX)
del socket.AF_UNIX, socket.send_fds, os.fork, signal.SIGCHLD
del multiprocessing.context._concrete_contexts["fork"]
"""


@pytest.mark.skipif(sys.platform != "linux", reason="takes away calls that only Linux has here")
@pytest.mark.slow
def test_a_run_needs_neither_fork_nor_unix_sockets(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(LIKE_WINDOWS)
    run(tmp_path, SMALL | {"cases": {"no_frr": None}}, PYTHONPATH=str(tmp_path))
    savings = pd.read_csv(tmp_path / "results/default/tables/savings.csv")
    assert savings["saving"].item() == pytest.approx(24 * (45_100 - 40_800))
    assert (tmp_path / "results/default/report.html").exists()


@pytest.mark.slow
def test_the_workflow_is_a_module_of_another(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module rf:\n    snakefile: {str(WORKFLOW / 'Snakefile')!r}\n    config: {SMALL!r}\n"
        "use rule * from rf as rf_*\n"
    )
    command = [sys.executable, "-m", "snakemake", "-j2", "rf_all"]
    call(tmp_path, command)
    assert_linear_totals(
        pd.read_csv(tmp_path / "results/default/tables/costs.csv"), "hydro-and-gas"
    )
    again = call(tmp_path, command)
    assert "Nothing to be done" in again
    assert "Warning" not in again


def test_deleting_all_output_spares_a_download(tmp_path):
    files = [
        tmp_path / "resources/downloads" / MEASURED_WEATHER,
        tmp_path / "results/default/config.yaml",
    ]
    for file in files:
        file.parent.mkdir(parents=True)
        file.write_text("name: default")
    run(tmp_path, {"studies": ["procurement"]}, "--delete-all-output")
    assert [file.exists() for file in files] == [True, False]


def test_a_full_disk_is_named(tmp_path, monkeypatch):
    def write():
        with atomic(tmp_path / "case.nc") as scratch:
            scratch.touch()
            raise RuntimeError("NetCDF: HDF error")

    with pytest.raises(RuntimeError):
        write()
    full = shutil.disk_usage(tmp_path)._replace(free=4096)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
    with pytest.raises(ReserveflowError, match=r"disk is full, so .*case\.nc was not written"):
        write()
    assert not list(tmp_path.iterdir())

"""One process that imports the large libraries, and forks for each job of a local run.

Importing pandas and PyPSA takes longer than most jobs do. A job that Snakemake starts therefore
hands its script and its terminal to this process, and waits for the exit code. The process
runs on Linux alone, and ends with the call, so the next call runs the package's code as it then is.
"""

import atexit
import gc
import importlib
import json
import os
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NoReturn

ADDRESS = "RESERVEFLOW_PRELOADED"
SWITCH = "RESERVEFLOW_NO_PRELOAD"
LIBRARIES = (
    "snakemake.iocontainers snakemake.logging yaml pydantic.main pandas reserveflow.system.io "
    "scipy.sparse.linalg netCDF4 highspy scipy.optimize reserveflow.market.water.values xarray "
    "linopy networkx matplotlib.figure geopandas scipy.stats seaborn plotly.express pypsa "
    "reserveflow.market.simulation.solve_case dask.array "  # xarray asks for it at its first write
    "reserveflow.studies.procurement.audit.case "
    "reserveflow.studies.procurement.tables.collect reserveflow.report.page "
    "reserveflow.studies.procurement.report"
)
"""In the order of need. Jobs that wait are started between two of them."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LONGEST_ADDRESS = 100


@cache
def _server() -> str | None:
    """Its Python and its address. It lives as long as this process."""
    folder = tempfile.mkdtemp(prefix="reserveflow-")  # which only its owner can enter
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    if len(os.fsencode(address := f"{folder}/jobs")) > _LONGEST_ADDRESS:
        return None
    with socket.socket(socket.AF_UNIX) as door:
        door.bind(address)
        door.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(door.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            pass_fds=[door.fileno()],
            env=os.environ | _ONE_THREAD,
        )
    atexit.register(server.communicate)
    atexit.register(server.kill)
    return json.dumps([sys.executable, address])


def prepare() -> str | None:
    """Begin to load the libraries, before it is known whether any job will run here.

    A caller that makes many runs, as the tests do, may lend its own process in `ADDRESS`.
    """
    can_fork = sys.platform == "linux" and hasattr(os, "fork") and hasattr(socket, "AF_UNIX")
    if can_fork and not os.environ.get(SWITCH):
        return os.environ.get(ADDRESS) or _server()
    return None


def start() -> None:
    """Preload for the jobs that this process starts."""
    if address := prepare():
        os.environ[ADDRESS] = address
    else:
        os.environ.pop(ADDRESS, None)


def hand_over() -> None:
    """Let the preloaded process run this script, and end as it does.

    Returns if there is none for this Python on this machine, or if the job has several threads.
    """
    python, address = json.loads(os.environ.pop(ADDRESS, "[null, null]"))
    if python != sys.executable or os.environ.get("OMP_NUM_THREADS", "1") != "1":
        return
    job = {"argv": sys.argv, "path": sys.path, "folder": str(Path.cwd()), "env": dict(os.environ)}
    with socket.socket(socket.AF_UNIX) as line:
        try:
            line.connect(address)
        except OSError:
            return
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            socket.send_fds(line, [b"."], [0, 1, 2])
            line.sendall(json.dumps(job).encode() + b"\n")
            code = line.recv(1)
        except OSError:
            code = b""
    if not code:
        sys.exit(f"Error: the job was killed, perhaps for lack of memory. If not, set {SWITCH}=1.")
    os._exit(code[0])


def _exit_code(script: str) -> int:
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as end:
        if isinstance(end.code, int | None):
            return end.code or 0
        print(end.code, file=sys.stderr)
    except Exception:
        traceback.print_exc()
    else:
        return 0
    return 1


def _end_with(line: socket.socket) -> NoReturn:
    """Snakemake stops a job by ending the process that it started."""
    try:
        line.recv(1)
    finally:
        os._exit(1)


def _run(line: socket.socket) -> NoReturn:
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for number, descriptor in enumerate(socket.recv_fds(line, 1, 3)[1]):
            os.dup2(descriptor, number)
            os.close(descriptor)
        job = json.loads(line.makefile("rb").readline())
        threading.Thread(target=_end_with, args=[line], daemon=True).start()
        os.chdir(job["folder"])
        os.environ.clear()
        os.environ.update(job["env"])
        sys.argv, sys.path[:] = job["argv"], job["path"]
        gc.enable()
        code = _exit_code(sys.argv[0])
        sys.stdout.flush()
        sys.stderr.flush()
        line.sendall(bytes([code % 256]))
    finally:
        os._exit(0)


def _serve(door: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    gc.disable()
    waiting = LIBRARIES.split()
    while True:
        # A job that started before pandas was here would only import it a second time.
        watched = [sys.stdin.fileno(), *[door.fileno()] * ("pandas" not in waiting)]
        ready = select.select(watched, [], [], 0 if waiting else None)[0]
        if sys.stdin.fileno() in ready:  # Snakemake has ended
            return
        if not ready:
            with suppress(Exception):  # a job that needs it will fail, and say why
                importlib.import_module(waiting.pop(0))
            gc.freeze()
            continue
        with door.accept()[0] as line:
            if os.fork() == 0:
                door.close()
                _run(line)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))

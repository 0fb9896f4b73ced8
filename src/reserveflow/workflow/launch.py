"""Snakemake as `reserveflow run` starts it: the jobs' libraries load while it plans the run."""

import atexit
import gc
import runpy
import sys

from reserveflow.workflow import preload

_NO_JOBS = {"-n", "--dry-run", "--dryrun", "--list-rules"}

if __name__ == "__main__":
    if _NO_JOBS.isdisjoint(sys.argv):
        preload.prepare()
    gc.set_threshold(100_000)  # its start and its end make many objects and little garbage
    atexit.register(gc.freeze)
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)

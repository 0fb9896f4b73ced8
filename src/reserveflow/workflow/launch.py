"""Snakemake as `reserveflow run` starts it: the jobs' libraries load while it plans the run."""

import runpy

from reserveflow.workflow import preload

if __name__ == "__main__":
    preload.prepare()
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)

"""Timings of the workflow. Run `make benchmark` on an idle machine."""

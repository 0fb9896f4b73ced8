"""Timings of the procurement model. Run `make benchmark` on an idle machine."""

"""Smaller programs with the same optimum, and the way back to the original's solution."""

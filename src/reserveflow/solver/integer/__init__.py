"""Whole-number solutions, by rounding the LP."""

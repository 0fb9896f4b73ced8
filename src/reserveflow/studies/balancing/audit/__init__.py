"""Rechecks of the balancing study's saved weeks and tables, with none of its model's code."""

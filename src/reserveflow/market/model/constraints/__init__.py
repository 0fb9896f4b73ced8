"""The procurement model's equations, one topic a module.

Notation: n units online, p output, a availability, s starts, and up and down reserves.
"""

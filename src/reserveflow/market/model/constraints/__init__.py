"""The procurement model's equations, one topic a module, numbered as in docs/formulation.md.

Notation: n units online, p output, a availability, s starts, and up and down reserves.
"""

"""Rechecks of saved results against the system tables and the config.

Nothing here imports the model, its solver or its result reader, so that a mistake in those
cannot hide itself. `make lint` holds that line.
"""

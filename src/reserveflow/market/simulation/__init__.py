"""A case's days in order: clearing each window, and carrying its state to the next."""

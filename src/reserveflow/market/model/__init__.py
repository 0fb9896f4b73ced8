"""The model of one window: a PyPSA network, and what `extra_functionality` adds to it."""

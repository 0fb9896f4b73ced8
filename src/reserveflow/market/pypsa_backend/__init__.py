"""The back end `pypsa`: each window is a network that `n.optimize` solves."""

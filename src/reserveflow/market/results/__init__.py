"""A solved case, in memory and as a PyPSA network file."""

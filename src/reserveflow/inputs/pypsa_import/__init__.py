"""System tables from a PyPSA network."""
